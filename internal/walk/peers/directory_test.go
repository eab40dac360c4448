package peers_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"pets/internal/policy/privacy"
	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/source/memory"
	"pets/internal/testkit/sketch"
	"pets/internal/walk/names"
	"pets/internal/walk/peers"
	"pets/internal/walk/protocol"
	"pets/internal/walk/refs"
	"pets/internal/walk/result"
	"pets/internal/walk/view"
)

// named is a peer that is never asked. Its address is its name, in either case.
type named struct {
	peers.Peer
	name string
}

func (n named) Name() string     { return n.name }
func (n named) Location() string { return strings.ToLower(n.name) }

type network []peers.Peer

func (network) Peer(address string) peers.Peer { return named{name: address} }
func (n network) Configured() []peers.Peer     { return n }

func spelt(homes []*peers.Home) string {
	var names []string
	for _, home := range homes {
		if names = append(names, home.Name); home.Refusal != nil {
			names[len(names)-1] += " (" + string(home.Refusal.Kind) + ")"
		}
	}
	return sketch.Sorted(names)
}

func TestWhoIsAsked(t *testing.T) {
	const records = `B hasIP "b"; C hasIP "c"; `
	for _, c := range []struct{ name, data, node, homes, everyone string }{
		{"no pointer", records + "X p Y", "X", "", "b; c; listed"},
		{"one home", records + "X => B", "X", "b", "b; c; listed"},
		{"two homes", records + "X => B; X => C", "X", "b; c", "b; c; listed"},
		{"two records of one server", `B hasIP "b"; C hasIP "B"; X => B; X => C`, "X", "b", "b; listed"},
		{"this very server", `A hasIP "own"; X => A`, "X", "", "listed"},
		{"no address", "X => B", "X", "B (peer)", "listed"},
		{"a private server", records + "X => B; B private true", "X", "own (denied)", "c; listed; own (denied)"},
		{"a blank node", records + "_:x => B", "_:x", "own (unsupported)", "b; c; listed"},
	} {
		data := memory.New(sketch.Triples(c.data), nil)
		terms := refs.NewTerms(data.NewReader(), "")
		filter := privacy.NewFilter(data, terms)
		directory := peers.NewDirectory(peers.Config{Self: "own", Network: network{named{name: "listed"}}, Data: data, Terms: terms, Filter: filter})

		node := terms.OfLocal(sketch.Name(c.node))
		frontier := source.Frontier{Nodes: []rdf.ID{terms.ID(node)}}
		arcs, err := terms.Reader().Arcs(t.Context(), frontier, nil)
		err = errors.Join(err, filter.Prepare(t.Context()), filter.ClassifyArcs(t.Context(), frontier.Nodes, arcs), directory.Learn(t.Context(), arcs))
		directory.Note(node, arcs)
		forward, _ := directory.Choose(t.Context(), nil, node, peers.Forward)
		everyone, listErr := directory.Choose(t.Context(), nil, terms.OfLocal(sketch.Name("Any")), peers.Backward)
		if homes := spelt(forward); homes != c.homes || spelt(everyone) != c.everyone || err != nil || listErr != nil {
			t.Errorf("%s: its homes are %q, and everyone is %q; %v, %v", c.name, homes, spelt(everyone), err, listErr)
		}
	}
}

func TestWhichPartnersAreAsked(t *testing.T) {
	having := func(words ...string) names.List {
		var digests []names.Digest
		for _, word := range words {
			digests = append(digests, names.Of(sketch.Name(word)))
		}
		return names.List{Set: names.NewSet(digests)}
	}
	b, c := peers.Partner{Peer: named{name: "b"}, List: having("X", "Y")}, peers.Partner{Peer: named{name: "c"}, List: having("Y")}
	silent := peers.Partner{Peer: named{name: "d"}, Unlisted: &peers.Error{Kind: result.ProblemPeer}}
	older, stale := peers.Partner{Peer: named{name: "old"}, Older: true}, peers.Partner{Peer: named{name: "e"}, Stale: time.Minute}
	onlyY := &view.Grant{Holds: func(node rdf.Term) bool { return node == sketch.Name("Y") }}
	for _, x := range []struct {
		name, node string
		purpose    peers.Purpose
		other      []peers.Partner
		job        protocol.Job
		grant      *view.Grant
		want       string
		warnings   int
	}{
		{name: "one has it", node: "X", want: "b"},
		{name: "both have it", node: "Y", want: "b; c"},
		{name: "none has it", node: "Z", purpose: peers.Backward},
		{name: "no step leaves a literal", node: "7"},
		{name: "back from a literal", node: "7", purpose: peers.Backward, want: "b; c"},
		{name: "a search", node: "Z", purpose: peers.Search, want: "b; c"},
		{name: "the reach is all", node: "Z", job: protocol.Job{Everywhere: true}, want: "b; c"},
		{name: "passed on by one that has it", node: "X", purpose: peers.BackwardForOthers, want: "b"},
		{name: "passed on by one that lacks it", node: "Z", purpose: peers.BackwardForOthers, want: "b; c"},
		{name: "no list", node: "Z", other: []peers.Partner{silent}, want: "d (peer)"},
		{name: "an old list", node: "X", other: []peers.Partner{stale}, want: "b", warnings: 1},
		{name: "an older server, forward", node: "X", other: []peers.Partner{older}, want: "b"},
		{name: "an older server, backward", node: "X", purpose: peers.Backward, other: []peers.Partner{older}, want: "b; old"},
		{name: "inside a grant", node: "Y", grant: onlyY, want: "b; c"},
		{name: "outside a grant", node: "X", purpose: peers.Search, grant: onlyY},
	} {
		data := memory.New(nil, nil)
		terms, warnings := refs.NewTerms(data.NewReader(), ""), 0
		directory := peers.NewDirectory(peers.Config{
			Self: "own", Network: network{}, Job: x.job, Data: data, Terms: terms, Filter: view.NoFilter, Grant: x.grant, Warn: func(result.Warning) { warnings++ },
		})
		own := having("X").Set
		directory.Meet(peers.PartnerSet{Partners: append(x.other, b, c), Public: own, Own: own})
		homes, err := directory.Choose(t.Context(), nil, terms.OfLocal(sketch.Name(x.node)), x.purpose)
		if spelt(homes) != x.want || warnings != x.warnings || err != nil {
			t.Errorf("%s: got %q with %d warnings, %v", x.name, spelt(homes), warnings, err)
		}
	}
}

func TestHoldingsFollowThePartnersListsAndTheData(t *testing.T) {
	const partners, nodes = 40, 100 // more of each than are remembered, or worth it
	random, holdings := rand.New(rand.NewPCG(1, 1)), new(peers.Holdings)
	nodeOf := func(number int) rdf.Term { return sketch.Name(fmt.Sprint("n", number)) }
	partnerSet := peers.PartnerSet{Partners: make([]peers.Partner, partners)}
	var data source.Snapshot
	for round := range 200 {
		if round%7 == 0 {
			var triples []rdf.Triple
			for range nodes {
				triples = append(triples, rdf.Triple{S: nodeOf(random.IntN(nodes)), P: rdf.Type, O: rdf.True})
			}
			data = memory.New(triples, nil)
		}
		for i := range partnerSet.Partners {
			if round == 0 || random.IntN(2*partners) == 0 {
				list := names.NewSet([]names.Digest{names.Of(nodeOf(random.IntN(nodes))), names.Of(nodeOf(random.IntN(nodes)))})
				partnerSet.Partners[i] = peers.Partner{Peer: named{name: fmt.Sprint("p", i)}, List: names.List{Set: list}}
			}
		}
		terms := refs.NewTerms(data.NewReader(), "")
		directory := peers.NewDirectory(peers.Config{Self: "own", Network: network{}, Data: data, Terms: terms, Holdings: holdings})
		directory.Meet(partnerSet)
		for _, number := range random.Perm(nodes) {
			var want []string
			for _, partner := range partnerSet.Partners {
				if partner.List.Has(names.Of(nodeOf(number))) {
					want = append(want, partner.Name())
				}
			}
			if homes, err := directory.Choose(t.Context(), nil, terms.OfLocal(nodeOf(number)), peers.Forward); spelt(homes) != sketch.Sorted(want) || err != nil {
				t.Fatalf("round %d: n%d is at %q, want %q; %v", round, number, spelt(homes), want, err)
			}
		}
	}
}
