package simtest_test

import (
	"encoding/json"
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"pets/internal/testkit/nettest"
	"pets/internal/testkit/simtest"
	"pets/internal/testkit/simulator"
	"pets/internal/testkit/testenv"
)

func wideRows(report simtest.Report) (rows []string) {
	for _, row := range report.Rows {
		rows = append(rows, fmt.Sprintln(row.Node, row.Level, row.Uncertain, row.Held, row.First, row.Last, row.Places, row.Senders, row.Receivers))
	}
	return rows
}

func spell[T any](items []T) (texts []string) {
	for _, item := range items {
		texts = append(texts, fmt.Sprint(item))
	}
	return texts
}

func TestWideAnswersAreThoseOfTheLastRelease(t *testing.T) {
	program := testenv.Released(t, testenv.SecondRelease)
	eachWorld(t, 1, usualWorld(), func(t trial) {
		records := t.world.Records(simulator.Flaws{EmptyTrips: true})
		files := simulator.EPCIS("events", records)
		for _, firm := range t.world.Firms {
			files = append(files, firm.MasterData())
		}
		folder := simtest.Folder(t, files)
		released := func(answer any, command, text string) {
			output, err := exec.Command(program, command, "--data", folder, "--format", "json", text).Output()
			if err != nil || json.Unmarshal(output, answer) != nil {
				t.Fatalf("the release's %s of %s: %v: %.300s", command, text, err, output)
			}
		}
		network := simtest.Start(t, simtest.ByFirm(t.world, records, t.random), simtest.InMemory, nettest.Options{})
		for kind, c := range map[string]struct {
			starts []*simulator.Thing
			path   string
		}{"recall": {t.toRecall(4), onward}, "trace": {t.toTrace(4), back}} {
			for _, start := range c.starts {
				var report simtest.Report
				released(&report, kind, "<"+start.IRI+">")
				simtest.Exactly.Texts(t, "the wide "+kind+" of "+start.String(), wideRows(simtest.Ask(t, t.anyOf(network), kind, start.IRI, "any-time=true")), wideRows(report))

				var then nettest.Answer
				query := "<" + start.IRI + ">" + c.path
				released(&then, "query", query)
				now := t.anyOf(network).Ask(t, query)
				simtest.Exactly.Texts(t, "the matches of "+query, spell(now.Matches), spell(then.Matches))
				simtest.Exactly.Texts(t, "the edges of "+query, spell(now.Triples()), spell(then.Triples()))
			}
		}
	})
}

func TestAServerOfTheLastReleaseErrsWideAndSaysSo(t *testing.T) {
	eachWorld(t, 2, usualWorld(), func(t trial) {
		old := t.world.Firms[2+t.random.IntN(len(t.world.Firms)-2)]
		options := nettest.WithReleased(t.T, testenv.SecondRelease, func(name string) bool { return name == old.Name })
		network := simtest.Start(t, simtest.ByFirm(t.world, t.world.Records(simulator.Flaws{}), t.random), simtest.InMemory, options)
		delete(network, old.Name)
		wider := 0
		saysSo := func(what string, report simtest.Report, things int) {
			if len(report.Rows) == things {
				return
			}
			if wider++; !slices.ContainsFunc(report.Warnings, func(w string) bool { return strings.Contains(w, "earlier release") }) {
				t.Errorf("%s has %d things for %d, and warns only %q", what, len(report.Rows), things, report.Warnings)
			}
		}
		for _, lot := range t.toRecall(10) {
			what, truth, report := "the recall of "+lot.String(), t.world.Recall(lot), simtest.Ask(t, t.anyOf(network), "recall", lot.IRI)
			simtest.AtLeast.Recall(t, what, report, t.world, truth)
			saysSo(what, report, len(truth.Things()))
		}
		for _, thing := range t.toTrace(10) {
			report := simtest.Ask(t, t.anyOf(network), "trace", thing.IRI)
			simtest.AtLeast.Trace(t, report, t.world, thing)
			saysSo("the trace of "+thing.String(), report, len(t.world.Trace(thing).Parts)+1)
		}
		t.Logf("%d answers were wider, with %s of the last release", wider, old)
	})
}
