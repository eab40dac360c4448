package expand

import "pets/internal/base/budget"

// arcsPerCharge is the most work between two looks at the budget, but for one node's.
const arcsPerCharge = 8192

// Sizes in memory. That of a state allows for its list to grow.
const (
	bytesPerArc   = 24
	bytesPerEvent = 28
	bytesPerState = 32
	bytesPerLeaf  = 512
	// bytesPerFollowed is what following an arc adds, if it leads to a new node.
	bytesPerFollowed = 256
)

// gauge keeps an expander's memory on the query's budget. It adds up sizes now and
// then, so that the work for an edge has no share in that.
type gauge struct {
	meter *budget.Meter
	bytes int // at the last measure
	// Since then: the arcs followed, and the counts of terms and states.
	arcs, terms, states int
}

// Charge pays for what other servers' answers and tasks have added.
func (e *Expander) Charge() { e.charge(0) }

// charge pays for some arcs too. Many are paid for ahead, since one node may have them all.
func (e *Expander) charge(arcs int) {
	g := &e.gauge
	g.arcs += arcs
	// A measure costs a step for each leaf.
	if g.arcs+e.terms.Len()-g.terms+e.visited.count-g.states > 256+len(e.plan.steps)/4 {
		e.measure()
	}
	if arcs >= 2*arcsPerCharge {
		g.meter.Hold(g.bytes + arcs*bytesPerFollowed)
	}
}

func (e *Expander) measure() {
	g := &e.gauge
	g.arcs, g.terms, g.states = 0, e.terms.Len(), e.visited.count
	g.bytes = e.Bytes() + len(e.fetcher.arcs)*bytesPerArc + 2*(len(e.tracer.held)+len(e.tracer.spare))*bytesPerEvent
	g.meter.Hold(g.bytes)
}

// Bytes estimates the memory that the expander keeps between rounds, with its terms.
func (e *Expander) Bytes() int {
	waiting := e.states.count + e.steps.count + len(e.onward) + len(e.undecided) + len(e.cuts.pending) + len(e.cuts.hidden)
	bytes := e.terms.Bytes() + e.ledger.flags.Bytes() + e.ledger.hidden.bytes() + cap(e.ledger.unsettled)*4 + waiting*bytesPerState + e.clock.bytes()
	for leaf := range e.plan.steps {
		bytes += bytesPerLeaf + e.visited.reached[leaf].bytes() + e.visited.pointed[leaf].bytes() + e.visited.taken[leaf].bytes()
	}
	return bytes
}
