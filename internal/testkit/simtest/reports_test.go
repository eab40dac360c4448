package simtest_test

import (
	"fmt"
	"testing"
	"time"

	"pets/internal/testkit/nettest"
	"pets/internal/testkit/simtest"
	"pets/internal/testkit/simulator"
)

func (t trial) checkReports(network nettest.Network, how simtest.Fit, parameters ...string) {
	for _, lot := range t.toRecall(8) {
		what, truth, got := "the recall of "+lot.String(), t.world.Recall(lot), simtest.Ask(t, t.anyOf(network), "recall", lot.IRI, parameters...)
		how.Recall(t, what, got, t.world, truth)
		if isByFirm := network[t.world.Firms[0].Name] != nil; isByFirm && how == simtest.Exactly {
			simtest.Balances(t, what, got.Balance, t.world.Balances(truth.Goods))
		}
	}
	for _, serial := range t.some(2, func(thing *simulator.Thing) bool { return thing.Kind == simulator.Serial }) {
		how.Recall(t, "the recall of "+serial.String(), simtest.Ask(t, t.anyOf(network), "recall", serial.IRI, parameters...), t.world, t.world.Recall(serial))
	}
	for _, thing := range t.toTrace(8) {
		how.Trace(t, simtest.Ask(t, t.anyOf(network), "trace", thing.IRI, parameters...), t.world, thing)
	}
}

func TestReportsEqualTheTruth(t *testing.T) {
	for name, split := range splits {
		for place, store := range map[string]simtest.Store{"in memory": simtest.InMemory, "on disk": simtest.OnDisk} {
			t.Run(name+" "+place, func(t *testing.T) {
				eachWorld(t, 2, usualWorld(), func(t trial) {
					loads := split(t.world, t.world.Records(simulator.Flaws{}), t.random)
					t.checkReports(simtest.Start(t, loads, store, nettest.Options{}), simtest.Exactly)
				})
			})
		}
	}
}

func TestReportsOnFlawedBooksHoldNoLess(t *testing.T) {
	for name, flaw := range flaws {
		t.Run(name, func(t *testing.T) {
			how := simtest.AtLeast
			if flaw.Midnight {
				how = simtest.AtLeastTheDays
			}
			eachWorld(t, 1, usualWorld(), func(t trial) {
				loads := simtest.AtRandom(2)(t.world, t.world.Records(flaw), t.random)
				t.checkReports(simtest.Start(t, loads, simtest.InMemory, nettest.Options{}), how)
			})
		})
	}
}

func TestDaysChooseWhatAHolderHeld(t *testing.T) {
	eachWorld(t, 2, usualWorld(), func(t trial) {
		server := t.anyOf(simtest.Start(t, simtest.AtRandom(2)(t.world, t.world.Records(simulator.Flaws{}), t.random), simtest.InMemory, nettest.Options{}))
		for _, holder := range t.some(12, func(thing *simulator.Thing) bool { return thing.IsVessel() || thing.Kind == simulator.Crate }) {
			// The days are of no one zone, so what counts is what was held in them wherever one is.
			day := t.world.Events[t.random.IntN(len(t.world.Events))].Time.Truncate(24 * time.Hour)
			last := day.AddDate(0, 0, 2)
			held := t.world.HeldDuring(holder, simulator.Span{From: day.Add(8 * time.Hour), Until: last.Add(15 * time.Hour)})
			if len(held) > 0 {
				got := simtest.Ask(t, server, "trace", holder.IRI, "from="+day.Format(time.DateOnly), "to="+last.Format(time.DateOnly))
				simtest.AtLeast.Things(t, fmt.Sprint("the trace of ", holder, " from ", day), got.Things(), held)
			}
		}
	})
}
