package simtest_test

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"pets/internal/testkit/nettest"
	"pets/internal/testkit/simtest"
	"pets/internal/testkit/simulator"
)

const (
	onward = "/{^trace:madeFrom|^trace:contains}*"
	back   = "/{trace:madeFrom|trace:contains}*"
)

func (t trial) matches(server *nettest.Server, start *simulator.Thing, path string, parameters ...string) (things []string) {
	t.Helper()
	answer := server.Ask(t, "<"+start.IRI+">"+path, parameters...)
	if !answer.Complete {
		t.Errorf("%s%s is incomplete: %v", start, path, answer.Errors)
	}
	for _, match := range answer.Matches {
		if !strings.HasPrefix(match.Value(), simulator.EventPrefix) {
			things = append(things, match.Value())
		}
	}
	return things
}

func (t trial) checkPaths(network nettest.Network, how simtest.Fit, parameters ...string) {
	parameters = append(parameters, "in-time=true")
	for _, lot := range t.toRecall(12) {
		if lot.Unit() != simulator.Pieces { // only a report goes from a lot to its serials
			how.Things(t, "onward from "+lot.String(), t.matches(t.anyOf(network), lot, onward, parameters...), slices.DeleteFunc(t.world.Recall(lot).Things(), t.isHidden))
		}
	}
	for _, thing := range t.toTrace(12) {
		want := append(slices.Collect(maps.Keys(t.world.Trace(thing).Parts)), thing)
		how.Things(t, "back from "+thing.String(), t.matches(t.anyOf(network), thing, back, parameters...), slices.DeleteFunc(want, t.isHidden))
	}
}

var splits = map[string]simtest.Split{"one server": simtest.AtRandom(1), "by firm": simtest.ByFirm, "at random": simtest.AtRandom(4)}

var flaws = map[string]simulator.Flaws{
	"lost unpacking": {LostUnpacking: true}, "days": {Days: true}, "midnight": {Midnight: true}, "late use": {LateUse: true},
	"empty trips": {EmptyTrips: true}, "lost papers": {LostReceipts: true, NoDocuments: true, Days: true},
	"all": {LostUnpacking: true, Days: true, LateUse: true, EmptyTrips: true, LostReceipts: true},
}

func TestPathsInTimeEqualTheTruth(t *testing.T) {
	for name, split := range splits {
		t.Run(name, func(t *testing.T) {
			eachWorld(t, 2, usualWorld(), func(t trial) {
				loads := split(t.world, t.world.Records(simulator.Flaws{}), t.random)
				t.checkPaths(simtest.Start(t, loads, simtest.InMemory, nettest.Options{}), simtest.Exactly)
			})
		})
	}
}

func TestPathsOnFlawedBooks(t *testing.T) {
	for name, flaw := range flaws {
		t.Run(name, func(t *testing.T) {
			eachWorld(t, 2, usualWorld(), func(t trial) {
				loads := simtest.ByFirm(t.world, t.world.Records(flaw), t.random)
				t.checkPaths(simtest.Start(t, loads, simtest.InMemory, nettest.Options{}), simtest.AtLeast)
			})
		})
	}
}
