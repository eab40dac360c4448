package check

import (
	"strings"
	"syscall"
	"testing"
)

// checkReplicas wants each replica's write at the other, and the balancer to go on with one.
func checkReplicas(t *testing.T, s *stack) {
	ask := func(server, want string, words ...string) {
		t.Helper()
		output, err := s.inside(t, "load", append(append([]string{"pets"}, words...), "--server", "http://"+server, "--token", "farm-staff")...).CombinedOutput()
		if err != nil || !strings.Contains(string(output), want) {
			t.Errorf("%s at %s: want %q, got %v and\n%s", words, server, want, err, output)
		}
	}
	for writer, reader := range map[string]string{"one": "two", "two": "one"} {
		ask(writer, "1", "add", "<urn:x:lot>", "<urn:x:by>", "<urn:x:"+writer+">")
		ask(reader, "urn:x:"+writer, "query", "--format", "nodes", "<urn:x:lot>/<urn:x:by>")
	}
	ask("balancer", ", complete", "recall", "T-0811")
	if err := s.started["one"].Signal(syscall.SIGTERM); err != nil {
		t.Fatal(err)
	}
	<-s.started["one"].ended
	for range 2 {
		ask("balancer", ", complete", "recall", "T-0811")
	}
}
