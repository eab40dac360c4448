package main

import (
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pets/internal/testkit/testenv"
)

func sortedLines(text string) []string { return slices.Sorted(strings.Lines(text)) }

var linkedName = regexp.MustCompile(`(?m)^(<\S+>) <urn:pets:trace:(?:madeFrom|contains)> (<\S+>)`)

// linkedNames leaves out events.
func linkedNames(triples string) (names []string) {
	for _, link := range linkedName.FindAllStringSubmatch(triples, -1) {
		names = append(names, link[1:]...)
	}
	return slices.DeleteFunc(slices.Compact(slices.Sorted(slices.Values(names))), func(name string) bool {
		return strings.Contains(triples, name+" <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <urn:pets:trace:Event>")
	})
}

// The files are those that today's readers take otherwise, so a name that was stored could be lost.
func TestWhatAReleaseStoredKeepsItsNames(t *testing.T) {
	files, _ := filepath.Glob("testdata/[nt]*/*")
	files = append(files, "testdata/sboms/jar", "testdata/sboms/case", "testdata/sboms/resolved", "testdata/workbooks/hidden.xlsx", foodChain)
	// The first release has none of those readers, so it gets what they give as N-Triples.
	files = append(files, writeFile(t, "food.nt", outputOf(t, "triples", "--data", foodChain)))
	for commit, least := range map[string]int{testenv.FirstRelease: 1, testenv.SecondRelease: 30} {
		old, loaded := release(testenv.Released(t, commit)), 0
		for _, file := range files {
			store := filepath.Join(t.TempDir(), "store")
			if exec.Command(string(old), "load", "--store", store, "--base", firm, file).Run() != nil {
				continue // it cannot read this one
			}
			loaded++
			stored, _ := old.run(t, "triples", "--store", store)
			answers := map[string]string{}
			for _, name := range linkedNames(stored) {
				if path := name + "/{<urn:pets:trace:madeFrom>|^<urn:pets:trace:madeFrom>}+"; len(answers) < 2 {
					answers[path], _ = old.run(t, "query", "--store", store, "--format", "nodes", path)
				}
			}
			sameLines(t, sortedLines(outputOf(t, "triples", "--store", store)), sortedLines(stored)...)
			for path, want := range answers {
				sameLines(t, sortedLines(outputOf(t, "query", "--store", store, "--format", "nodes", path)), sortedLines(want)...)
			}
			outputOf(t, "load", "--store", store, "--base", firm, file)
			after := outputOf(t, "triples", "--store", store)
			for triple := range strings.Lines(stored) {
				if !strings.Contains(after, triple) {
					t.Errorf("%s, stored by %s, has lost %s", file, commit, triple)
				}
			}
		}
		if t.Logf("%s has stored %d inputs", commit, loaded); loaded < least {
			t.Errorf("%s has stored only %d inputs", commit, loaded)
		}
	}
}

func TestReportsThatWereRightStayTheSame(t *testing.T) {
	const columns = "level,node,label,total,unit,first,last,receivers"
	old := release(testenv.Released(t, testenv.SecondRelease))
	bill := writeFile(t, "bill.csv", "parent,child,quantity,unit\nTable,Leg,4,\nTable,Oil,0.2,l\nLeg,00123,2,\nStool,Leg,3,\n")
	for _, file := range []string{foodChain, bill, "testdata/sboms/resolved/old.json"} {
		store := filepath.Join(t.TempDir(), "store")
		old.run(t, "load", "--store", store, "--base", firm, file)
		stored, _ := old.run(t, "triples", "--store", store)
		names := linkedNames(stored)
		if t.Logf("%s has %d things", file, len(names)); len(names) == 0 {
			t.Fatalf("nothing of %s is stored", file)
		}
		for _, name := range names {
			for _, kind := range []string{"trace", "recall"} {
				ask := []string{kind, name, "--format", "csv", "--base", firm}
				want, _ := old.run(t, append(ask, "--data", file)...)
				for _, data := range [][]string{{"--store", store}, {"--data", file}} {
					if got := outputOf(t, slices.Concat(ask, data, []string{"--any-time"})...); rowsIn(t, got, columns) != rowsIn(t, want, columns) || want == "" {
						t.Errorf("%s of %s with %s\n got %s\nwant %s", kind, name, data[0], got, want)
					}
				}
			}
		}
	}
}
