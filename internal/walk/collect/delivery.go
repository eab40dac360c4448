package collect

import (
	"pets/internal/base/budget"
	"pets/internal/rdf"
	"pets/internal/walk/protocol"
	"pets/internal/walk/refs"
	"pets/internal/walk/result"
)

// partSize is the most edges, matches or ends that wait to go to the sink.
const partSize = 1024

// bytesPerName is what a sink may keep of a node besides its text.
const bytesPerName = 24

// delivery hands findings to a sink, each once and many at a time.
type delivery struct {
	options    Options
	terms      *refs.Terms
	sink       result.Sink
	parts      result.PartSink // the same sink
	meter      *budget.Meter
	hiddenPath refs.Ref

	nodes refs.Array[resultFlags]
	seen  edgeSet
	paid  int // for those two

	part    *result.Part // nil while nothing waits
	begun   bool
	unspelt []refs.Ref // the part's terms
	matches []refs.Ref
	names   []rdf.Term // a buffer
	servers refs.Table[string]
}

// cover makes room for what is known of each term so far.
func (d *delivery) cover() { d.nodes.Cover(d.terms.Len()) }

func (d *delivery) filling() *result.Part {
	if d.part == nil {
		d.part = result.NewPart()
	}
	return d.part
}

func (d *delivery) addMatch(node refs.Ref) {
	if d.matches = refs.Append(d.matches, node); len(d.matches) == partSize {
		d.deliver()
	}
}

func (d *delivery) addEdge(edge *protocol.Event) {
	key := d.keyOf(edge)
	if !d.seen.add(key, len(d.nodes)) {
		return
	}
	if nodes := d.nodes; nodes[key.subject]&nodes[key.predicate]&nodes[key.object]&nodes[edge.Server]&isSpelt == 0 {
		for _, term := range [...]refs.Ref{key.subject, key.predicate, key.object, edge.Server} {
			if nodes[term]&isSpelt == 0 {
				nodes[term] |= isSpelt
				d.unspelt = refs.Append(d.unspelt, term)
			}
		}
	}
	part := d.filling()
	part.Edges = append(part.Edges, result.NumberedEdge{})
	added := &part.Edges[len(part.Edges)-1]
	added.S, added.P, added.O, added.Server = uint32(key.subject), uint32(key.predicate), uint32(key.object), uint32(edge.Server)
	added.FromLeaf, added.ToLeaf, added.HandOver = uint16(edge.Leaf), uint16(edge.Detail), edge.Kind == protocol.EventHandOver
	if len(part.Edges) == partSize {
		d.deliver()
	}
}

func (d *delivery) addEnd(node, home refs.Ref) {
	part := d.filling()
	if part.Ends = append(part.Ends, result.HomedEnd{Node: d.terms.Shared(node), Home: d.serverName(home)}); len(part.Ends) == partSize {
		d.deliver()
	}
}

// deliver passes on all that waits, each match after the edge that led to it.
func (d *delivery) deliver() {
	if d.part == nil && len(d.matches) == 0 {
		return
	}
	part := d.filling()
	part.First, part.Limit = !d.begun, len(d.nodes)
	part.Terms, part.Matches = d.appendSpelt(part.Terms, d.unspelt), d.appendSpelt(part.Matches, d.matches)
	d.part, d.begun, d.unspelt, d.matches = nil, true, d.unspelt[:0], d.matches[:0]
	bytes := d.nodes.Bytes() + d.seen.bytes()
	d.meter.Keep(bytes - d.paid)
	d.paid = bytes
	d.parts.Part(part)
}

func (d *delivery) appendSpelt(list []result.Numbered, numbers []refs.Ref) []result.Numbered {
	d.names = d.terms.AppendShared(d.names[:0], numbers)
	bytes := 0
	for i, name := range d.names {
		list, bytes = append(list, result.Numbered{Term: name, Number: uint32(numbers[i])}), bytes+len(name)+bytesPerName
	}
	d.meter.Keep(bytes)
	return list
}

func (d *delivery) keyOf(edge *protocol.Event) edgeKey {
	key := edgeKey{subject: edge.Node, predicate: edge.Predicate, object: edge.Other}
	if d.options.Path.Steps[edge.Leaf].Backward {
		key.subject, key.object = key.object, key.subject
	}
	if d.options.EachLeaf && edge.Predicate == d.hiddenPath {
		key.leaves = edge.Leaf<<16 | edge.Detail
	}
	return key
}

func (d *delivery) serverName(server refs.Ref) string {
	name := d.servers.At(server)
	if *name == "" && server != 0 {
		*name = d.terms.Text(server)
	}
	return *name
}
