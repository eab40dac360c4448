package roles

import (
	"slices"
	"strings"

	"pets/internal/rdf"
	"pets/internal/rdf/gs1"
	"pets/internal/walk/timing"
)

// event is what the books know of one. A table that names a thing's receiver has none, and then node is that thing.
type event struct {
	node         rdf.ID
	at           timing.Span
	action, step string
	isReturn     bool
	trades       []trade
}

// trade is one side of a delivery, as this firm has a part in it.
type trade struct {
	isOut   bool
	parties []rdf.ID // on the other side
	partner *partner // nil if it is none
}

var (
	kindSteps  = setOf(typeOf, eventTime)
	eventSteps = kindSteps | setOf(action, bizStep, disposition, sender, receiver, parent, contains, packedIn, childPieces, childEntries)
	entrySteps = setOf(entryClass, entryQuantity, entryUnit)
	thingSteps = kindSteps | setOf(madeFrom, contains, inEvent, sameAs, lotOf, productOf, nearTwin, emptied, pointer, sender, receiver, usedIn, packedIn, aliasOf, twinsOf)
)

// prepare reads ahead all that the moves of some things turn on: their events, and the containers that they were in.
func (b *books) prepare(things []rdf.ID) {
	for len(things) > 0 && b.err == nil {
		things = b.unprepared(things)
		b.read(things, thingSteps)
		linked := b.ofAll(things, madeFrom, usedIn, contains, packedIn)
		b.read(linked, kindSteps)
		events := b.unprepared(slices.Concat(b.ofAll(things, inEvent), slices.DeleteFunc(linked, func(node rdf.ID) bool { return !b.isEvent(node) })))
		b.read(events, eventSteps)
		b.read(b.ofAll(events, childEntries), entrySteps)
		b.read(b.ofAll(slices.Concat(events, things), sender, receiver), partySteps)
		things = slices.DeleteFunc(slices.Concat(b.ofAll(events, parent, packedIn), b.ofAll(things, packedIn)), b.isEvent)
	}
}

func (b *books) unprepared(nodes []rdf.ID) (rest []rdf.ID) {
	for _, node := range nodes {
		if !b.prepared[node] {
			b.prepared[node], rest = true, append(rest, node)
		}
	}
	return rest
}

func (b *books) isEvent(node rdf.ID) bool {
	return len(b.of(node, eventTime)) > 0 || b.isA(node, rdf.Event)
}

func (b *books) word(node rdf.ID, s step, lead string) (word string) {
	for _, value := range b.of(node, s) {
		if term := b.term(value); term.IsLiteral() {
			word = max(word, term.Value())
		} else {
			word = max(word, strings.TrimPrefix(term.LocalName(), lead))
		}
	}
	return word
}

func (b *books) event(node rdf.ID) *event {
	if e := b.events[node]; e != nil {
		return e
	}
	b.read([]rdf.ID{node}, eventSteps)
	e := &event{node: node, at: timing.Always, action: b.word(node, action, ""), step: b.word(node, bizStep, "BizStep-")}
	e.isReturn, b.events[node] = b.word(node, disposition, "Disp-") == "returned", e
	for _, value := range b.of(node, eventTime) {
		if at, isTime := timing.SpanOfTerm(b.term(value)); isTime && e.at == timing.Always {
			e.at = at
		} else if isTime {
			e.at = e.at.Hull(at)
		}
	}
	e.trades = b.tradesOf(e)
	return e
}

func (e *event) isDelete() bool { return e.action == "DELETE" }
func (e *event) isVoid() bool   { return e.step == gs1.VoidStep }

// tradesOf goes by the partners that an event names, since it may be a copy of theirs, and else by its step.
func (b *books) tradesOf(e *event) (trades []trade) {
	others := func(side, opposite step) []rdf.ID {
		return slices.DeleteFunc(slices.Clone(b.of(e.node, side)), func(party rdf.ID) bool { return slices.Contains(b.of(e.node, opposite), party) })
	}
	from, to := others(sender, receiver), others(receiver, sender)
	for _, side := range []trade{{isOut: true, parties: to}, {parties: from}} {
		for _, party := range side.parties {
			if side.partner = b.partnerOf(party); side.partner != nil && !slices.ContainsFunc(trades, side.isLike) {
				trades = append(trades, side)
			}
		}
	}
	isReceipt := slices.Contains(gs1.ReceivingSteps, e.step)
	switch {
	case len(trades) > 0:
	case !isReceipt && (len(to) > 0 || e.isVoid() || slices.Contains(gs1.SendingSteps, e.step)):
		trades = []trade{{isOut: true, parties: to}}
	case isReceipt || len(from) > 0:
		trades = []trade{{parties: from}}
	}
	return trades
}

func (t trade) isLike(other trade) bool { return t.isOut == other.isOut && t.isWith(other) }

// isWith reports whether two trades have the same firm on their other side.
func (t trade) isWith(other trade) bool {
	if t.partner != nil || other.partner != nil {
		return t.partner == other.partner
	}
	return len(t.parties)+len(other.parties) == 0 || slices.ContainsFunc(t.parties, func(party rdf.ID) bool { return slices.Contains(other.parties, party) })
}

// child is an entry in an event that packs or unpacks.
type child struct {
	node rdf.ID
	timing.Quantity
}

func (b *books) childrenOf(e *event) (children []child) {
	places := map[rdf.ID]int{}
	for _, entry := range b.of(e.node, childEntries) {
		quantity := timing.Quantity{Number: b.word(entry, entryQuantity, ""), Unit: b.word(entry, entryUnit, "")}
		for _, class := range b.of(entry, entryClass) {
			if at, isRepeat := places[class]; isRepeat {
				children[at].Quantity = children[at].Plus(quantity)
			} else {
				places[class], children = len(children), append(children, child{class, quantity})
			}
		}
	}
	for _, piece := range slices.Concat(b.of(e.node, childPieces), b.of(e.node, contains)) {
		if _, isRepeat := places[piece]; !isRepeat {
			places[piece], children = len(children), append(children, child{node: piece})
		}
	}
	return children
}

// eventsOf lists those that name a thing.
func (b *books) eventsOf(thing rdf.ID) (events []*event) {
	for _, node := range b.of(thing, inEvent) {
		events = append(events, b.event(node))
	}
	return events
}

// isPacking is true of an event that packs or unpacks.
func (b *books) isPacking(e *event) bool {
	return len(b.of(e.node, parent))+len(b.of(e.node, contains)) > 0
}

// isMadeHere reports whether the records say where a thing comes from, other than by a delivery.
func (b *books) isMadeHere(thing rdf.ID) bool {
	return slices.ContainsFunc(b.of(thing, madeFrom), func(from rdf.ID) bool { return !b.isSuppliersName(from) }) ||
		slices.ContainsFunc(b.eventsOf(thing), b.isCommissioning)
}

func (b *books) isCommissioning(e *event) bool {
	return e.action == "ADD" && !b.isPacking(e) && len(e.trades) == 0
}

// isSuppliersName is true of a name that a receipt in a log has for what was received.
func (b *books) isSuppliersName(node rdf.ID) bool {
	return b.isA(node, rdf.SupplierLot) || b.isA(node, rdf.LotCode)
}

// lotsOfCode returns this firm's lots that a code stands for. Any other node has none.
func (b *books) lotsOfCode(node rdf.ID) []rdf.ID {
	if !b.isA(node, rdf.LotCode) {
		return nil
	}
	return b.of(node, madeFrom)
}

// otherNames returns those that a thing has by owl:sameAs, and the codes that stand for it.
func (b *books) otherNames(thing rdf.ID) []rdf.ID {
	codes := slices.DeleteFunc(slices.Clone(b.of(thing, usedIn)), func(node rdf.ID) bool { return !b.isA(node, rdf.LotCode) })
	return append(codes, b.closure(thing, sameAs, aliasOf)...)
}

// isRecorded reports whether the data says anything of what happened to a thing.
func (b *books) isRecorded(thing rdf.ID) bool {
	return len(b.ofAll([]rdf.ID{thing}, inEvent, madeFrom, usedIn, contains, packedIn, sender, receiver)) > 0
}

func (b *books) isProduct(node rdf.ID) bool {
	return b.isA(node, rdf.ProductClass) || gs1.IsProduct(b.term(node).Value())
}
