package match

import (
	"cmp"
	"slices"

	"pets/internal/base/budget"
	"pets/internal/evaltree"
	"pets/internal/rdf"
	"pets/internal/walk/result"
)

// nodeID and edgeID follow the order of terms, so that ties between routes are
// broken the same way however the walk's results arrived.
type (
	nodeID int32
	edgeID int32
)

const anyNode nodeID = -1

type edge = result.Edge

// graph is what the walk fetched, as moves that the pattern's steps can make.
type graph struct {
	nodes   []rdf.Term
	ids     map[rdf.Term]nodeID
	edges   []edge
	out, in [][]move // by node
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

// stretch is a hidden edge, in the direction in which the pattern crosses it.
type stretch struct {
	rdf.Triple
	from, to     rdf.Term
	enter, leave int
}

// newGraph returns nil if the query is stopped first.
func newGraph(steps []evaltree.Step, found *fetched, spend *allowance) *graph {
	g := &graph{edges: found.edges}
	budget.Sort(spend.meter, g.edges, func(a, b edge) int { return cmp.Or(a.Compare(b.Triple), cmp.Compare(a.Server, b.Server)) })
	g.edges = slices.CompactFunc(g.edges, func(a, b edge) bool { return a.Triple == b.Triple })
	if g.number(slices.Clone(found.starts), spend.meter); !spend.heed(0) {
		return nil
	}

	leaves := leavesByPredicate{steps: steps, known: map[rdf.Term][]int32{}}
	for i, e := range g.edges {
		if !spend.heed(1) {
			return g
		}
		s, o := g.ids[e.S], g.ids[e.O]
		for _, leaf := range leaves.taking(e.P) {
			if steps[leaf].Backward {
				g.add(move{from: o, to: s, edge: edgeID(i), enter: leaf, leave: leaf}, spend)
			} else {
				g.add(move{from: s, to: o, edge: edgeID(i), enter: leaf, leave: leaf}, spend)
			}
		}
	}
	for _, s := range found.stretches {
		i, _ := slices.BinarySearchFunc(g.edges, s.Triple, edge.Compare)
		g.add(move{from: g.ids[s.from], to: g.ids[s.to], edge: edgeID(i), enter: int32(s.enter), leave: int32(s.leave)}, spend)
	}
	return g
}

// number gives IDs to the edges' ends, and to some nodes that may have no edge.
func (g *graph) number(nodes []rdf.Term, meter *budget.Meter) {
	for _, e := range g.edges {
		nodes = append(nodes, e.S, e.O)
	}
	if !budget.Sort(meter, nodes, cmp.Compare) {
		return
	}
	g.nodes = slices.Compact(nodes)
	meter.Keep(len(g.nodes) * bytesPerNode)
	g.ids = make(map[rdf.Term]nodeID, len(g.nodes))
	for i, node := range g.nodes {
		g.ids[node] = nodeID(i)
	}
	g.out, g.in = make([][]move, len(g.nodes)), make([][]move, len(g.nodes))
}

func (g *graph) add(m move, spend *allowance) {
	if spend.move() {
		g.out[m.from] = append(g.out[m.from], m)
		g.in[m.to] = append(g.in[m.to], m)
	}
}

func (g *graph) edgesOf(subject, predicate rdf.Term) []edge {
	from, _ := slices.BinarySearchFunc(g.edges, rdf.Triple{S: subject, P: predicate}, edge.Compare)
	to := from
	for to < len(g.edges) && g.edges[to].S == subject && g.edges[to].P == predicate {
		to++
	}
	return g.edges[from:to]
}

// known returns the IDs of those terms that the graph has, in order.
func (g *graph) known(terms ...rdf.Term) (ids []nodeID) {
	for _, term := range terms {
		if id, found := g.ids[term]; found {
			ids = append(ids, id)
		}
	}
	slices.Sort(ids)
	return slices.Compact(ids)
}

func (g *graph) everyNode() []nodeID {
	ids := make([]nodeID, len(g.nodes))
	for i := range ids {
		ids[i] = nodeID(i)
	}
	return ids
}

type leavesByPredicate struct {
	steps []evaltree.Step
	known map[rdf.Term][]int32
}

func (l leavesByPredicate) taking(predicate rdf.Term) []int32 {
	leaves, known := l.known[predicate]
	if known || predicate == rdf.HiddenPath {
		return leaves
	}
	for leaf, step := range l.steps {
		if step.Negated && !slices.Contains(step.Excluded(), predicate) || !step.Negated && slices.Contains(step.Predicates, predicate) {
			leaves = append(leaves, int32(leaf))
		}
	}
	l.known[predicate] = leaves
	return leaves
}
