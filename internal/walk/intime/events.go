package intime

import (
	"context"
	"slices"
	"strings"

	"pets/internal/rdf"
	"pets/internal/rdf/gs1"
	"pets/internal/walk/refs"
	"pets/internal/walk/timing"
)

// event is what the rule has read of one.
type event struct {
	at   timing.Span       // Always if it has no time
	kind timing.RecordKind // 0 for any other node
	read parts

	isDelivery bool
	// namesChild counts private ones too. A DELETE that names none takes out all.
	namesChild bool
	parents    []refs.Ref
	children   []child // those of its lists

	// Of the timeline of its container: its stays, and what last came of one. Most of its children share that.
	timeline *timeline
	stays    []timing.Stay
	last     passage
}

type child struct {
	node refs.Ref
	timing.Quantity
}

// parts of an event are read only once they are needed.
type parts uint8

const (
	parties parts = 1 << iota
	parents
	lists
)

func (e *event) isEvent() bool  { return e.kind != 0 }
func (e *event) isDelete() bool { return e.kind == timing.Unpacked }

// events reads the events of one server.
type events struct {
	reader
	known   refs.Array[*event] // nil until a node is read
	none    event
	unused  []event
	count   int
	entries refs.Table[child]
}

func (r *events) isRead(node refs.Ref) bool { return int(node) < len(r.known) && r.known[node] != nil }

// of returns no event for a node that is not read.
func (r *events) of(node refs.Ref) *event {
	if !r.isRead(node) {
		return &r.none
	}
	return r.known[node]
}

func (r *events) add(node refs.Ref) *event {
	if len(r.unused) == 0 {
		r.unused = make([]event, min(8+r.count, 256))
	}
	r.known[node], r.unused, r.count = &r.unused[0], r.unused[1:], r.count+1
	r.known[node].kind, r.known[node].at = timing.Packed, timing.Always
	return r.known[node]
}

// unread returns the events of which a part is not read yet, and takes it as read from now on.
func (r *events) unread(nodes []refs.Ref, part parts) (unread []refs.Ref) {
	for _, node := range nodes {
		if e := r.of(node); e.isEvent() && e.read&part == 0 {
			e.read |= part
			unread = refs.Append(unread, node)
		}
	}
	return unread
}

var observeAction = rdf.Text("OBSERVE")

// readTimes finds out which nodes are events. One with several times lies anywhere between them.
func (r *events) readTimes(ctx context.Context, nodes []refs.Ref) {
	seesDeletes := !r.withholds(unpackingSteps...)
	r.known.Cover(r.terms.Len())
	var unread []refs.Ref
	for _, node := range nodes {
		if r.known[node] == nil {
			r.known[node], unread = &r.none, refs.Append(unread, node)
		}
	}
	r.eachEnd(ctx, unread, out, []rdf.Term{rdf.EventTime, rdf.Action}, func(at int, predicate rdf.Term, other end) {
		if other.isPrivate {
			return
		}
		e, value := r.of(unread[at]), r.term(other)
		if !e.isEvent() {
			e = r.add(unread[at])
		}
		switch {
		case predicate == rdf.EventTime:
			if span, ok := timing.SpanOfTerm(value); ok && e.at != timing.Always {
				e.at = e.at.Hull(span)
			} else if ok {
				e.at = span
			}
		case value == deleteAction && seesDeletes:
			e.kind = timing.Unpacked
		case value == observeAction:
			e.kind = timing.Seen
		}
	})
}

// readParties finds out which events move goods between firms.
func (r *events) readParties(ctx context.Context, nodes []refs.Ref) {
	r.each(ctx, r.unread(nodes, parties), out, []rdf.Term{rdf.BizStep, rdf.Sender, rdf.Receiver}, func(node refs.Ref, predicate rdf.Term, other refs.Ref) {
		if predicate != rdf.BizStep || other == 0 || gs1.IsDeliveryStep(strings.TrimPrefix(r.terms.Local(other).LocalName(), "BizStep-")) {
			r.of(node).isDelivery = true
		}
	})
}

// readParents goes by the link where there is one: a DELETE has none.
func (r *events) readParents(ctx context.Context, nodes []refs.Ref) {
	var deletes, others []refs.Ref
	for _, node := range r.unread(nodes, parents) {
		if r.of(node).isDelete() {
			deletes = append(deletes, node)
		} else {
			others = append(others, node)
		}
	}
	add := func(node refs.Ref, _ rdf.Term, parent refs.Ref) {
		r.of(node).parents = append(r.of(node).parents, parent)
	}
	r.each(ctx, deletes, out, []rdf.Term{rdf.ParentID}, add)
	r.each(ctx, others, in, []rdf.Term{rdf.Contains}, add)
}

// readLists gives each event its children, each once and in order.
func (r *events) readLists(ctx context.Context, nodes []refs.Ref) {
	if r.withholds(unpackingSteps...) {
		return
	}
	nodes = r.unread(nodes, lists)
	var entries []edge
	r.each(ctx, nodes, out, []rdf.Term{rdf.ChildEPCs, rdf.ChildQuantityList}, func(node refs.Ref, predicate rdf.Term, other refs.Ref) {
		switch e := r.of(node); {
		case other == 0:
		case predicate == rdf.ChildEPCs:
			e.children = append(e.children, child{node: other})
		default:
			entries = append(entries, edge{node, other})
		}
		r.of(node).namesChild = true
	})
	r.readEntries(ctx, othersOf(entries))
	for _, entry := range entries {
		if c := r.entries.Get(entry.other); c.node != 0 {
			r.of(entry.node).children = append(r.of(entry.node).children, c)
		}
	}
	for _, node := range nodes {
		r.of(node).children = addedUp(r.of(node).children)
	}
}

func (r *events) readEntries(ctx context.Context, entries []refs.Ref) {
	var hidden []refs.Ref
	r.eachEnd(ctx, entries, out, []rdf.Term{rdf.EPCClass, rdf.EPCQuantity, rdf.UOM}, func(at int, predicate rdf.Term, other end) {
		switch c := r.entries.At(entries[at]); {
		case predicate == rdf.EPCClass:
			c.node = r.number(other)
		case other.isPrivate:
			hidden = append(hidden, entries[at])
		case predicate == rdf.EPCQuantity:
			c.Number = r.term(other).Value()
		default:
			c.Unit = r.term(other).Value()
		}
	})
	for _, entry := range hidden {
		r.entries.At(entry).Quantity = timing.SomeQuantity
	}
}

func addedUp(children []child) []child {
	slices.SortFunc(children, func(a, b child) int { return int(a.node) - int(b.node) })
	sums := children[:0]
	for _, c := range children {
		if last := len(sums) - 1; last >= 0 && sums[last].node == c.node {
			sums[last].Quantity = sums[last].Plus(c.Quantity)
		} else {
			sums = append(sums, c)
		}
	}
	return sums
}

func (e *event) quantityOf(node refs.Ref) timing.Quantity {
	if at, found := slices.BinarySearchFunc(e.children, node, func(c child, node refs.Ref) int { return int(c.node) - int(node) }); found {
		return e.children[at].Quantity
	}
	return timing.Quantity{}
}

// deletesAt leads from containers to the DELETEs that unpack them.
func (r *events) deletesAt(ctx context.Context, containers []refs.Ref) []edge {
	if len(containers) == 0 || !r.hasDeletes(ctx) {
		return nil
	}
	edges := r.edges(ctx, containers, in, rdf.ParentID)
	r.readTimes(ctx, othersOf(edges))
	return slices.DeleteFunc(edges, func(e edge) bool { return !r.of(e.other).isDelete() })
}
