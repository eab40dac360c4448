package simtest_test

import (
	"slices"
	"strings"
	"testing"

	"pets/internal/testkit/nettest"
	"pets/internal/testkit/simtest"
	"pets/internal/testkit/simulator"
)

// onlyOtherTrips returns the firms that handled a container of a recall, and never while it held the goods.
func (t trial) onlyOtherTrips(recall simulator.Recall) (firms []*simulator.Firm) {
	things := recall.Things()
	for _, firm := range t.world.Firms {
		hadAny, hadGoods := false, false
		for _, record := range simulator.Of(firm, t.world.Records(simulator.Flaws{})) {
			for _, thing := range things {
				hadAny, hadGoods = hadAny || record.Names(thing), hadGoods || record.Names(thing) && recall.Holds(thing, record.Time)
			}
		}
		if hadAny && !hadGoods {
			firms = append(firms, firm)
		}
	}
	return firms
}

// hearing returns the firms on whose links any of some things was spelt. A link spells a name the first time that it carries it.
func hearing(proxies nettest.Proxies, things []*simulator.Thing) map[string]bool {
	firms := map[string]bool{}
	for ends, proxy := range proxies {
		text := proxy.Take()
		if slices.ContainsFunc(things, func(thing *simulator.Thing) bool { return strings.Contains(text, thing.IRI+">") }) {
			firms[ends[0]], firms[ends[1]] = true, true
		}
	}
	return firms
}

func TestAFirmThatHadAnotherTripIsNotSentTheLot(t *testing.T) {
	eachWorld(t, 2, simulator.Config{Steps: 2500, Width: 3, Crates: 10}, func(t trial) {
		proxies, spared, heard := nettest.Proxies{}, 0, 0
		loads := simtest.ByFirm(t.world, t.world.Records(simulator.Flaws{}), t.random)
		network := simtest.Start(t, loads, simtest.InMemory, nettest.Options{Through: proxies.Through})
		for _, lot := range t.some(8, func(lot *simulator.Thing) bool {
			return lot.Kind == simulator.Lot && len(t.onlyOtherTrips(t.world.Recall(lot))) > 1
		}) {
			truth := t.world.Recall(lot)
			simtest.Exactly.Things(t, lot.String(), simtest.Ask(t, network[lot.Product.Maker.Name], "recall", lot.IRI).Things(), truth.Things())
			told := hearing(proxies, truth.Goods)
			for _, firm := range t.onlyOtherTrips(truth) {
				if spared++; told[firm.Name] {
					t.Errorf("%s had only other trips of the crates, and heard of %s or what it went into", firm, lot)
				}
			}
			heard += len(told)
		}
		if t.Logf("%d times a firm had only other trips; %d times one that had the goods heard of them", spared, heard); spared == 0 || heard == 0 {
			t.Error("the world shows nothing")
		}
	})
}
