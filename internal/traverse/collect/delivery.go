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

// bytesPerName is what a sink may keep of a node besides its text.
const bytesPerName = 24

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
	// Room for one stage to leave its work to the next.
	unspelt []refs.Ref
	names   []rdf.Term
}

func (d *delivery) addMatch(node refs.Ref) {
	if d.matches = append(d.matches, node); len(d.matches) == deliverySize {
		d.deliver()
	}
}

func (d *delivery) addEdge(edge protocol.Event) {
	if d.edges = append(d.edges, edge); len(d.edges) == deliverySize {
		d.deliver()
	}
}

// deliver passes on all that waits, each match after the edge that led to it.
func (d *delivery) deliver() {
	result.Gather(d.sink, true)
	d.deliverEdges()
	d.deliverMatches()
	result.Gather(d.sink, false)
}

func (d *delivery) deliverMatches() {
	d.names = d.terms.AppendShared(d.names[:0], d.matches)
	for _, name := range d.names {
		d.meter.Keep(len(name) + bytesPerName)
		d.sink.Match(name)
	}
	d.matches = d.matches[:0]
}

func (d *delivery) deliverEdges() {
	before := d.seen.bytes()
	edges := slices.DeleteFunc(d.edges, func(edge protocol.Event) bool { return !d.seen.add(d.keyOf(edge)) })
	d.meter.Keep(d.seen.bytes() - before)
	d.unspelt = d.unspelt[:0]
	for _, edge := range edges {
		if d.spelt.Get(edge.Other) == "" {
			d.unspelt = append(d.unspelt, edge.Other)
		}
	}
	d.names = d.terms.AppendShared(d.names[:0], d.unspelt)
	for i, node := range d.unspelt {
		d.remember(d.spelt.At(node), d.names[i])
	}
	for _, edge := range edges {
		subject, object := edge.Ends(d.options.Path)
		d.sink.Edge(result.Edge{
			Triple:   rdf.Triple{S: d.term(subject), P: d.term(edge.Predicate), O: d.term(object)},
			Server:   d.serverName(edge.Server),
			HandOver: edge.Kind == protocol.EventHandOver,
			FromLeaf: int(edge.Leaf),
			ToLeaf:   int(edge.Detail),
			Numbers:  [2]uint32{uint32(subject), uint32(object)},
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
		d.remember(term, d.terms.Shared(ref))
	}
	return *term
}

func (d *delivery) remember(place *rdf.Term, term rdf.Term) {
	if *place == "" {
		*place = term
		d.meter.Keep(len(term) + bytesPerName)
	}
}

func (d *delivery) serverName(server refs.Ref) string {
	name := d.servers.At(server)
	if *name == "" && server != 0 {
		*name = d.terms.Text(server)
	}
	return *name
}
