package cases_test

import (
	"flag"
	"fmt"
	"maps"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"pets/internal/node/cases"
	"pets/internal/testkit/nettest"
	"pets/internal/testkit/simtest"
	"pets/internal/testkit/simulator"
	"pets/internal/testkit/testenv"
)

var moreWorlds = flag.Int("worlds", 0, "try so many simulated worlds for each property")

// trial is a simulated world, with a server for each firm.
type trial struct {
	*testing.T
	world   *simulator.World
	random  *rand.Rand
	network nettest.Network
	proxies nettest.Proxies
}

func eachWorld(t *testing.T, worlds int, config simulator.Config, check func(*trial)) {
	if worlds = max(testenv.Seeds(worlds), *moreWorlds); testing.Short() {
		worlds = 1
	}
	for seed := range uint64(worlds) {
		config.Seed = seed + 1
		t.Run(fmt.Sprint("seed ", config.Seed), func(t *testing.T) {
			check(&trial{T: t, world: simulator.Run(config), random: rand.New(rand.NewPCG(config.Seed, 5)), proxies: nettest.Proxies{}})
		})
	}
}

func (t *trial) start(split simtest.Split, store simtest.Store) {
	s := setUp{adjust: passingOn, options: nettest.Options{Through: t.proxies.Through}}
	for _, firm := range t.world.Firms {
		for _, customer := range firm.Customers {
			s.trade = append(s.trade, [2]string{firm.Name, customer.Name})
		}
	}
	t.network = s.start(t, split(t.world, t.world.Records(simulator.Flaws{}), t.random), store)
}

func (t *trial) at(firm string) desk { return desk{t, t.network[firm]} }

// farReaching returns lots with many deliveries.
func (t *trial) farReaching(n int) []*simulator.Thing {
	lots := slices.DeleteFunc(slices.Clone(t.world.Things), func(thing *simulator.Thing) bool { return thing.Kind != simulator.Lot })
	reach := map[*simulator.Thing]int{}
	for _, lot := range lots {
		reach[lot] = len(t.world.Recall(lot).Lines)
	}
	slices.SortStableFunc(lots, func(a, b *simulator.Thing) int { return reach[b] - reach[a] })
	lots = lots[:3*n]
	t.random.Shuffle(len(lots), func(i, j int) { lots[i], lots[j] = lots[j], lots[i] })
	return lots[:n]
}

// truth is what the simulator knows of one recall.
type truth struct {
	first, reason string
	// got has each firm's deliveries, by their sender.
	got       map[string]map[string][]string
	delivered map[string]*big.Rat
}

var unitKeys = map[simulator.Unit]string{simulator.Kilograms: "kg", simulator.Cases: "cs"}

func (t *trial) truthOf(lot *simulator.Thing) truth {
	known := truth{lot.Product.Maker.Name, "Glass in " + lot.Product.GTIN + " " + lot.Code, map[string]map[string][]string{}, map[string]*big.Rat{}}
	for _, line := range t.world.Recall(lot).Lines {
		to, unit := line.To.Name, unitKeys[line.Lot.Unit()]
		if known.got[to] == nil {
			known.got[to] = map[string][]string{}
		}
		known.got[to][line.From.Name] = append(known.got[to][line.From.Name], line.Document+" "+line.Amount.Rat().RatString())
		if known.delivered[unit] == nil {
			known.delivered[unit] = new(big.Rat)
		}
		known.delivered[unit].Add(known.delivered[unit], line.Amount.Rat())
	}
	return known
}

// reached lists the firms that got some, but for the first.
func (k truth) reached() []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(k.got)), func(firm string) bool { return firm == k.first })
}

func (t *trial) begin(name string, known truth) (id string) {
	first := t.at(known.first)
	id = ask[cases.Summary](first, "POST", "", "thing=<"+name+">", "reason="+known.reason).ID
	first.act(id, "notify")
	return id
}

func (t *trial) casesOf(firm string, known truth) []cases.Summary {
	return slices.DeleteFunc(t.at(firm).list(), func(s cases.Summary) bool { return s.Reason != known.reason })
}

func ratOf(a cases.Amount) *big.Rat {
	number, _ := new(big.Rat).SetString("0" + string(a.Quantity))
	return number
}

// checkTold waits until the first firm says that no more is to come, and then holds every firm's case to the truth.
func (t *trial) checkTold(id string, known truth) {
	first := t.at(known.first)
	func() {
		defer t.explain(known)
		first.awaitTotal(id, fmt.Sprintf("%d told, 0 answered", len(known.reached())))
		first.await(fmt.Sprint(known.delivered), func() string {
			sums := map[string]*big.Rat{}
			for _, amount := range first.detail(id).Total.Delivered {
				sums[amount.Unit] = ratOf(amount)
			}
			return fmt.Sprint(sums)
		})
		first.awaitTotal(id, fmt.Sprintf("%d told, 0 answered", len(known.reached())))
	}()
	for _, firm := range t.world.Firms {
		own, wanted := t.casesOf(firm.Name, known), map[bool]int{true: 1}[known.got[firm.Name] != nil || firm.Name == known.first]
		if len(own) != wanted {
			t.Fatalf("%s has %d cases, and should have %d", firm, len(own), wanted)
		} else if wanted > 0 {
			same(t, firm.Name+"'s state", own[0].State, cases.Open)
			t.at(firm.Name).await(fmt.Sprint(sorted(known.got[firm.Name])), func() string { return fmt.Sprint(t.toldTo(firm.Name, own[0].ID)) })
		}
	}
}

func sorted(lists map[string][]string) map[string][]string {
	for _, list := range lists {
		slices.Sort(list)
	}
	return lists
}

func (t *trial) toldTo(firm, id string) map[string][]string {
	told := map[string][]string{}
	for _, notice := range t.at(firm).detail(id).Received {
		for _, d := range notice.Deliveries {
			told[notice.From] = append(told[notice.From], d.Document+" "+ratOf(d.Amount).RatString())
		}
	}
	return sorted(told)
}

func (t *trial) explain(known truth) {
	for _, firm := range t.world.Firms {
		if t.Failed() {
			for _, s := range t.casesOf(firm.Name, known) {
				t.Logf("%s (%s %v) was told %v\n\tand got %v", firm, s.State, t.at(firm.Name).detail(s.ID).Cautions, t.toldTo(firm.Name, s.ID), sorted(known.got[firm.Name]))
			}
		}
	}
}

// answer has a firm say that it holds as many cases as its place in the list, and returns that.
func (t *trial) answer(place int, known truth) int {
	firm := known.reached()[place]
	t.at(firm).act(t.casesOf(firm, known)[0].ID, "reply", "status=affected", fmt.Sprintf("held=%dcs", place+1))
	return place + 1
}

func (t *trial) checkAnswers(id string, known truth, held int) {
	t.at(known.first).awaitTotal(id, fmt.Sprintf("%[1]d told, %[1]d answered; %d cs held", len(known.reached()), held))
}

func (t *trial) checkClosed(id string, known truth) {
	for _, firm := range known.reached() {
		t.at(firm).await(cases.Closed, func() string { return t.casesOf(firm, known)[0].State })
	}
	same(t, "the first firm's state", t.at(known.first).detail(id).State, cases.Closed)
}

func (t *trial) recallAll(lots []*simulator.Thing, nameOf func(*simulator.Thing) string) {
	for _, lot := range lots {
		known, held := t.truthOf(lot), 0
		id := t.begin(nameOf(lot), known)
		t.checkTold(id, known)
		for place := range known.reached() {
			held += t.answer(place, known)
		}
		t.checkAnswers(id, known, held)
		t.at(known.first).act(id, "close")
		t.checkClosed(id, known)
		ways := 0
		for _, senders := range known.got {
			ways += len(senders)
		}
		t.Logf("%d firms by %d notices; it came back to the first: %v", len(known.reached()), ways, known.got[known.first] != nil)
	}
}

func byIRI(lot *simulator.Thing) string { return lot.IRI }

func TestExactlyThoseWhoGotTheGoodsAreToldAndNoThirdFirmIsNamed(t *testing.T) {
	t.Run("crates and rings", func(t *testing.T) {
		eachWorld(t, 2, simulator.Config{Steps: 1500, Width: 2, Crates: 8, Rings: true}, func(t *trial) {
			t.start(simtest.ByFirm, simtest.InMemory)
			t.recallAll(t.farReaching(2), byIRI)
			t.checkTaps()
		})
	})
	t.Run("logs, with a code at each firm", func(t *testing.T) {
		eachWorld(t, 2, simulator.Config{Steps: 1500, Width: 2, Apart: 72 * time.Hour, UniqueCodes: true}, func(t *trial) {
			names := simtest.Names{World: t.world, Layouts: simulator.Layouts{}}
			for _, firm := range t.world.Firms {
				names.Layouts[firm] = simulator.AnyLayout(t.random)
			}
			t.start(simtest.WithLogs(t, names.Layouts, false), simtest.InMemory)
			t.recallAll(t.farReaching(2), names.AtMaker)
		})
	})
}

// checkTaps looks at all that the links have carried.
func (t *trial) checkTaps() {
	notices := 0
	for ends, proxy := range t.proxies {
		carried := proxy.Take()
		notices += strings.Count(carried, `"notice":`)
		for _, firm := range t.world.Firms {
			if at := strings.Index(carried, firm.Name); at >= 0 && !slices.Contains(ends[:], firm.Name) {
				t.Errorf("the link of %v names %s: %q", ends, firm, carried[max(at-150, 0):min(at+100, len(carried))])
			}
		}
	}
	if notices == 0 {
		t.Error("the tap has seen no notice")
	}
}

func TestAllArrivesAndCountsOnceThroughRestartsAndCuts(t *testing.T) {
	eachWorld(t, 1, simulator.Config{Steps: 1500, Width: 2, Crates: 6, Rings: true}, func(t *trial) {
		t.start(simtest.ByFirm, simtest.OnDisk)
		links := slices.SortedFunc(maps.Keys(t.proxies), func(a, b [2]string) int { return slices.Compare(a[:], b[:]) })
		upset := func(times int) {
			for range times {
				time.Sleep(time.Duration(t.random.IntN(40)) * time.Millisecond)
				if ends := links[t.random.IntN(len(links))]; t.random.IntN(2) == 0 {
					t.network[ends[0]].Restart(t)
				} else {
					for _, proxy := range t.proxies.Of(ends[0]) {
						proxy.Cut()
					}
				}
			}
		}
		lot := t.farReaching(1)[0]
		known, held := t.truthOf(lot), 0
		id := t.begin(lot.IRI, known)
		upset(25)
		t.checkTold(id, known)
		for place := range known.reached() {
			held += t.answer(place, known)
			upset(3)
		}
		t.checkAnswers(id, known, held)
		for _, firm := range append(known.reached(), known.first) {
			own := t.casesOf(firm, known)[0].ID
			for i := range t.at(firm).detail(own).Notices {
				t.at(firm).await("1", func() string {
					line := t.at(firm).detail(own).Notices[i]
					return fmt.Sprint(len(line.Replies) + map[bool]int{true: 1}[line.To == known.first || line.State == cases.Doubtful])
				})
			}
		}
		t.at(known.first).act(id, "close")
		upset(10)
		t.checkClosed(id, known)
	})
}
