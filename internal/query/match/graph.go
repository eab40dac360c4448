package match

import (
	"cmp"
	"slices"

	"pets/internal/base/budget"
	"pets/internal/query/fetched"
	"pets/internal/rdf"
)

// nodeID and edgeID follow the order of terms, so that ties between routes are
// broken the same way however the walk's results arrived.
type (
	nodeID = fetched.ID
	edgeID int32
)

const anyNode nodeID = -1

// graph is what the walk fetched, as moves that the pattern's steps can make.
type graph struct {
	*fetched.Graph
	edges   []fetched.Arc // by edgeID, each once and in its stored direction
	out, in [][]move      // by node
}

// move crosses an edge. It enters and leaves by the same leaf, unless the edge
// stands for a hidden stretch of several steps.
type move struct {
	from, to     nodeID
	edge         edgeID
	enter, leave int32
}

// compare brings together the moves from one node that differ only in their leaves.
func (m move) compare(other move) int {
	return cmp.Or(cmp.Compare(m.to, other.to), cmp.Compare(m.edge, other.edge))
}

// newGraph returns nil if the query is stopped first.
func newGraph(q *Query, found *fetched.Graph, limits *limiter) *graph {
	if !found.SortTerms() {
		return nil
	}
	found.Finish()
	g := &graph{Graph: found, out: make([][]move, len(found.Terms)), in: make([][]move, len(found.Terms))}
	limits.meter.Keep(len(g.Terms)*bytesPerNode + len(g.Out.Arcs)*bytesPerEdge)
	hiddenEdges, hiddenMoves := g.hidden(q.fetch)
	g.edges = slices.Concat(g.Out.Arcs, hiddenEdges)
	budget.Sort(limits.meter, g.edges, func(a, b fetched.Arc) int {
		return cmp.Or(byTriple(a, b), cmp.Compare(g.Servers[a.Server], g.Servers[b.Server]))
	})
	g.edges = slices.CompactFunc(g.edges, func(a, b fetched.Arc) bool { return byTriple(a, b) == 0 })

	leaves := map[fetched.ID][]int32{} // by predicate
	for i := 0; i < len(g.edges) && limits.unlimitedWork(1); i++ {
		e := g.edges[i]
		if _, known := leaves[e.Predicate]; !known {
			leaves[e.Predicate] = q.leavesTaking(g.Terms[e.Predicate])
		}
		for _, leaf := range leaves[e.Predicate] {
			m := move{from: e.From, to: e.To, edge: edgeID(i), enter: leaf, leave: leaf}
			if q.steps[leaf].Backward {
				m.from, m.to = m.to, m.from
			}
			g.add(m, limits)
		}
	}
	for i, m := range hiddenMoves {
		place, _ := slices.BinarySearchFunc(g.edges, hiddenEdges[i], byTriple)
		m.edge = edgeID(place)
		g.add(m, limits)
	}
	return g
}

func byTriple(a, b fetched.Arc) int {
	return cmp.Or(cmp.Compare(a.From, b.From), cmp.Compare(a.Predicate, b.Predicate), cmp.Compare(a.To, b.To))
}

// hidden returns the hidden stretches that lie along the pattern, each with the move that crosses it.
func (g *graph) hidden(plan fetchPlan) (edges []fetched.Arc, moves []move) {
	for _, stretches := range g.Stretches {
		for _, s := range stretches {
			if s.First.Leaf == 0 || s.Last.Leaf == 0 {
				continue
			}
			m := move{from: s.From, to: s.To, enter: int32(s.First.Leaf), leave: int32(s.Last.Leaf)}
			if plan.backward {
				m = move{from: m.to, to: m.from, enter: m.leave, leave: m.enter}
			}
			if s.Backward {
				s.Arc = s.Reversed()
			}
			edges, moves = append(edges, s.Arc), append(moves, m)
		}
	}
	return edges, moves
}

func (q *Query) leavesTaking(predicate rdf.Term) (leaves []int32) {
	if predicate == rdf.HiddenPath {
		return nil
	}
	for leaf, step := range q.steps {
		if step.Negated && !slices.Contains(step.Excluded(), predicate) || !step.Negated && slices.Contains(step.Predicates, predicate) {
			leaves = append(leaves, int32(leaf))
		}
	}
	return leaves
}

func (g *graph) add(m move, limits *limiter) {
	if limits.move() {
		g.out[m.from] = append(g.out[m.from], m)
		g.in[m.to] = append(g.in[m.to], m)
	}
}

// known returns the IDs of those terms that the graph has, in order.
func (g *graph) known(terms ...rdf.Term) (ids []nodeID) {
	for _, term := range terms {
		if id := g.ID(term); id != 0 {
			ids = append(ids, id)
		}
	}
	slices.Sort(ids)
	return slices.Compact(ids)
}

// everyNode includes the predicates, from which no move leads.
func (g *graph) everyNode() []nodeID {
	ids := make([]nodeID, len(g.Terms)-1)
	for i := range ids {
		ids[i] = nodeID(i + 1)
	}
	return ids
}

func (g *graph) hasEdgeAt(node rdf.Term) bool {
	id := g.ID(node)
	return slices.ContainsFunc(g.edges, func(e fetched.Arc) bool { return e.From == id || e.To == id })
}
