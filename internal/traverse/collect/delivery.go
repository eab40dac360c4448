package collect

import (
	"slices"

	"pets/internal/budget"
	"pets/internal/protocol"
	"pets/internal/rdf"
	"pets/internal/refs"
	"pets/internal/result"
)

// deliverySize is the most edges or matches that wait to go to the sink.
const deliverySize = 256

// delivery hands edges and matches to a sink, each once. It works on many at a
// time, a stage to a loop: the time goes in waiting for memory, and in a short
// loop the processor waits for many reads at once.
type delivery struct {
	options    Options
	terms      *refs.Terms
	sink       result.Sink
	meter      *budget.Meter
	hiddenPath refs.Ref

	matches []refs.Ref
	edges   []protocol.Event
	seen    edgeSet
	spelt   refs.Table[rdf.Term]
	servers refs.Table[string]
}

func (d *delivery) addMatch(node refs.Ref) {
	if d.matches = append(d.matches, node); len(d.matches) == deliverySize {
		d.deliverMatches()
	}
}

func (d *delivery) addEdge(edge protocol.Event) {
	if d.edges = append(d.edges, edge); len(d.edges) == deliverySize {
		d.deliverEdges()
	}
}

func (d *delivery) deliverMatches() {
	for _, node := range d.matches {
		d.term(node)
	}
	for _, node := range d.matches {
		d.sink.Match(d.term(node))
	}
	d.matches = d.matches[:0]
}

func (d *delivery) deliverEdges() {
	before := d.seen.bytes()
	edges := slices.DeleteFunc(d.edges, func(edge protocol.Event) bool { return !d.seen.add(d.keyOf(edge)) })
	d.meter.Keep(d.seen.bytes() - before)
	for _, edge := range edges {
		d.term(edge.Node)
		d.term(edge.Other)
	}
	for _, edge := range edges {
		subject, object := edge.Ends(d.options.Path)
		d.sink.Edge(result.Edge{
			Triple:   rdf.Triple{S: d.term(subject), P: d.term(edge.Predicate), O: d.term(object)},
			Server:   d.serverName(edge.Server),
			HandOver: edge.Kind == protocol.EventHandOver,
			FromLeaf: int(edge.Leaf),
			ToLeaf:   int(edge.Detail),
		})
	}
	d.edges = d.edges[:0]
}

func (d *delivery) keyOf(edge protocol.Event) edgeKey {
	key := edgeKey{predicate: edge.Predicate}
	key.subject, key.object = edge.Ends(d.options.Path)
	if d.options.EachLeaf && edge.Predicate == d.hiddenPath {
		key.leaves = edge.Leaf<<16 | edge.Detail
	}
	return key
}

func (d *delivery) term(ref refs.Ref) rdf.Term {
	term := d.spelt.At(ref)
	if *term == "" {
		*term = d.terms.Shared(ref)
		d.meter.Keep(len(*term) + 24)
	}
	return *term
}

func (d *delivery) serverName(server refs.Ref) string {
	name := d.servers.At(server)
	if *name == "" && server != 0 {
		*name = d.terms.Text(server)
	}
	return *name
}
