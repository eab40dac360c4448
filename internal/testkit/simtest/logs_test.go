package simtest_test

import (
	"slices"
	"testing"
	"time"

	"pets/internal/testkit/nettest"
	"pets/internal/testkit/simtest"
	"pets/internal/testkit/simulator"
)

// layouts gives each firm any, which adjust may change or refuse.
func (t trial) layouts(adjust func(*simulator.Firm, *simulator.Layout) (hasLogs bool)) simulator.Layouts {
	layouts := simulator.Layouts{}
	for _, firm := range slices.Backward(t.world.Firms) {
		if layout := simulator.AnyLayout(t.random); adjust(firm, &layout) {
			layouts[firm] = layout
		}
	}
	return layouts
}

func (t trial) checkLogs(layouts simulator.Layouts, store simtest.Store, oneByOne bool) {
	records, names := t.world.Records(simulator.Flaws{}), simtest.Names{World: t.world, Layouts: layouts}
	network := simtest.Start(t, simtest.WithLogs(t, layouts, oneByOne)(t.world, records, t.random), store, nettest.Options{})
	for _, lot := range t.toRecall(8) {
		what, truth := "the recall of "+lot.String(), t.world.Recall(lot)
		got := names.Physical(simtest.Ask(t, t.anyOf(network), "recall", names.AtMaker(lot)))
		simtest.Exactly.Rows(t, what, got, t.world, truth)
		simtest.Exactly.Shipments(t, what, got.Shipments, truth.Lines)
		simtest.Balances(t, what, got.Balance, t.world.Balances(truth.Goods))
	}
	for _, thing := range t.toTrace(8) {
		got := names.Physical(simtest.Ask(t, t.anyOf(network), "trace", names.AtMaker(thing)))
		simtest.Exactly.Trace(t, got, t.world, thing)
	}
}

func TestLogsEqualTheTruth(t *testing.T) {
	config := simulator.Config{Steps: 1500, Width: 2, Apart: 72 * time.Hour}
	for name, ownCodes := range map[string]bool{"GTINs": false, "own codes": true} {
		t.Run(name, func(t *testing.T) {
			eachWorld(t, 2, config, func(t trial) {
				t.checkLogs(t.layouts(func(_ *simulator.Firm, layout *simulator.Layout) bool {
					layout.OwnCodes = ownCodes
					return true
				}), simtest.InMemory, false)
			})
		})
	}
	t.Run("the same worlds in EPCIS", func(t *testing.T) {
		eachWorld(t, 2, config, func(t trial) { t.checkLogs(nil, simtest.InMemory, false) })
	})
	// Without a GTIN, a receipt cannot tell two lots of one code at its supplier apart.
	config.UniqueCodes = true
	t.Run("any layouts, a file at a time", func(t *testing.T) {
		eachWorld(t, 2, config, func(t trial) {
			t.checkLogs(t.layouts(func(*simulator.Firm, *simulator.Layout) bool { return true }), simtest.OnDisk, true)
		})
	})
	t.Run("logs and EPCIS", func(t *testing.T) {
		eachWorld(t, 2, config, func(t trial) {
			hasEPCIS := map[*simulator.Firm]bool{}
			t.checkLogs(t.layouts(func(firm *simulator.Firm, layout *simulator.Layout) bool {
				if slices.ContainsFunc(firm.Customers, func(customer *simulator.Firm) bool { return hasEPCIS[customer] }) {
					layout.OwnCodes = false // a customer that scans GS1's codes has no others
				}
				hasEPCIS[firm] = t.random.IntN(2) == 0
				return !hasEPCIS[firm]
			}), simtest.InMemory, false)
		})
	})
}
