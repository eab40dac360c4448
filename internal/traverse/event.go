package traverse

import (
	"errors"
	"fmt"

	"pets/internal/evaltree"
	"pets/internal/rdf"
)

// Ref numbers a term within one run, or within one answer. 0 is no term.
type Ref uint32

// Report is a part of the answer to a batch.
type Report struct {
	// Terms are those that the answer has not used before. They take the next
	// numbers, counting from 1.
	Terms  []rdf.Term
	Events []Event
}

// Event is something that a run found. Names of servers and messages are terms
// too, plain literals, so that each is sent once.
type Event struct {
	Kind                           EventKind
	Node, Predicate, Other, Server Ref
	Leaf, Detail                   uint32
}

// EventKind says what an event means, and which of its fields are set.
type EventKind uint8

// The kinds of event. Their numbers are part of the wire format.
const (
	// EventEdge: Server has an edge from Node over Predicate to Other, taken by
	// Leaf. Other was reached along the leaf Detail.
	EventEdge EventKind = iota + 1
	// EventHandOver is an EventEdge whose object is a false node.
	EventHandOver
	// EventMatch: Node satisfies the whole path.
	EventMatch
	// EventDeadEnd: a server is done with Node, and took no step from it.
	EventDeadEnd
	// EventCut: Server has a step from Node by Leaf, but no TTL left. Detail
	// tells apart the cuts inside a hidden stretch.
	EventCut
	// EventTook: that step was taken, which makes its cut good. With no Leaf
	// and no Detail, it says only that Node is no end.
	EventTook
	// EventVerdict: at Node, the guards after Leaf allow the leaf Detail, or for
	// 0 a match.
	EventVerdict
	// EventProblem: Other is the message, Leaf indexes problemKinds, and Detail
	// holds problem flags.
	EventProblem
	// EventWarning: Other is the message.
	EventWarning
	// EventKnown: a server's data has the sought Node; as a subject if Detail is 1.
	EventKnown
	// EventNear: Node is a name like the one that was sought.
	EventNear
	// EventFact: the test numbered Detail holds at Node.
	EventFact
)

var problemKinds = []ProblemKind{ProblemTTL, ProblemPeer, ProblemStore, ProblemLimit, ProblemDenied, ProblemUnsupported}

// Flags of an EventProblem.
const (
	// flagVague: nodes besides the named one may lack their steps.
	flagVague = 1 << iota
	// flagLost: results of healthy servers may be lost, so walk again.
	flagLost
	// flagPassing: forget the problem if the query is walked again.
	flagPassing
)

// renumbered returns the event with each of its terms passed through number.
func (e Event) renumbered(number func(Ref) Ref) Event {
	e.Node, e.Predicate, e.Other, e.Server = number(e.Node), number(e.Predicate), number(e.Other), number(e.Server)
	return e
}

// reportChecker holds one peer's answer to the rules, so that the run can trust it.
type reportChecker struct {
	path     *evaltree.Path
	initials []byte // the first byte of each term, which tells its kind
}

func (c *reportChecker) check(report Report) error {
	if c.initials == nil {
		c.initials = []byte{0}
	}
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

func (c *reportChecker) isWellFormed(e Event) bool {
	leaves := uint32(len(c.path.Steps))
	switch e.Kind {
	case EventEdge, EventHandOver:
		if e.Leaf == 0 || max(e.Leaf, e.Detail) >= leaves || min(e.Node, e.Other, e.Server) == 0 {
			return false
		}
		subject, _ := e.ends(c.path)
		return c.initials[e.Predicate] == '<' && c.initials[subject] != '"'
	case EventCut:
		return min(e.Node, e.Server) != 0
	case EventVerdict:
		return e.Node != 0 && max(e.Leaf, e.Detail) < leaves
	case EventProblem:
		return min(e.Node, e.Other, e.Server) != 0 && int(e.Leaf) < len(problemKinds)
	case EventWarning:
		return e.Other != 0
	case EventMatch, EventDeadEnd, EventTook, EventKnown, EventNear, EventFact:
		return e.Node != 0
	default:
		return false
	}
}

// ends returns the subject and object of an edge event.
func (e Event) ends(path *evaltree.Path) (subject, object Ref) {
	if path.Steps[e.Leaf].Backward {
		return e.Other, e.Node
	}
	return e.Node, e.Other
}
