package simtest_test

import (
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"testing"
	"time"

	"pets/internal/ingest"
	"pets/internal/testkit/nettest"
	"pets/internal/testkit/simtest"
	"pets/internal/testkit/simulator"
)

func (t trial) withRoles(loads simtest.Loads, store simtest.Store, shows string) nettest.Network {
	return simtest.Start(t, loads, store, simtest.Roles{Sales: simtest.SalesOf(t.world), Shows: shows}.Options(t))
}

// purchase is goods that a firm has received.
type purchase struct {
	firm  *simulator.Firm
	goods *simulator.Thing
}

// purchases returns up to n, most of them of goods that were made of others.
func (t trial) purchases(n int) (chosen []purchase) {
	for _, i := range t.random.Perm(len(t.world.Deliveries)) {
		d := t.world.Deliveries[i]
		p := purchase{d.To, d.Contents[t.random.IntN(len(d.Contents))].Thing}
		if len(chosen) < n && !d.IsVoid && p.goods.IsGoods() && !slices.Contains(chosen, p) && (len(t.world.Trace(p.goods).Parts) > 0 || t.random.IntN(6) == 0) {
			chosen = append(chosen, p)
		}
	}
	return chosen
}

func (t trial) checkRoles(network nettest.Network, names simtest.Names) {
	for _, lot := range t.toRecall(10) {
		what, truth := "the recall of "+lot.String(), t.world.Recall(lot)
		got := names.Physical(simtest.Ask(t, network[lot.Product.Maker.Name], "recall", names.AtMaker(lot), simtest.AsStaff))
		simtest.Exactly.Rows(t, what, got, t.world, truth)
		simtest.Exactly.Shipments(t, what, got.Shipments, truth.Lines)
	}
	for _, p := range t.purchases(10) {
		t.Run(fmt.Sprint(p.goods, " at ", p.firm), func(own *testing.T) {
			got := names.Physical(simtest.Ask(own, network[p.firm.Name], "trace", names.At(p.firm, p.goods), simtest.AsStaff))
			if !names.Layouts[p.firm].OwnCodes {
				simtest.Exactly.Trace(own, got, t.world, p.goods)
				return
			}
			// The totals of a firm's own lot are for the amount that it received, and the truth's for the whole batch.
			simtest.Exactly.Things(own, "the trace", got.Things(), append(slices.Collect(maps.Keys(t.world.Trace(p.goods).Parts)), p.goods))
			if !got.Complete {
				own.Errorf("the trace is incomplete: %v", got.Errors)
			}
		})
	}
}

// passesOnUnopened reports whether a firm has shipped a container just as it got it.
func (t trial) passesOnUnopened() bool {
	got := map[*simulator.Thing]*simulator.Firm{}
	for _, e := range t.world.Events {
		delete(got, e.Holder)
		if e.Step == simulator.Shipped && !e.Delivery.IsVoid && slices.ContainsFunc(e.Goods, func(p simulator.Portion) bool { return got[p.Thing] == e.Firm }) {
			return true
		} else if e.Step == simulator.Received {
			for _, p := range e.Delivery.Scanned {
				if p.IsContainer() {
					got[p.Thing] = e.Firm
				}
			}
		}
	}
	return false
}

func TestRolesThatShowTheChainGiveTheTruth(t *testing.T) {
	for name, crates := range map[string]int{"loose": 0, "in crates": 8} {
		t.Run(name, func(t *testing.T) {
			config, passedOn := usualWorld(), false
			config.Crates = crates
			eachWorld(t, 3, config, func(t trial) {
				passedOn = passedOn || t.passesOnUnopened()
				t.checkRoles(t.withRoles(simtest.ByFirm(t.world, t.world.Records(simulator.Flaws{}), t.random), simtest.InMemory, "chain"), simtest.Names{World: t.world})
			})
			if crates > 0 && !passedOn && !t.Failed() {
				t.Error("no container was passed on unopened")
			}
		})
	}
}

var typedNamespaces = regexp.MustCompile(`(?m)^parties: .*\n`)

// The logs are stored before their server knows a partner, and nothing gives a namespace but the partners' bases.
func TestRolesOverLogsGiveTheTruth(t *testing.T) {
	for name, ownCodes := range map[string]bool{"GTINs": false, "own codes": true} {
		t.Run(name, func(t *testing.T) {
			eachWorld(t, 2, simulator.Config{Steps: 1200, Width: 2, Apart: 72 * time.Hour}, func(t trial) {
				loads, layouts := simtest.Loads{}, t.layouts(func(_ *simulator.Firm, layout *simulator.Layout) bool {
					layout.OwnCodes = ownCodes
					return true
				})
				for _, firm := range t.world.Firms {
					files := layouts.Export(firm, t.world.Records(simulator.Flaws{}))
					settings := &files[len(files)-1]
					if settings.Text, loads[firm.Name] = typedNamespaces.ReplaceAll(settings.Text, nil), nil; len(files) > 1 {
						loads[firm.Name] = []ingest.Files{ingest.Paths([]string{simtest.Folder(t, files)})}
					}
				}
				network := t.withRoles(loads, simtest.OnDisk, "chain")
				for _, server := range network {
					nettest.Eventually(t, "the logs are renamed", func() bool { return server.Ask(t, "Nothing/a", simtest.AsStaff).Complete })
					server.Node.Partners.Announce(t.Context())
				}
				t.checkRoles(network, simtest.Names{World: t.world, Layouts: layouts})
			})
		})
	}
}

// handlers returns the firms that have had any of some things.
func (t trial) handlers(things []*simulator.Thing) map[*simulator.Firm]bool {
	firms := map[*simulator.Firm]bool{}
	for _, balance := range t.world.Balances(slices.DeleteFunc(slices.Clone(things), func(thing *simulator.Thing) bool { return !thing.IsGoods() })) {
		firms[balance.Firm] = true
	}
	return firms
}

func hasGap(report simtest.Report, code string) bool {
	return slices.ContainsFunc(report.Gaps, func(gap simtest.Gap) bool { return gap.Code == code })
}

func TestOnlyAFirmOnTheWayIsMissedWhenItIsDown(t *testing.T) {
	missed, spared := 0, 0
	eachWorld(t, 3, simulator.Config{Steps: 1500, Width: 3, Crates: 8}, func(t trial) {
		network := t.withRoles(simtest.ByFirm(t.world, t.world.Records(simulator.Flaws{}), t.random), simtest.InMemory, "chain")
		down := t.world.Firms[3+t.random.IntN(9)]
		network[down.Name].Stop()
		wantDown := func(what string, got simtest.Report) {
			if missed++; got.Complete || !hasGap(got, "down") {
				t.Errorf("%s does not miss %s: %+v", what, down, got.Gaps)
			}
		}
		for _, lot := range t.toRecall(12) {
			if lot.Product.Maker == down {
				continue
			}
			what, truth := fmt.Sprintf("with %s down, the recall of %s", down, lot), t.world.Recall(lot)
			if got := simtest.Ask(t, network[lot.Product.Maker.Name], "recall", lot.IRI, simtest.AsStaff); t.handlers(truth.Goods)[down] {
				wantDown(what, got)
			} else {
				spared++
				simtest.Exactly.Rows(t, what, got, t.world, truth)
			}
		}
		for _, p := range t.purchases(12) {
			if p.firm == down {
				continue
			}
			parts := append(slices.Collect(maps.Keys(t.world.Trace(p.goods).Parts)), p.goods)
			switch got := simtest.Ask(t, network[p.firm.Name], "trace", p.goods.IRI, simtest.AsStaff); {
			case slices.ContainsFunc(parts, func(part *simulator.Thing) bool { return part.IsGoods() && part.Product.Maker == down }):
				wantDown(fmt.Sprint("the trace of ", p.goods, " at ", p.firm), got)
			case !t.handlers(parts)[down] || !reachable(p.firm, suppliersOf)[down]:
				spared++
				simtest.Exactly.Trace(t, got, t.world, p.goods)
			}
		}
	})
	if !t.Failed() && (missed == 0 || spared == 0) {
		t.Errorf("%d reports needed the firm that was down, and %d did not", missed, spared)
	}
}

func TestUnderRolesAReportThatLacksAThingIsNotComplete(t *testing.T) {
	for name, test := range map[string]struct {
		shows string
		flaws simulator.Flaws
	}{
		"own": {shows: "own"}, "lost receipts": {"chain", simulator.Flaws{LostReceipts: true}}, "lost unpacking": {"chain", simulator.Flaws{LostUnpacking: true}},
		"days": {"chain", simulator.Flaws{Days: true}}, "late use": {"chain", simulator.Flaws{LateUse: true}}, "no documents": {"chain", simulator.Flaws{NoDocuments: true}},
		"empty trips": {"chain", simulator.Flaws{EmptyTrips: true}},
	} {
		t.Run(name, func(t *testing.T) {
			eachWorld(t, 1, usualWorld(), func(t trial) {
				network, whole := t.withRoles(simtest.ByFirm(t.world, t.world.Records(test.flaws), t.random), simtest.InMemory, test.shows), 0
				check := func(what string, got simtest.Report, truth []*simulator.Thing) {
					if got.Complete {
						whole++
						simtest.AtLeast.Things(t, what, got.Things(), truth)
					}
					for _, gap := range got.Gaps {
						if gap.Code != "withheld" && (gap.Code != "unconfirmed" || test.shows == "own") {
							t.Errorf("%s has a fault: %+v", what, gap)
						}
					}
				}
				for _, lot := range t.toRecall(12) {
					check("the recall of "+lot.String(), simtest.Ask(t, network[lot.Product.Maker.Name], "recall", lot.IRI, simtest.AsStaff), t.world.Recall(lot).Goods)
				}
				for _, p := range t.purchases(12) {
					check(fmt.Sprint("the trace of ", p.goods, " at ", p.firm), simtest.Ask(t, network[p.firm.Name], "trace", p.goods.IRI, simtest.AsStaff), slices.Collect(maps.Keys(t.world.Trace(p.goods).Parts)))
				}
				if t.Logf("%d reports were complete", whole); whole == 0 {
					t.Error("none was complete")
				}
			})
		})
	}
}

func TestAShopFindsItsDeliveriesThatHoldALotOfAnyDepth(t *testing.T) {
	for _, shows := range []string{"own", "chain"} {
		t.Run(shows, func(t *testing.T) {
			found := 0
			eachWorld(t, 2, usualWorld(), func(t trial) {
				network := t.withRoles(simtest.ByFirm(t.world, t.world.Records(simulator.Flaws{}), t.random), simtest.InMemory, shows)
				for _, lot := range t.toRecall(12) {
					shop := t.world.Firms[len(t.world.Firms)-1-t.random.IntN(2)]
					var want, got []string
					for _, line := range t.world.Recall(lot).Lines {
						if line.To == shop {
							want = append(want, line.Document+" "+line.Lot.Code)
						}
					}
					if want == nil {
						response, body := network[shop.Name].Do(t, http.MethodGet, "/api/recall?thing="+url.QueryEscape("<"+lot.IRI+">"), "", "Authorization: Bearer staff")
						if response.StatusCode != http.StatusNotFound {
							t.Errorf("%s got none of %s, and is told %.300s", shop, lot, body)
						}
						continue
					}
					for _, line := range simtest.Ask(t, network[shop.Name], "recall", lot.IRI, simtest.AsStaff).Shipments {
						if line.To == shop.Name {
							got = append(got, line.Document+" "+line.Lot)
						}
					}
					found += len(want)
					simtest.Exactly.Texts(t, fmt.Sprintf("what %s got of %s", shop, lot), got, want)
				}
			})
			if found == 0 && !t.Failed() {
				t.Error("no shop got any")
			}
		})
	}
}
