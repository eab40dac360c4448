package expand

import (
	"pets/internal/evaltree"
	"pets/internal/walk/protocol"
	"pets/internal/walk/refs"
)

// tracer reports edges, each when it is known whether its object is false.
type tracer struct {
	*edgeBuffers
	path   *evaltree.Path
	terms  *refs.Terms
	ledger *Ledger
	alone  bool // no node is false
}

type edgeBuffers struct {
	// held edges wait a round, which mostly finds out about their objects in passing.
	held, spare []protocol.Event
}

// trace takes an edge by a leaf, which reaches the other node by the same leaf unless it is a hidden stretch.
func (t *tracer) trace(node, predicate, other refs.Ref, leaf, lastLeaf int) {
	object := other
	if t.path.Steps[leaf].Backward {
		object = node
	}
	var edge *protocol.Event
	if t.alone || t.ledger.has(object, isInspected) {
		edge = t.ledger.next()
	} else {
		t.held = refs.Append(t.held, protocol.Event{})
		edge = &t.held[len(t.held)-1]
	}
	edge.Kind, edge.Node, edge.Predicate, edge.Other = t.kindOf(object), node, predicate, other
	edge.Server, edge.Leaf, edge.Detail = t.ledger.self, uint32(leaf), uint32(lastLeaf)
}

func (t *tracer) kindOf(object refs.Ref) protocol.EventKind {
	if !t.alone && t.ledger.has(object, isFalse) {
		return protocol.EventHandOver
	}
	return protocol.EventEdge
}

func (t *tracer) takeHeld() []protocol.Event {
	held := t.held
	t.held, t.spare = t.spare[:0], held
	return held
}

// uninspected lists the objects of edges that may yet turn out to be false.
func (t *tracer) uninspected(edges []protocol.Event) (objects []State) {
	if t.alone {
		return nil
	}
	for i := range edges {
		if _, object := edges[i].Ends(t.path); !t.ledger.has(object, isInspected|isListed) && t.ledger.mark(object, isListed) && t.terms.Local(object).IsIRI() {
			objects = refs.Append(objects, State{Node: object})
		}
	}
	return objects
}

func (t *tracer) release(edges []protocol.Event) {
	for i := range edges {
		_, object := edges[i].Ends(t.path)
		edge := t.ledger.next()
		*edge = edges[i]
		edge.Kind = t.kindOf(object)
	}
}
