package collect

import (
	"pets/internal/rdf"
	"pets/internal/walk/protocol"
	"pets/internal/walk/refs"
)

// attemptState is what a later attempt finds out afresh.
type attemptState struct {
	deadEnds  []refs.Ref
	homes     refs.Table[refs.Ref] // of dead ends
	unsure    []refs.Ref           // starts that could not be judged, and so are no ends
	cuts      []protocol.Event
	took      []protocol.Event
	passing   []protocol.Event
	unfound   []protocol.Event
	flags     uint32            // of all problems
	described map[refs.Ref]bool // for each sought start that a server knows
	near      []rdf.Term
}

// BeginAttempt forgets what the next attempt will find out afresh.
func (c *Collector) BeginAttempt() { c.attemptState = attemptState{} }

// WasCut reports whether the TTL stopped this attempt anywhere.
func (a *attemptState) WasCut() bool { return len(a.cuts) > 0 }

// LostResults reports whether a peer failed while it may have carried others' results.
func (a *attemptState) LostResults() bool { return a.flags&protocol.FlagLost != 0 }

// KnowsAStart reports whether any server has one of the sought starts.
func (a *attemptState) KnowsAStart() bool { return len(a.described) > 0 }

// Knows reports whether any server has a sought start.
func (a *attemptState) Knows(start refs.Ref) bool {
	_, isKnown := a.described[start]
	return isKnown
}

// IsDescribed reports whether any server has edges out of a sought start.
func (a *attemptState) IsDescribed(start refs.Ref) bool { return a.described[start] }

// Doubt reports whether a start's home may be a server that was not heard. Such
// a start cannot be judged, and so is no end.
func (c *Collector) Doubt(start refs.Ref) bool {
	c.endSearch()
	unheard := c.has(start, isTroubled) || c.flags&protocol.FlagVague != 0
	if unheard {
		c.unsure = append(c.unsure, start)
	}
	return unheard
}

// endSearch reports the servers that could not look for a start which no other has.
func (c *Collector) endSearch() {
	for _, problem := range c.unfound {
		if !c.described[problem.Node] {
			c.reportProblem(problem)
		}
	}
	c.unfound = nil
}
