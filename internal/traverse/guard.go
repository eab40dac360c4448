package traverse

import (
	"pets/internal/evaltree"
	"pets/internal/result"
	"pets/internal/source"
)

// judgeHere judges the filters, & and ^ at a node that this server is home to.
func (r *run) judgeHere(s state, position *positionPlan, arcs []source.Arc) {
	r.pursue(s, position, position.Judge(func(test int) evaltree.Truth { return r.test(s.node, test, arcs) }))
}

func (r *run) test(node Ref, number int, arcs []source.Arc) evaltree.Truth {
	test := r.path.Tests[number]
	if test.OfFilter && r.has(node, isHidden) {
		r.ownProblem(node, result.ProblemDenied, 0, "a filter cannot be put to a private node")
		return evaltree.Unknown
	}
	for _, arc := range arcs {
		if r.plan.tests[number].holds(arc.Predicate) && (!test.OfFilter || !r.veil.hidesArc(arc)) &&
			test.Comparison.Accepts(r.terms.reader.Term(arc.Other)) {
			return evaltree.Yes
		}
	}
	return evaltree.No
}

func (r *run) pursue(s state, position *positionPlan, outlook evaltree.Outlook) {
	if outlook.Match {
		r.match(s.node)
		r.reportVerdict(s.node, position, 0)
	}
	for _, leaf := range outlook.Next {
		r.startStep(s.taking(leaf))
		r.reportVerdict(s.node, position, leaf)
	}
}

func (r *run) reportVerdict(node Ref, position *positionPlan, leaf int) {
	if r.job.Prune && !r.has(node, isHidden) {
		r.out.emit(Event{Kind: EventVerdict, Node: node, Leaf: uint32(position.Leaf), Detail: uint32(leaf)})
	}
}
