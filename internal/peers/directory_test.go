package peers_test

import (
	"errors"
	"strings"
	"testing"

	"pets/internal/peers"
	"pets/internal/rdf"
	"pets/internal/refs"
	"pets/internal/source"
	"pets/internal/store"
	"pets/internal/testkit/sketch"
	"pets/internal/view"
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
		data := store.NewMemory(sketch.Triples(c.data), nil)
		terms := refs.NewTerms(data.NewReader(), "")
		veil := view.NewVeil(data, terms)
		directory := peers.NewDirectory("own", network{named{name: "listed"}}, data, terms, veil)

		node := terms.OfLocal(sketch.Name(c.node))
		frontier := source.Frontier{Nodes: []rdf.ID{terms.ID(node)}}
		arcs, err := terms.Reader().Arcs(t.Context(), frontier, nil)
		err = errors.Join(err, veil.Prepare(t.Context()), veil.ClassifyArcs(t.Context(), frontier.Nodes, arcs), directory.Learn(t.Context(), arcs))
		directory.Note(node, arcs)
		everyone, listErr := directory.Everyone(t.Context())
		if homes := spelt(directory.Of(node)); homes != c.homes || spelt(everyone) != c.everyone || err != nil || listErr != nil {
			t.Errorf("%s: its homes are %q, and everyone is %q; %v, %v", c.name, homes, spelt(everyone), err, listErr)
		}
	}
}
