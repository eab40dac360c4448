package simtest_test

import (
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pets/internal/ingest"
	"pets/internal/rdf"
	"pets/internal/testkit/nettest"
	"pets/internal/testkit/simtest"
	"pets/internal/testkit/simulator"
	"pets/internal/testkit/witness"
	"pets/internal/walk/protocol"
)

// observer is one firm of a running network: its staff at its own server, its token at its partners', and its links.
type observer struct {
	firm      string
	network   nettest.Network
	proxies   nettest.Proxies
	witnesses map[string]*witness.Witness
}

func (t trial) observe(firm *simulator.Firm, loads simtest.Loads, roles simtest.Roles) *observer {
	o, options := &observer{firm: firm.Name, proxies: nettest.Proxies{}, witnesses: map[string]*witness.Witness{}}, roles.Options(t)
	options.Through = func(t testing.TB, from, to, address string) string {
		if from != o.firm && to != o.firm {
			return address
		}
		return o.proxies.Through(t, from, to, address)
	}
	o.network = simtest.Start(t, loads, simtest.InMemory, options)
	o.witnesses[o.firm] = witness.New(t.T, o.network[o.firm], "staff")
	for _, partner := range options.Partners[o.firm] {
		o.witnesses[partner] = witness.New(t.T, o.network[partner], o.firm)
	}
	return o
}

var spelling = regexp.MustCompile(`<(?:https://|urn:)[!-;=?-~]+>|\b(?:farm|mill|plant|shop|stranger)\d+\b`)

// heard lists the names of things and firms that have passed the firm's links.
func (o *observer) heard() witness.Reply {
	return slices.Compact(slices.Sorted(slices.Values(spelling.FindAllString(o.proxies.Take(o.firm), -1))))
}

// inquiry is a question to one server.
type inquiry struct {
	server string
	witness.Question
}

func reportsOn(thing string) (questions []witness.Question) {
	for _, kind := range []string{"trace", "recall"} {
		questions = append(questions, witness.Request(http.MethodGet, "/api/"+kind+"?format=json&thing="+url.QueryEscape(thing), ""))
	}
	return questions
}

func pathsFrom(iri string) (questions []witness.Question) {
	for _, steps := range []string{
		"trace:madeFrom*/trace:event/^trace:event", "{^trace:madeFrom|^trace:contains}*/trace:madeFrom*/rdfs:label?", ".*", "^./.", "trace:event/{trace:sender|trace:receiver}/^./^trace:event",
	} {
		text := "<" + iri + ">/" + steps
		questions = append(questions, witness.Request(http.MethodPost, "/api/query?format=json", text))
	}
	text := "<" + iri + ">/{trace:madeFrom|^trace:madeFrom}*/trace:event?"
	return append(questions,
		witness.Request(http.MethodPost, "/api/query?format=verdict", text),
		witness.ByLink(text, protocol.Batch{Tasks: []protocol.Task{{Kind: protocol.TaskReached, Node: rdf.IRI(iri), TTL: 100}}}))
}

// inquiries are about the firm's own goods, and about others that a curious firm could guess. It may ask where those that bear on its own went.
func (t trial) inquiries(s *sight) (all []inquiry) {
	own := t.some(2, func(thing *simulator.Thing) bool { return s.had[thing] && (s.bought[thing] || s.sold[thing]) })
	guessed := t.some(1, func(thing *simulator.Thing) bool { return thing.IsGoods() && !s.bearsOn(thing) })
	if len(own) == 0 || len(guessed) == 0 {
		t.Fatalf("%s has %d things to ask about, and %d to guess", s.firm, len(own), len(guessed))
	}
	ask := func(server string, questions []witness.Question) {
		for _, q := range questions {
			all = append(all, inquiry{server, q})
		}
	}
	for _, thing := range slices.Concat(own, guessed) {
		ask(s.firm.Name, slices.Concat(reportsOn("<"+thing.IRI+">"), pathsFrom(thing.IRI)[:2]))
	}
	for _, partner := range slices.Concat(s.firm.Suppliers, s.firm.Customers) {
		ask(partner.Name, witness.Survey())
		for _, d := range t.world.Deliveries {
			if d.From == partner && d.To == s.firm || d.To == partner && d.From == s.firm {
				own[0] = d.Scanned[0].Thing
			}
		}
		for _, thing := range []*simulator.Thing{own[0], guessed[0]} {
			ask(partner.Name, slices.Concat(reportsOn("<"+thing.IRI+">"), pathsFrom(thing.IRI)))
		}
	}
	return all
}

// mostRepeats is how often the twin is asked for a reply that turns on the order of answers.
const mostRepeats = 100

var teller = regexp.MustCompile(`^(edges .*"server":)"(\w+)"`)

// replyOf leaves out which firm told an edge first, if the twin has that firm too. Any other's name stays, as a difference.
func (q inquiry) replyOf(o, twin *observer) witness.Reply {
	reply := q.Put(o.witnesses[q.server])
	for i, line := range reply {
		if found := teller.FindStringSubmatch(line); found != nil && twin.network[found[2]] != nil {
			reply[i] = teller.ReplaceAllString(line, `$1"a firm on the way"`)
		}
	}
	slices.Sort(reply)
	return reply
}

// difference is what one network gives and its twin never does, and the reverse. Only the twin is asked again, so a leak that comes and goes is not excused.
func (q inquiry) difference(one, twin *observer) string {
	got, want := q.replyOf(one, twin), q.replyOf(twin, twin)
	added, lost := got.Without(want), want.Without(got)
	for repeats := 0; len(added)+len(lost) > 0; repeats++ {
		if repeats == mostRepeats {
			return fmt.Sprintf("at %s, %s also gets\n%.900q\nand lacks\n%.900q", q.server, q.Text, strings.Join(added, "\n"), strings.Join(lost, "\n"))
		}
		want = q.replyOf(twin, twin)
		added, lost = added.Without(added.Without(got.Without(want))), lost.Without(lost.Without(want.Without(got)))
	}
	return ""
}

// comparison is of a world with a twin in which one firm's rivals do not exist, and all else that it may not see is changed.
type comparison struct {
	config simulator.Config
	shows  string
	// plant, if set, changes the access files of both, and makes the first difference the last.
	plant func(firm, text string) string
}

func (t trial) differences(c comparison, place int) (found []string) {
	firm, twinWorld := t.world.Firms[place], t.world.Again()
	s, twinSight := sightOf(t.world, firm, c.shows), sightOf(twinWorld, twinWorld.Firms[place], c.shows)
	roles := simtest.Roles{Sales: simtest.SalesOf(t.world), Shows: c.shows, Edit: c.plant}
	one := t.observe(firm, simtest.ByFirm(t.world, t.world.Records(simulator.Flaws{}), t.random), roles)
	loads := simtest.ByFirm(twinWorld, twinSight.alter(c.config.Crates > 0), t.random)
	maps.DeleteFunc(loads, func(name string, _ []ingest.Files) bool {
		return slices.ContainsFunc(twinWorld.Firms, func(other *simulator.Firm) bool { return other.Name == name && !twinSight.isOnAWay(other) })
	})
	roles.Sales = twinSight.sales()
	twin := t.observe(twinSight.firm, loads, roles)

	rivals, before := slices.DeleteFunc(slices.Clone(t.world.Firms), s.isOnAWay), one.network[firm.Name].Node.LinkBatches.Load()
	for _, rival := range rivals {
		theirs := sightOf(t.world, rival, c.shows)
		for _, thing := range t.some(2, func(thing *simulator.Thing) bool { return theirs.had[thing] }) {
			one.network[rival.Name].Do(t, http.MethodGet, "/api/trace?thing="+url.QueryEscape("<"+thing.IRI+">"), "", "Authorization: Bearer staff")
			if thing.Product.Maker == rival { // of others' goods, a recall is a question to all suppliers
				simtest.Ask(t, one.network[rival.Name], "recall", thing.IRI, simtest.AsStaff)
			}
		}
	}
	if sent := one.network[firm.Name].Node.LinkBatches.Load() - before; sent > 0 {
		found = append(found, fmt.Sprintf("its rivals' reports sent it %d batches", sent))
	}
	one.network[rivals[t.random.IntN(len(rivals))].Name].Stop()
	heardOfRivals := one.heard()
	for _, q := range t.inquiries(s) {
		if difference := q.difference(one, twin); difference != "" {
			if found = append(found, difference); c.plant != nil || len(found) == 3 {
				return found
			}
		}
	}
	heard, twinHeard := slices.Compact(slices.Sorted(slices.Values(append(one.heard(), heardOfRivals...)))), twin.heard()
	if more := witness.Reply(heard).Without(twinHeard); len(more) > 0 || len(twinHeard) == 0 {
		found = append(found, fmt.Sprintf("its links carried %d names, and beyond its twin's %.900q", len(heard), strings.Join(more, " ")))
	}
	return found
}

// The places of a farm, a mill, a plant and a shop in a world that is two wide.
var observers = []int{0, 3, 4, 7}

func TestOfLooseGoodsWhatARoleDoesNotShowChangesNothingThatItsPartnerGets(t *testing.T) {
	for _, shows := range []string{"own", "chain"} {
		c := comparison{config: simulator.Config{Steps: 900, Width: 2}, shows: shows}
		t.Run(shows, func(t *testing.T) {
			eachWorld(t, 1, c.config, func(t trial) {
				for _, place := range observers {
					t.Run(t.world.Firms[place].Name, func(own *testing.T) {
						for _, difference := range (trial{T: own, world: t.world, random: t.random}).differences(c, place) {
							own.Error(difference)
						}
					})
				}
			})
		})
	}
}

func TestAPlantedLeakIsADifference(t *testing.T) {
	for name, leak := range map[string]struct {
		shows, from, to string
		place           int
	}{
		"the chain is shown to a customer": {"own", "shows: own", "shows: chain", 7},
		"the chain is shown to a supplier": {"own", "shows: own", "shows: chain", 0},
		"a rival's deliveries are its own": {"chain", "party: [shop2]", "party: [shop2, shop1]", 7},
		"a rival's lots are its own":       {"chain", "party: [farm1]", "party: [farm1, farm2]", 0},
	} {
		t.Run(name, func(t *testing.T) {
			c := comparison{config: simulator.Config{Steps: 900, Width: 2}, shows: leak.shows, plant: func(_, text string) string {
				if strings.HasPrefix(leak.from, "shows") || !strings.Contains(text, leak.from) {
					return strings.ReplaceAll(text, leak.from, leak.to)
				}
				return strings.NewReplacer(leak.from, leak.to, "party: [shop1]", "party: [none]", `"https://shop1.`, `"https://none.`, "party: [farm2]", "party: [none]", `"https://farm2.`, `"https://none.`).Replace(text)
			}}
			eachWorld(t, 1, c.config, func(t trial) {
				if len(t.differences(c, leak.place)) == 0 {
					t.Error("it was not noticed")
				}
			})
		})
	}
}
