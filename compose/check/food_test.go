package check

import (
	"strings"
	"testing"
	"time"
)

// checkFood wants every pair of partners linked, and the grants in force.
func checkFood(t *testing.T, s *stack) {
	for firm, partners := range map[string]int{"farm": 2, "spices": 1, "cannery": 2, "kitchen": 5, "basket": 1, "market": 1} {
		s.awaitLinks(t, firm, partners)
	}
	const holdsPepper = "<https://id.gs1.org/01/09521004000014/10/S-201>/trace:madeFrom*" +
		"[trace:madeFrom = <https://id.gs1.org/01/09521002000023/10/K-7>]"
	for _, row := range []struct {
		firm   string
		words  []string
		status int
		want   []string
	}{
		{"market", []string{"trace", "S-201"}, 3, []string{"lot P-101  [cannery]", "lot T-0811  [farm]", "denied by server spices"}},
		{"market", []string{"trace", "(01)09521004000014(10)S-202"}, 1, []string{"no server knows"}},
		{"market", []string{"query", "--format", "verdict", holdsPepper}, 0, []string{"yes\n"}},
		{"farm", []string{"recall", "T-0811"}, 0, []string{"Corner Market", "Daily Basket", "7 things, complete"}},
	} {
		output, status := s.askAsStaff(t, row.firm, row.words...)
		for _, want := range row.want {
			if status != row.status || !strings.Contains(output, want) {
				t.Errorf("%s at %s: want status %d and %q, got %d and\n%s", row.words, row.firm, row.status, want, status, output)
			}
		}
	}
}

// awaitLinks is needed since a server is ready without a partner that started after it.
func (s *stack) awaitLinks(t *testing.T, firm string, partners int) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(100 * time.Millisecond) {
		output, _ := s.askAsStaff(t, firm, "partners")
		if strings.Count(output, " linked ") == partners {
			return
		}
		if time.Now().After(deadline) {
			t.Fatalf("%s is not linked to %d partners:\n%s", firm, partners, output)
		}
	}
}

func (s *stack) askAsStaff(t *testing.T, firm string, words ...string) (output string, status int) {
	t.Helper()
	command := s.inside(t, firm, append([]string{"pets"}, words...)...)
	command.Args = append(command.Args, "--server", "http://"+firm)
	if firm != "market" { // which lets anyone read
		command.Args = append(command.Args, "--token", firm+"-staff")
	}
	printed, err := command.CombinedOutput()
	if command.ProcessState == nil {
		t.Fatal(err)
	}
	return string(printed), command.ProcessState.ExitCode()
}
