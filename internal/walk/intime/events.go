package intime

import (
	"context"
	"slices"
	"strings"

	"pets/internal/rdf"
	"pets/internal/walk/refs"
	"pets/internal/walk/timing"
)

// event is what the rule has read of a node, which need not be one.
type event struct {
	at   timing.Span       // Always if it has no time
	kind timing.RecordKind // 0 unless the node is an event
	read parts

	isDelivery bool
	// namesChild counts private ones too. A DELETE that names none takes out all.
	namesChild bool
	parents    []refs.Ref
	children   []child // those of its lists
}

type child struct {
	node refs.Ref
	timing.Quantity
}

// parts of an event are read only once they are needed.
type parts uint8

const (
	timeAndAction parts = 1 << iota
	parties
	parents
	lists
)

func (e *event) isEvent() bool  { return e.kind != 0 }
func (e *event) isDelete() bool { return e.kind == timing.Unpacked }

// events reads the events of one server.
type events struct {
	reader
	known refs.Table[event]
}

func (r *events) of(node refs.Ref) *event { return r.known.At(node) }

// unread returns the nodes of which a part is not read yet, and takes it as read from now on.
func (r *events) unread(nodes []refs.Ref, part parts) (unread []refs.Ref) {
	for _, node := range nodes {
		if e := r.of(node); e.read&part == 0 {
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
	r.each(ctx, r.unread(nodes, timeAndAction), out, []rdf.Term{rdf.EventTime, rdf.Action}, func(node refs.Ref, predicate rdf.Term, other refs.Ref) {
		if other == 0 {
			return
		}
		e, value := r.of(node), r.terms.Local(other)
		if !e.isEvent() {
			e.kind, e.at = timing.Packed, timing.Always
		}
		switch {
		case predicate == rdf.EventTime:
			if at, ok := timing.SpanOfTerm(value); ok && e.at != timing.Always {
				e.at = e.at.Hull(at)
			} else if ok {
				e.at = at
			}
		case value == deleteAction && seesDeletes:
			e.kind = timing.Unpacked
		case value == observeAction:
			e.kind = timing.Seen
		}
	})
}

var deliverySteps = []string{"shipping", "receiving", "departing", "arriving", "accepting", "void_shipping"}

// readParties finds out which events move goods between firms.
func (r *events) readParties(ctx context.Context, nodes []refs.Ref) {
	r.each(ctx, r.unread(nodes, parties), out, []rdf.Term{rdf.BizStep, rdf.Sender, rdf.Receiver}, func(node refs.Ref, predicate rdf.Term, other refs.Ref) {
		if predicate != rdf.BizStep || other == 0 || slices.Contains(deliverySteps, strings.TrimPrefix(r.terms.Local(other).LocalName(), "BizStep-")) {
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
	listed := r.readEntries(ctx, othersOf(entries))
	for _, entry := range entries {
		if c := listed[entry.other]; c.node != 0 {
			r.of(entry.node).children = append(r.of(entry.node).children, c)
		}
	}
	for _, node := range nodes {
		r.of(node).children = addedUp(r.of(node).children)
	}
}

func (r *events) readEntries(ctx context.Context, entries []refs.Ref) map[refs.Ref]child {
	listed := make(map[refs.Ref]child, len(entries))
	var hidden []refs.Ref
	r.each(ctx, entries, out, []rdf.Term{rdf.EPCClass, rdf.EPCQuantity, rdf.UOM}, func(entry refs.Ref, predicate rdf.Term, other refs.Ref) {
		c := listed[entry]
		switch {
		case predicate == rdf.EPCClass:
			c.node = other
		case other == 0:
			hidden = append(hidden, entry)
		case predicate == rdf.EPCQuantity:
			c.Number = r.terms.Local(other).Value()
		default:
			c.Unit = r.terms.Local(other).Value()
		}
		listed[entry] = c
	})
	for _, entry := range hidden {
		listed[entry] = child{listed[entry].node, timing.SomeQuantity}
	}
	return listed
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

// onlyDeletes keeps the edges that lead to one.
func (r *events) onlyDeletes(ctx context.Context, edges []edge) []edge {
	r.readTimes(ctx, othersOf(edges))
	return slices.DeleteFunc(edges, func(e edge) bool { return !r.of(e.other).isDelete() })
}

// deletesAt leads from containers to the DELETEs that unpack them.
func (r *events) deletesAt(ctx context.Context, containers []refs.Ref) []edge {
	if len(containers) == 0 || !r.hasDeletes(ctx) {
		return nil
	}
	return r.onlyDeletes(ctx, r.edges(ctx, containers, in, rdf.ParentID))
}

// deletesOf leads from children to the DELETEs that name them.
func (r *events) deletesOf(ctx context.Context, children []refs.Ref) []edge {
	if len(children) == 0 || !r.hasDeletes(ctx) {
		return nil
	}
	var named []edge
	var entries []refs.Ref
	classOf := map[refs.Ref]refs.Ref{}
	r.each(ctx, children, in, []rdf.Term{rdf.ChildEPCs, rdf.EPCClass}, func(node refs.Ref, predicate rdf.Term, other refs.Ref) {
		switch {
		case other == 0:
		case predicate == rdf.ChildEPCs:
			named = refs.Append(named, edge{node, other})
		default:
			entries, classOf[other] = append(entries, other), node
		}
	})
	for _, e := range r.edges(ctx, entries, in, rdf.ChildQuantityList) {
		named = append(named, edge{classOf[e.node], e.other})
	}
	return r.onlyDeletes(ctx, named)
}
