package grants_test

import (
	"context"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pets/internal/node"
	"pets/internal/policy/access"
	"pets/internal/policy/grants"
	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/source/memory"
	"pets/internal/source/sourcetest"
	"pets/internal/testkit/nettest"
	"pets/internal/testkit/sketch"
	"pets/internal/testkit/storetest"
	"pets/internal/testkit/testenv"
	"pets/internal/wire"
)

const modelNodes = 9

// modelTerms are all that a history may use, the nodes first.
var modelTerms = func() (terms []rdf.Term) {
	for i := range modelNodes {
		terms = append(terms, nettest.Name(fmt.Sprint("n", i)))
	}
	return append(terms, "_:b", "<urn:other:x>", rdf.Text("n1"), sketch.Name("2"), rdf.True, nettest.Name("p"), nettest.Name("q"), nettest.Name("r"),
		rdf.Type, rdf.Private, rdf.PointsToServer, rdf.HasIP)
}()

func randomTriple(random *rand.Rand, marks bool) rdf.Triple {
	of := func(terms ...rdf.Term) rdf.Term { return terms[random.IntN(len(terms))] }
	steps := []rdf.Term{nettest.Name("p"), nettest.Name("q"), nettest.Name("r")}
	t := rdf.Triple{S: of(modelTerms[:modelNodes+2]...), P: of(steps...), O: of(modelTerms[:modelNodes+4]...)}
	switch kind := random.IntN(20); {
	case kind < 4:
		t.P = of(rdf.Type, rdf.Type, rdf.PointsToServer, rdf.HasIP)
	case kind == 4 && marks:
		t.S, t.P, t.O = of(t.S, of(steps...)), rdf.Private, rdf.True
	}
	return t
}

// spell has all that can be asked of a share. Arcs must come in the order of their spellings, which those of the oracle, for which isMember is set, need not.
func spell(t *testing.T, share *grants.Share, isMember func(rdf.Term) bool) (lines []string) {
	ctx, isOracle := t.Context(), isMember != nil
	note := func(what any, answer any, err error) { lines = append(lines, fmt.Sprintln(what, answer, err)) }
	for _, data := range []source.Snapshot{share.Data, share.Edges} {
		patterns := []rdf.Triple{{}}
		for _, term := range modelTerms {
			patterns = append(patterns, rdf.Triple{S: term}, rdf.Triple{P: term}, rdf.Triple{O: term}, rdf.Triple{P: nettest.Name("p"), O: term})
		}
		for _, pattern := range patterns {
			all, err := data.Match(ctx, pattern, 0)
			note(pattern, slices.SortedFunc(slices.Values(all), rdf.Triple.Compare), err)
			for limit := 1; limit < 3; limit++ {
				few, err := data.Match(ctx, pattern, limit)
				note(pattern, fmt.Sprint(len(few), slices.ContainsFunc(few, func(t rdf.Triple) bool { return !slices.Contains(all, t) })), err)
			}
		}
		found, err := data.Names(ctx, source.Search{})
		if isOracle { // a copy has no place for a start without an edge, which a search should find too
			found = append(found, slices.DeleteFunc(slices.Clone(modelTerms), func(term rdf.Term) bool { return !term.IsIRI() || !isMember(term) })...)
		}
		note("names", slices.Compact(slices.Sorted(slices.Values(found))), err)
		reader := data.NewReader()
		for _, frontier := range []source.Frontier{{}, {Backward: true}, {Predicates: []rdf.ID{reader.ID(nettest.Name("q")), reader.ID(rdf.Private)}}} {
			for _, term := range modelTerms {
				frontier.Nodes = append(frontier.Nodes, reader.ID(term))
			}
			arcs, err := reader.Arcs(ctx, frontier, nil)
			var spelt []string
			for _, arc := range arcs {
				spelt = append(spelt, fmt.Sprintf("%02d %s %s", arc.At, reader.Term(arc.Predicate), reader.Term(arc.Other)))
			}
			if isOracle {
				slices.Sort(spelt)
			}
			note("arcs", spelt, err)
		}
	}
	note("holds", slices.DeleteFunc(slices.Clone(modelTerms), func(term rdf.Term) bool { return !share.Holds(term) }), nil)
	note("prefixes", share.Prefixes, nil)
	return lines
}

// change makes one write: some new triples, a removal, the withdrawal of a node, or the replacement or end of a feed.
func change(t *testing.T, data source.Source, random *rand.Rand, marks bool) {
	write := source.Write{}
	write.Feed.Name = []string{"", "a", "b"}[random.IntN(3)]
	now := sourcetest.Now(t, data)
	switch stored, _ := now.Match(t.Context(), rdf.Triple{}, 0); {
	case random.IntN(8) == 0:
		given := slices.DeleteFunc(append(stored, randomTriple(random, marks)), func(rdf.Triple) bool { return random.IntN(4) == 0 })
		write.Add, write.Replace = sourcetest.Adding(given...), &source.Replacement{Force: true}
		if _, exists := source.FeedIn(now, write.Feed.Name); exists && random.IntN(3) == 0 {
			write.Add, write.Drop = nil, true
		}
	case random.IntN(60) < len(stored):
		write = source.Removing(stored[random.IntN(len(stored))])
	case random.IntN(40) == 0:
		write.Add = sourcetest.Adding(rdf.Tombstone(modelTerms[random.IntN(modelNodes)]))
	default:
		write.Add = sourcetest.Adding([]rdf.Triple{randomTriple(random, marks), randomTriple(random, marks), randomTriple(random, marks)}[random.IntN(3):]...)
	}
	if _, err := data.(source.Writer).Write(t.Context(), write); err != nil {
		t.Fatal(err)
	}
}

func TestAKeptViewEqualsACopyMadeAfresh(t *testing.T) {
	prefixes := rdf.Prefixes{"": nettest.Namespace, "other": "urn:other:"}
	differing, withholding := 0, 0
	seeds := testenv.Seeds(12)
	for seed := range uint64(seeds) {
		random := rand.New(rand.NewPCG(seed, 4))
		data := storetest.OpenDisk(t, sketch.Triples("n0 p n1"))
		folder, entries := t.TempDir(), callers{}
		keeper, kill := startKeeper(t, data, folder, prefixes)
		for i := range 4 {
			from := fmt.Sprintf("%s/%s", nettest.RandomNode(random, modelNodes), nettest.RandomExpression(random, nettest.AllOperators))
			steps := slices.DeleteFunc(slices.Concat(allSteps, []string{"a"}), func(string) bool { return random.IntN(3) > 0 })
			entries[fmt.Sprint("c", i)] = grant([]string{from, from, "n0/^q[!r]/p?", "n1"}[random.IntN(4)], strings.Join(steps, ", "), []string{onlyVerdicts, "", ""}[random.IntN(3)])
		}
		policy, last := entries.policy(t), map[string][]string{}
		var states []source.Snapshot
		for range 50 {
			for range 1 + random.IntN(5)/3 {
				change(t, data, random, seed%3 > 0)
				states = append(states, sourcetest.Now(t, data))
			}
			if random.IntN(4) == 0 {
				keeper.Checkpoint.Close()
			} else if random.IntN(5) == 0 {
				kill()
				keeper, kill = startKeeper(t, data, folder, prefixes)
			}
			state := states[len(states)-1]
			if random.IntN(5) == 0 { // a query that began some writes ago is given the view of its own state
				state = states[max(len(states)-2-random.IntN(12), 0)]
			}
			for name, entry := range entries {
				caller := policy.Named(name)
				copied, err := grants.Copy(t.Context(), state, caller.Grant, prefixes.OverData(nil))
				if err != nil {
					t.Fatal(err)
				}
				afresh := copied.Public
				if random.IntN(4) == 0 {
					afresh, caller.Rights = copied.Whole, access.Private
				}
				kept, err := keeper.At(t.Context(), caller, state, 0)
				if err != nil {
					t.Fatal(err)
				}
				got, want := spell(t, kept, nil), spell(t, afresh, copied.Whole.Holds)
				if kept.Lapsed { // it goes on telling the names that it had
					got, want = append(got, fmt.Sprint(kept.Names.Shared(afresh.Names.Set), true)), append(want, fmt.Sprint(afresh.Names.Len(), len(copied.Warnings) > 0))
				} else {
					got, want = append(got, fmt.Sprint(kept.Names.Sorted(), kept.Names.Withholds)), append(want, fmt.Sprint(afresh.Names.Sorted(), afresh.Names.Withholds))
				}
				for i := range got {
					if got[i] != want[i] {
						stored, _ := state.Match(t.Context(), rdf.Triple{}, 0)
						t.Fatalf("seed %d, %s of %v: it keeps\n%snot\n%s", seed, entry, stored, got[i], want[i])
					}
				}
				if !slices.Equal(last[name], got) {
					differing++
				}
				if last[name] = got; kept.Names.Withholds {
					withholding++
				}
			}
		}
	}
	if differing < 50*seeds || withholding < 3*seeds {
		t.Errorf("a view changed %d times, and withheld names %d times", differing, withholding)
	}
}

// counted is a state that counts the nodes whose edges are read.
type counted struct {
	source.Snapshot
	source.Reader
	nodes *int
}

func (c counted) Clone() source.Snapshot   { return counted{c.Snapshot.Clone(), nil, c.nodes} }
func (c counted) NewReader() source.Reader { return counted{nil, c.Snapshot.NewReader(), c.nodes} }

func (c counted) Arcs(ctx context.Context, frontier source.Frontier, buffer []source.Arc) ([]source.Arc, error) {
	*c.nodes += len(frontier.Nodes)
	return c.Reader.Arcs(ctx, frontier, buffer)
}

func TestAnAdditionCostsAViewOnlyWhatItLeadsTo(t *testing.T) {
	sale := func(i int) []rdf.Triple {
		return sketch.Triples(strings.ReplaceAll("e# to Shop; e# step Ship; Case# event e#; Case# a Case; Case# from Lot; Case# from Hush#; Hush# a Secret", "#", fmt.Sprint(i)))
	}
	triples := sketch.Triples("Secret private true")
	for i := range 500 {
		triples = append(triples, sale(i)...)
	}
	data := storetest.OpenDisk(t, triples)
	followers := source.NewFollowers(data)
	defer followers.Close()
	keeper, caller := grants.NewKeeper(followers, bare, slog.New(slog.DiscardHandler)), callers{buyer: grant("Shop/^to[step=Ship]/^event", "from, a")}.policy(t).Named(buyer)
	states := []source.Snapshot{sourcetest.Now(t, data)}
	for i := range 3 {
		if _, err := data.(source.Writer).Write(t.Context(), source.Write{Add: sourcetest.Adding(sale(500 + i)...)}); err != nil {
			t.Fatal(err)
		}
		states = append(states, sourcetest.Now(t, data))
	}
	for _, at := range []int{0, 3, 1, 2} { // the last two are of queries that began before the latest view
		nodes := 0
		share, err := keeper.At(t.Context(), caller, counted{Snapshot: states[at], nodes: &nodes}, 0)
		if err != nil || (nodes > 40) != (at == 0) || share.Names.Len() != 502+at {
			t.Fatalf("state %d: %d nodes were read: %v", at, nodes, err)
		}
	}
}

func TestAGrantThatNoLongerMatchesIsAGap(t *testing.T) {
	sold := sketch.Triples("Bike soldTo Shop; Bike from Tube")
	live := source.NewLive(memory.New(sold, nil))
	network := nettest.Start(t, sketched(map[string]string{"shop": "Order from Bike", "maker": ""}),
		admitting(t, map[string]callers{"maker": {"shop": grant("Shop/^soldTo", "from"), "idle": grant("Idle/^soldTo", "from")}, "shop": {"maker": nothing}}, nettest.Options{
			Partners: tied("shop-maker"),
			Configure: func(name string, server *node.Config, _ *wire.NetworkConfig) {
				if name == "maker" {
					server.Data = live
				}
			},
		}))
	want(t, network["shop"].Ask(t, "Order/from+", asStaff), "Bike Tube")
	live.Replace(memory.New(sketch.Triples("Bike soldTo Shopp; Bike from Tube"), nil))
	awaitLists(t, network)
	want(t, network["shop"].Ask(t, "Order/from+", asStaff), "Bike", "denied maker")
	want(t, network["maker"].Ask(t, "Bike/from+", "token=shop"), "", "denied maker")
	want(t, network["maker"].Ask(t, "Bike/from+", "token=idle"), "")
	live.Replace(memory.New(sold, nil))
	want(t, network["shop"].Ask(t, "Order/from+", asStaff), "Bike Tube")
}

// stalled is a source whose states cannot be read until it is let go.
type stalled struct {
	*memory.Data
	going chan struct{}
}

func (s stalled) Snapshot(context.Context) (source.Snapshot, error) { return s, nil }
func (s stalled) Clone() source.Snapshot                            { return s }
func (s stalled) NewReader() source.Reader                          { <-s.going; return s.Data.NewReader() }

func TestAServerIsNotReadyUntilItsViewsAreMade(t *testing.T) {
	data := stalled{memory.New(sketch.Triples(firstSale), bare), make(chan struct{})}
	server := node.New(node.Config{Data: data, Access: callers{"shop": grant("Shop/^soldTo", "from")}.policy(t)})
	defer server.Close()
	if server.Ready(t.Context()) == nil {
		t.Error("it is ready with no view")
	}
	close(data.going)
	nettest.Eventually(t, "it is ready", func() bool { return server.Ready(t.Context()) == nil })
}
