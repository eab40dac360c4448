package expand

import (
	"pets/internal/evaltree"
	"pets/internal/protocol"
	"pets/internal/refs"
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

func (t *tracer) trace(edge protocol.Event) {
	edge.Kind, edge.Server = protocol.EventEdge, t.ledger.self
	if _, object := edge.Ends(t.path); t.alone || t.ledger.has(object, isInspected) {
		t.emit(edge, object)
	} else {
		t.held = refs.Append(t.held, edge)
	}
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
	for _, edge := range edges {
		if _, object := edge.Ends(t.path); !t.ledger.has(object, isInspected) && t.ledger.mark(object, isListed) && t.terms.Local(object).IsIRI() {
			objects = append(objects, State{Node: object})
		}
	}
	return objects
}

func (t *tracer) release(edges []protocol.Event) {
	for _, edge := range edges {
		_, object := edge.Ends(t.path)
		t.emit(edge, object)
	}
}

func (t *tracer) emit(edge protocol.Event, object refs.Ref) {
	if !t.alone && t.ledger.has(object, isFalse) {
		edge.Kind = protocol.EventHandOver
	}
	t.ledger.Emit(edge)
}
