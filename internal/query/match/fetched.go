package match

import (
	"pets/internal/base/budget"
	"pets/internal/rdf"
	"pets/internal/walk/result"
)

// fetched is the sink of the walk. Problems and warnings pass straight through.
type fetched struct {
	result.Sink
	meter     *budget.Meter
	plan      *fetchPlan
	ttl       int
	starts    []rdf.Term
	edges     []edge
	stretches []stretch
}

func (f *fetched) Match(rdf.Term) {}

func (f *fetched) End(rdf.Term, string) {}

func (f *fetched) Problem(problem result.Problem) {
	if problem.Kind == result.ProblemTTL && f.plan.readsProperties {
		problem.Message = result.TTLMessage(f.ttl) // the walk had one more, for the properties
	}
	f.Sink.Problem(problem)
}

func (f *fetched) Edge(e edge) {
	f.meter.Keep(bytesPerEdge)
	if e.P != rdf.HiddenPath {
		f.edges = append(f.edges, e)
		return
	}
	leaves := f.plan.leaves
	if max(e.FromLeaf, e.ToLeaf) >= len(leaves) || leaves[e.FromLeaf] == 0 || leaves[e.ToLeaf] == 0 {
		return
	}
	s := stretch{Triple: e.Triple, from: e.S, to: e.O, enter: leaves[e.FromLeaf], leave: leaves[e.ToLeaf]}
	if f.plan.path.Steps[e.FromLeaf].Backward != f.plan.backward {
		s.from, s.to = s.to, s.from
	}
	if f.plan.backward {
		s.enter, s.leave = s.leave, s.enter
	}
	f.edges, f.stretches = append(f.edges, e), append(f.stretches, s)
}
