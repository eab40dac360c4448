package walk

import (
	"pets/internal/evaltree"
	"pets/internal/walk/protocol"
	"pets/internal/walk/refs"
	"pets/internal/walk/result"
	"pets/internal/walk/view"
)

// stepChecker names the steps that a grant lacks. It goes by what is left of the path
// from each task, and never by the edges that the walk meets. A nil one has no grant.
type stepChecker struct {
	self  string
	grant *view.Grant
	job   protocol.Job // as it came
	path  *evaltree.Path
	terms *refs.Terms
	out   func() outlet // past any verdictFilter, since the steps are the caller's own words
	warn  func(result.Warning)

	after       map[int]bool // the leaves whose rest has been checked
	checked     map[protocol.Step]bool
	toldOfLapse bool
}

func (d *stepChecker) checkBatch(batch protocol.Batch) {
	if d == nil || batch.ForRecords {
		return
	}
	d.checkLapse()
	for _, task := range batch.Tasks {
		switch {
		case task.Kind == protocol.TaskSuggest:
		case (batch.Blind || batch.Probe || task.Kind == protocol.TaskSeek) && !d.grant.Holds(task.Node):
			// It was put to this server only in case it has the node.
		case batch.Probe:
			d.checkTests(task.Leaf)
		default:
			if task.Kind == protocol.TaskTake {
				d.check(d.path.Steps[task.Leaf])
			}
			d.checkAfter(task.Leaf)
		}
	}
}

func (d *stepChecker) checkAfter(leaf int) {
	if d == nil || d.after[leaf] {
		return
	}
	d.after[leaf] = true
	d.checkLapse()
	d.checkTests(leaf)
	for _, next := range d.path.After(leaf).Possible {
		d.check(d.path.Steps[next])
		d.checkAfter(next)
	}
}

func (d *stepChecker) checkTests(leaf int) {
	for _, test := range d.path.After(leaf).Tests {
		d.check(d.path.Tests[test].Step)
	}
}

func (d *stepChecker) check(leaf evaltree.Step) {
	if leaf.Negated {
		d.warn(result.Warning{Code: result.OnlyGrantedSteps, Server: d.self})
		return
	}
	step := protocol.Step{Predicate: leaf.Predicates[0], Backward: leaf.Backward}
	if d.checked[step] || d.job.IsGranted() && len(d.job.Steps.Allowed(leaf)) == 0 { // a server on the way has said so
		return
	}
	if d.checked[step] = true; len(d.grant.Steps.Allowed(leaf)) == 0 {
		d.deny(result.NotGranted, step.String())
	}
}

// checkLapse keeps a grant that has lost its data from passing for one with nothing to show.
func (d *stepChecker) checkLapse() {
	if d.grant.Lapsed && !d.toldOfLapse {
		d.toldOfLapse = true
		d.deny(result.GrantLapsed, "")
	}
}

func (d *stepChecker) deny(code result.Code, subject string) {
	problem := result.Denial(code, subject)
	problem.Server = d.self
	d.out().Emit(protocol.ProblemEvent(d.terms, problem, 0).At(d.terms.OfLocal(protocol.Nowhere)))
}
