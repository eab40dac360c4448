package protocol

import (
	"errors"
	"fmt"

	"pets/internal/evaltree"
)

// Checker holds one peer's answer to the rules, so that the run can trust it.
type Checker struct {
	path     *evaltree.Path
	initials []byte // the first byte of each term, which tells its kind
}

// NewChecker returns the checker of one answer.
func NewChecker(path *evaltree.Path) *Checker { return &Checker{path: path, initials: []byte{0}} }

// Check takes the reports of the answer in their order.
func (c *Checker) Check(report Report) error {
	for _, term := range report.Terms {
		c.initials = append(c.initials, term[0])
	}
	for _, event := range report.Events {
		if int(max(event.Node, event.Predicate, event.Other, event.Server)) >= len(c.initials) {
			return errors.New("an event uses a term that was never sent")
		}
		if !c.isWellFormed(event) {
			return fmt.Errorf("an event of kind %d is malformed", event.Kind)
		}
	}
	return nil
}

func (c *Checker) isWellFormed(e Event) bool {
	leaves := uint32(len(c.path.Steps))
	switch e.Kind {
	case EventEdge, EventHandOver:
		if e.Leaf == 0 || max(e.Leaf, e.Detail) >= leaves || min(e.Node, e.Other, e.Server) == 0 {
			return false
		}
		subject, _ := e.Ends(c.path)
		return c.initials[e.Predicate] == '<' && c.initials[subject] != '"'
	case EventCut:
		return min(e.Node, e.Server) != 0
	case EventVerdict:
		return e.Node != 0 && max(e.Leaf, e.Detail) < leaves
	case EventProblem:
		return min(e.Node, e.Other, e.Server) != 0 && int(e.Leaf) < len(problemKinds)
	case EventWarning:
		return e.Other != 0
	case EventRecords:
		return e.Node != 0 && c.initials[e.Other] == '"'
	case EventAnswer:
		return c.initials[e.Other] == '"'
	case EventHeld:
		return min(e.Node, e.Other) != 0 && c.initials[e.Predicate] == '"'
	case EventMatch, EventDeadEnd, EventTook, EventKnown, EventNear, EventFact:
		return e.Node != 0
	default:
		return false
	}
}
