package main

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"pets/internal/testkit/nettest"
	"pets/internal/testkit/testenv"
)

// release is the path of a released program.
type release string

func (r release) run(t *testing.T, args ...string) (stdout, stderr string) {
	t.Helper()
	var out, errs strings.Builder
	command := exec.Command(string(r), args...)
	if command.Stdout, command.Stderr = &out, &errs; command.Run() != nil {
		t.Fatalf("the release fails on %q: %s%s", args, &out, &errs)
	}
	return out.String(), errs.String()
}

func (r release) serve(t *testing.T, args ...string) (url string, stop func()) {
	server := new(running)
	command := exec.Command(string(r), append([]string{"serve", "--listen", "127.0.0.1:0"}, args...)...)
	if command.Stderr = &server.logs; command.Start() != nil {
		t.Fatal("the release does not start")
	}
	stop = func() { _, _ = command.Process.Kill(), command.Wait() }
	t.Cleanup(stop)
	return server.await(t, `url=(\S+)\s`)[1], stop
}

func output(t *testing.T, args ...string) string {
	t.Helper()
	status, stdout, stderr := pets(t, args...)
	if status != exitComplete {
		t.Fatalf("%q ends with %d: %s%s", args, status, stdout, stderr)
	}
	return stdout
}

const oddTerms = `@prefix : <urn:x:> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
:Bike :from :Tube, :Gone ; :label "Vélo \"7\"\n"@fr ; :mass 9.50, "09"^^xsd:integer ; :lot <https://id.gs1.org/01/09521004000014/10/A%2F1> .
:Tube :from [ :from :Ore ] . :Ore <http://example.org/NodeOntology#private> true .`

func TestWhatAReleaseStoredOpensWhole(t *testing.T) {
	blank := regexp.MustCompile(`_:\S+`) // there is one, whose label a load chooses
	lines := func(text string) []string { return strings.Split(blank.ReplaceAllString(text, "_:"), "\n") }
	for _, commit := range []string{testenv.FirstRelease, testenv.SecondRelease} {
		t.Run(commit, func(t *testing.T) {
			old, store := release(testenv.Released(t, commit)), filepath.Join(t.TempDir(), "store")
			old.run(t, "load", "--store", store, writeFile(t, "odd.ttl", oddTerms))
			if commit != testenv.FirstRelease {
				old.run(t, "load", "--store", store, "../../exampledata/food/kitchen.jsonld")
			}
			old.run(t, "add", "--store", store, "Bike", "from", "Bell")
			old.run(t, "remove", "--store", store, "Bike", "from", "Gone")
			stored, _ := old.run(t, "triples", "--store", store)
			if !strings.Contains(stored, "Bell") || strings.Contains(stored, "Gone") {
				t.Fatalf("the release has stored:\n%s", stored)
			}
			token, entry := old.run(t, "token", "keeper", "--rights", "read,private")
			accessFile, tokenFlag := writeFile(t, "access.yaml", entry), "--token="+strings.TrimSpace(token)

			if commit != testenv.FirstRelease { // which made no backups
				backup, restored := filepath.Join(t.TempDir(), "copy.ttl.gz"), filepath.Join(t.TempDir(), "store")
				url, stop := old.serve(t, "--store", store, "--access", accessFile)
				old.run(t, "backup", "--server", url, tokenFlag, backup)
				stop()
				output(t, "load", "--store", restored, backup)
				nettest.Same(t, "its backup", lines(output(t, "triples", "--store", restored)), lines(stored))
			}

			nettest.Same(t, "read as it is", lines(output(t, "triples", "--store", store)), lines(stored))
			output(t, "check", "--store", store)
			url := serveInBackground(t, "--store", store, "--access", accessFile)
			nettest.Same(t, "served", lines(output(t, "triples", "--server", url, tokenFlag)), lines(stored))
			nettest.Same(t, "by its prefixes", strings.Fields(output(t, "query", "--server", url, tokenFlag, "--format", "nodes", "Bike/from")), []string{"<urn:x:Tube>", "<urn:x:Bell>"})
			if status, stdout, _ := pets(t, "triples", "--server", url); status == exitComplete || stdout != "" {
				t.Errorf("its access file lets anyone read: %s", stdout)
			}
		})
	}
}

// One access file serves both programs, and each asks the other under its grant.
func TestAReleasedPartnerKeepsToGrantsAndIsKeptToThem(t *testing.T) {
	old := release(testenv.Released(t, testenv.SecondRelease))
	const head = "@prefix : <urn:x:> . @prefix trace: <urn:pets:trace:> . "
	data := map[string]string{
		"shop": head + ":Bread trace:madeFrom :Flour ; :price 3 . :Flour :soldTo :Shop . :Cake trace:madeFrom :Sugar .",
		"mill": head + ":Flour trace:madeFrom :Rye ; :soldTo :Shop ; :price 1 . :Bran trace:madeFrom :Rye .",
	}
	for _, oldFirm := range []string{"shop", "mill"} {
		t.Run("an older "+oldFirm, func(t *testing.T) {
			addresses := strings.Fields(onFreePorts(t, "127.0.0.1:1 127.0.0.1:2"))
			urls := map[string]string{"shop": "http://" + addresses[0], "mill": "http://" + addresses[1]}
			for firm, other := range map[string]string{"shop": "mill", "mill": "shop"} {
				steps := map[string]string{"shop": "^trace:madeFrom", "mill": "trace:madeFrom"}[firm]
				file := accessText(steps, other) + fmt.Sprintf("partners:\n  - {name: %s, url: %q, token: %s}\n", other, urls[other], firm)
				args := []string{"--name", firm, "--listen", strings.TrimPrefix(urls[firm], "http://"), "--data", writeFile(t, "data.ttl", data[firm]), "--access", writeFile(t, "access.yaml", file)}
				if firm == oldFirm {
					old.serve(t, args...)
				} else {
					serveInBackground(t, args...)
				}
			}
			for _, url := range urls {
				nettest.Eventually(t, url+" is linked", func() bool {
					_, stdout, _ := pets(t, "partners", "--server", url, "--token=staff")
					return strings.Contains(stdout, "linked")
				})
			}
			for firm, test := range map[string]struct{ path, matches string }{
				"shop": {"Bread/trace:madeFrom+", "<urn:x:Flour> <urn:x:Rye>"}, "mill": {"Rye/(^trace:madeFrom)+", "<urn:x:Flour> <urn:x:Bran> <urn:x:Bread>"},
			} {
				ask := []string{"query", "--server", urls[firm], "--token=staff", "--format"}
				nettest.Same(t, firm, strings.Fields(output(t, append(ask, "nodes", test.path)...)), strings.Fields(test.matches))
				status, stdout, _ := pets(t, append(ask, "json", "Flour/price")...)
				if status != exitIncomplete || !strings.Contains(stdout, `"kind":"denied"`) || firm != oldFirm && !strings.Contains(stdout, `"code":"not-granted"`) ||
					firm == "shop" && !strings.Contains(stdout, `"matches":[]`) {
					t.Errorf("%s asks for a step that is not granted, and gets %d: %s", firm, status, stdout)
				}
			}
			// Only the links are granted. Either program must take the refusal of the other steps for a warning.
			if trace := output(t, "trace", "--server", urls["shop"], "--token=staff", "--along=trace:madeFrom", "Bread"); !strings.Contains(trace, "3 things, complete") ||
				!strings.Contains(trace, "not granted by mill") {
				t.Errorf("the trace is:\n%s", trace)
			}
		})
	}
}
