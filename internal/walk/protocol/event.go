package protocol

import (
	"slices"

	"pets/internal/evaltree"
	"pets/internal/rdf"
	"pets/internal/walk/refs"
)

// Report is a part of the answer to a batch.
type Report struct {
	// Terms are those that the answer has not used before. They take the next
	// numbers, counting from 1.
	Terms  []rdf.Term
	Hints  []refs.Hint // one for each term, or none
	Events []Event
}

// Term returns one of the terms, with its hint.
func (r *Report) Term(i int) (rdf.Term, refs.Hint) {
	if len(r.Hints) == 0 {
		return r.Terms[i], refs.Hint{}
	}
	return r.Terms[i], r.Hints[i]
}

// Clone returns a report that may be kept.
func (r *Report) Clone() Report {
	return Report{Terms: slices.Clone(r.Terms), Hints: slices.Clone(r.Hints), Events: slices.Clone(r.Events)}
}

// Event is something that a run found. Names of servers and messages are terms
// too, plain literals, so that each is sent once.
type Event struct {
	Kind                           EventKind
	Node, Predicate, Other, Server refs.Ref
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
	// Server is set if it is the home that a pointer led to.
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
	// EventProblem: Predicate holds its code and fields, and Other words them.
	// Leaf numbers its kind, and Detail holds problem flags.
	EventProblem
	// EventWarning: Predicate and Other are as for a problem.
	EventWarning
	// EventKnown: a server's data has the sought Node; as a subject if Detail is 1.
	EventKnown
	// EventNear: Node is a name like the one that was sought.
	EventNear
	// EventFact: the test numbered Detail holds at Node.
	EventFact
	// EventRecords: Other spells some timing.Records of Node; those of a server behind if Detail is 1. Leaf tags their author.
	// Only a job in time has this kind, and the next.
	EventRecords
	// EventHeld: Predicate spells the timing.Link of the edge that led from Node to Other.
	EventHeld
	// EventAnswer: Other is the text that answers a batch's Question.
	EventAnswer
)

// Ends returns the subject and object of an edge event.
func (e *Event) Ends(path *evaltree.Path) (subject, object refs.Ref) {
	if path.Steps[e.Leaf].Backward {
		return e.Other, e.Node
	}
	return e.Node, e.Other
}
