package fetched

import (
	"cmp"
	"slices"

	"pets/internal/base/budget"
	"pets/internal/rdf"
	"pets/internal/walk/refs"
	"pets/internal/walk/result"
)

// ID numbers a term in one graph. The zero ID is any term that the graph lacks, and has no edges.
type ID int32

// Arc is an edge as seen from one of its ends.
type Arc struct {
	From, Predicate, To ID
	Server              int32 // an index of Graph.Servers
	HandOver            bool
}

// Reversed returns the same edge as seen from its other end.
func (a Arc) Reversed() Arc {
	a.From, a.To = a.To, a.From
	return a
}

// Stretch is a hidden path, in the direction in which the walk crossed it.
type Stretch struct {
	Arc
	Backward    bool   // against the direction of its edge
	First, Last Origin // of its steps
}

// Graph takes a walk's edges. It can be read once Finish has been called, by one goroutine at a time.
type Graph struct {
	Terms     []rdf.Term // by ID
	Servers   []string
	Out, In   Index // without the hidden paths; In is there only if the plan has a backward step
	Stretches map[ID][]Stretch

	plan  Plan
	meter *budget.Meter
	// ids are by a term's number among the names. They are the same until terms are sorted or renamed.
	names  rdf.Dictionary
	ids    []ID
	asked  rdf.Term // the last, since a node is mostly asked about several times in a row
	answer ID
	arcs   []Arc
	last   Arc // edges come in runs that share terms, which spares look-ups
}

// What a graph keeps, with its indexes and the room to grow.
const (
	bytesPerArc  = 96
	bytesPerTerm = 128
)

// NewGraph returns an empty graph, whose memory the meter pays for.
func NewGraph(plan Plan, meter *budget.Meter) *Graph {
	return &Graph{
		Terms: []rdf.Term{""}, Servers: []string{""}, Stretches: map[ID][]Stretch{},
		plan: plan, meter: meter,
	}
}

// ID returns a term's number.
func (g *Graph) ID(term rdf.Term) ID {
	if term != g.asked {
		g.asked, g.answer = term, 0
		if name, known := g.names.Find(term); known {
			g.answer = g.ids[name]
		}
	}
	return g.answer
}

func (g *Graph) setID(term rdf.Term, id ID) {
	g.ids[g.names.ID(term)], g.asked, g.answer = id, term, id
}

// Add numbers a node that may have no edge.
func (g *Graph) Add(node rdf.Term) ID { return g.number(node, 0) }

func (g *Graph) number(term rdf.Term, likely ID) ID {
	if g.Terms[likely] == term {
		return likely
	} else if term == "" {
		return 0
	}
	name := g.names.ID(term)
	if int(name) == len(g.ids) {
		g.meter.Keep(bytesPerTerm + len(term))
		g.ids, g.Terms = refs.Append(g.ids, ID(len(g.Terms))), refs.Append(g.Terms, term)
		g.asked, g.answer = term, g.ids[name]
	}
	return g.ids[name]
}

// Edge takes an edge of the walk, as a result.Sink does.
func (g *Graph) Edge(edge result.Edge) {
	a := Arc{g.number(edge.S, g.last.From), g.number(edge.P, g.last.Predicate), g.number(edge.O, g.last.To), g.last.Server, edge.HandOver}
	if g.Servers[a.Server] != edge.Server {
		if a.Server = int32(slices.Index(g.Servers, edge.Server)); a.Server < 0 {
			a.Server, g.Servers = int32(len(g.Servers)), append(g.Servers, edge.Server)
		}
	}
	g.last = a
	g.meter.Keep(bytesPerArc)
	origins := g.plan.Origins
	if edge.P != rdf.HiddenPath || max(edge.FromLeaf, edge.ToLeaf) >= len(origins) {
		g.arcs = refs.Append(g.arcs, a)
		return
	}
	s := Stretch{a, g.plan.Path.Steps[edge.FromLeaf].Backward, origins[edge.FromLeaf], origins[edge.ToLeaf]}
	if s.Backward {
		s.Arc = a.Reversed()
	}
	g.Stretches[s.From] = append(g.Stretches[s.From], s)
}

// EdgeOf spells out an arc that is in its stored direction.
func (g *Graph) EdgeOf(a Arc) result.Edge {
	triple := rdf.Triple{S: g.Terms[a.From], P: g.Terms[a.Predicate], O: g.Terms[a.To]}
	return result.Edge{Triple: triple, Server: g.Servers[a.Server], HandOver: a.HandOver}
}

// SortTerms makes IDs follow the order of terms and not that of their arrival. It must
// come before Finish. It reports false, and leaves the graph useless, if the meter is spent.
func (g *Graph) SortTerms() bool {
	if !budget.Sort(g.meter, g.Terms, cmp.Compare) {
		return false
	}
	sorted := make([]ID, len(g.Terms))
	for id, term := range g.Terms {
		if term != "" {
			sorted[g.ID(term)] = ID(id)
			g.setID(term, ID(id))
		}
	}
	renumber := func(a *Arc) { a.From, a.Predicate, a.To = sorted[a.From], sorted[a.Predicate], sorted[a.To] }
	for i := range g.arcs {
		renumber(&g.arcs[i])
	}
	stretches := make(map[ID][]Stretch, len(g.Stretches))
	for from, list := range g.Stretches {
		for i := range list {
			renumber(&list[i].Arc)
		}
		stretches[sorted[from]] = list
	}
	g.Stretches = stretches
	return true
}
