package result

import (
	"sync"

	"pets/internal/rdf"
)

// Part is many findings of one walk at once: edges, then matches, then ends. Its
// edges name their terms by number, so a sink works out only once what each looks like.
type Part struct {
	// First is set if the numbers of any earlier parts no longer hold.
	First bool
	// Terms are those that no edge has used before. All their numbers are below Limit.
	Terms   []Numbered
	Limit   int
	Edges   []NumberedEdge
	Matches []Numbered
	Ends    []HomedEnd
}

// Numbered is a term, and the number that it has if an edge uses it.
type Numbered struct {
	Term   rdf.Term
	Number uint32
}

// NumberedEdge is an Edge. Its server is a plain literal.
type NumberedEdge struct {
	S, P, O, Server  uint32
	FromLeaf, ToLeaf uint16
	HandOver         bool
}

// HomedEnd is what Sink.End takes.
type HomedEnd struct {
	Node rdf.Term
	Home string
}

// PartSink is a Sink that can take whole parts.
type PartSink interface {
	// Part takes over a part, and releases it when done.
	Part(part *Part)
}

var parts = sync.Pool{New: func() any { return new(Part) }}

// NewPart returns an empty part.
func NewPart() *Part { return parts.Get().(*Part) }

// Release lends the part's memory to the next.
func (p *Part) Release() {
	clear(p.Terms)
	clear(p.Matches)
	clear(p.Ends)
	*p = Part{Terms: p.Terms[:0], Edges: p.Edges[:0], Matches: p.Matches[:0], Ends: p.Ends[:0]}
	parts.Put(p)
}

// ByParts returns a sink as one that takes parts.
func ByParts(sink Sink) PartSink {
	if whole, takesParts := sink.(PartSink); takesParts {
		return whole
	}
	return &unpacker{sink: sink}
}

// unpacker passes on the findings of each part one by one.
type unpacker struct {
	sink       Sink
	terms      []rdf.Term // by number
	server     rdf.Term
	serverName string
}

func (u *unpacker) Part(part *Part) {
	defer part.Release()
	if len(part.Terms) > 0 && part.Limit > len(u.terms) {
		u.terms = append(u.terms, make([]rdf.Term, max(part.Limit-len(u.terms), len(u.terms)))...)
	}
	for _, term := range part.Terms {
		u.terms[term.Number] = term.Term
	}
	for _, edge := range part.Edges {
		if server := u.terms[edge.Server]; server != u.server {
			u.server, u.serverName = server, server.Value()
		}
		u.sink.Edge(Edge{
			Triple: rdf.Triple{S: u.terms[edge.S], P: u.terms[edge.P], O: u.terms[edge.O]},
			Server: u.serverName, HandOver: edge.HandOver, FromLeaf: int(edge.FromLeaf), ToLeaf: int(edge.ToLeaf),
		})
	}
	for _, match := range part.Matches {
		u.sink.Match(match.Term)
	}
	for _, end := range part.Ends {
		u.sink.End(end.Node, end.Home)
	}
}
