// Package roles works out what a supplier or a customer sees, and which partner had a thing.
// docs/internals/roles.md has the reasoning.
//
// All of it comes from this server's own records of deliveries, which the books read as they are needed.
// No view is kept: a walk's scope grows from the deliveries that it has come to.
package roles

import (
	"context"
	"slices"

	"pets/internal/base/budget"
	"pets/internal/policy/privacy"
	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/walk/refs"
)

// step is a predicate that the books read, in one direction.
type step uint8

const (
	typeOf step = iota
	madeFrom
	contains
	inEvent
	sameAs
	lotOf
	productOf
	nearTwin
	emptied
	pointer
	sender
	receiver
	eventTime
	action
	bizStep
	disposition
	parent
	childPieces
	childEntries
	outputPieces
	outputEntries
	entryClass
	entryQuantity
	entryUnit
	entryItem
	label
	partyName

	usedIn // the first that goes backward
	packedIn
	namedIn
	aliasOf
	serialsOf
	lotsOf
	twinsOf
	stepCount
)

var predicateOf = [stepCount]rdf.Term{
	typeOf: rdf.Type, madeFrom: rdf.MadeFrom, contains: rdf.Contains, inEvent: rdf.InEvent, sameAs: rdf.SameAs, lotOf: rdf.Lot,
	productOf: rdf.Product, nearTwin: rdf.NearTwin, emptied: rdf.Emptied, pointer: rdf.PointsToServer, sender: rdf.Sender, receiver: rdf.Receiver,
	eventTime: rdf.EventTime, action: rdf.Action, bizStep: rdf.BizStep, disposition: rdf.Disposition, parent: rdf.ParentID,
	childPieces: rdf.ChildEPCs, childEntries: rdf.ChildQuantityList, outputPieces: rdf.OutputEPCList, outputEntries: rdf.OutputQuantityList,
	entryClass: rdf.EPCClass, entryQuantity: rdf.EPCQuantity, entryUnit: rdf.UOM, entryItem: rdf.Item, label: rdf.Label, partyName: rdf.PartyName,
	usedIn: rdf.MadeFrom, packedIn: rdf.Contains, namedIn: rdf.InEvent, aliasOf: rdf.SameAs, serialsOf: rdf.Lot, lotsOf: rdf.Product, twinsOf: rdf.NearTwin,
}

func (s step) isBackward() bool { return s >= usedIn }

type stepSet uint64

func setOf(steps ...step) (set stepSet) {
	for _, s := range steps {
		set |= 1 << s
	}
	return set
}

type edgeKey struct {
	node rdf.ID
	step step
}

// books are one state of the data, for one goroutine. What is asked for is read then, so reading ahead only saves
// requests. After the first error nothing more is found.
type books struct {
	ctx      context.Context
	meter    *budget.Meter
	data     source.Snapshot
	reader   source.Reader
	partners *partnerSet
	err      error
	// isForPartner keeps the count of requests from the caller, since it turns on what that may not see.
	isForPartner bool

	predicates [stepCount]rdf.ID
	wasRead    map[rdf.ID]stepSet
	edges      map[edgeKey][]rdf.ID
	buffer     []source.Arc
	terms      *refs.Terms
	marks      *privacy.Filter

	events   map[rdf.ID]*event
	parties  map[rdf.ID]*partner
	prepared map[rdf.ID]bool
	told     told
	custody
}

func newBooks(data source.Snapshot, partners *partnerSet) *books {
	b := &books{
		data: data, reader: data.NewReader(), partners: partners, wasRead: map[rdf.ID]stepSet{}, edges: map[edgeKey][]rdf.ID{},
		events: map[rdf.ID]*event{}, parties: map[rdf.ID]*partner{}, prepared: map[rdf.ID]bool{},
	}
	b.terms = refs.NewTerms(b.reader, "")
	b.marks = privacy.NewFilter(data, b.terms)
	for s, predicate := range predicateOf {
		b.predicates[s] = b.reader.ID(predicate)
	}
	b.forgetCustody()
	return b
}

// open lends the books a context, until it is called again.
func (b *books) open(ctx context.Context) {
	if ctx != b.ctx {
		b.ctx, b.meter = ctx, budget.NewMeter(ctx)
	}
	if b.isForPartner {
		budget.ConcealStoreRequests(ctx)
	}
	b.fail(b.marks.Prepare(ctx))
}

func (b *books) fail(err error) {
	if b.err == nil {
		b.err = err
	}
}

func (b *books) term(node rdf.ID) rdf.Term { return b.reader.Term(node) }

func (b *books) ids(terms []rdf.Term) []rdf.ID {
	nodes := make([]rdf.ID, len(terms))
	for i, term := range terms {
		nodes[i] = b.reader.ID(term)
	}
	return nodes
}

// names are in the order of their spellings, since the data's own order would tell of other data.
func (b *books) names(nodes []rdf.ID) []rdf.Term {
	terms := make([]rdf.Term, len(nodes))
	for i, node := range nodes {
		terms[i] = b.term(node)
	}
	slices.Sort(terms)
	return slices.Compact(terms)
}

// What the books keep of a node that was read, and of each of its edges.
const (
	bytesPerNode = 96
	bytesPerEdge = 48
)

// read fetches some steps from some nodes, a frontier at a time.
func (b *books) read(nodes []rdf.ID, wanted stepSet) {
	const backward = ^stepSet(1<<usedIn - 1)
	for _, steps := range []stepSet{wanted &^ backward, wanted & backward} {
		var unread []rdf.ID
		var before []stepSet
		for _, node := range nodes {
			if had := b.wasRead[node]; had&steps != steps {
				b.wasRead[node], unread, before = had|steps, append(unread, node), append(before, had)
			}
		}
		for first := 0; first < len(unread) && b.err == nil; first += source.FrontierSize {
			last := min(first+source.FrontierSize, len(unread))
			b.fetch(unread[first:last], before[first:last], steps)
		}
	}
}

func (b *books) fetch(nodes []rdf.ID, before []stepSet, steps stepSet) {
	frontier := source.Frontier{Nodes: nodes}
	var asked []step
	for s := range stepCount {
		if steps&(1<<s) != 0 {
			asked, frontier.Predicates, frontier.Backward = append(asked, s), append(frontier.Predicates, b.predicates[s]), s.isBackward()
		}
	}
	if b.buffer, b.err = b.reader.Arcs(b.ctx, frontier, b.buffer[:0]); b.err == nil {
		b.err = b.marks.ClassifyArcs(b.ctx, nodes, b.buffer)
	}
	if b.meter.Keep(len(nodes)*bytesPerNode + len(b.buffer)*bytesPerEdge); b.err != nil {
		return
	}
	for _, arc := range b.buffer {
		if s := asked[slices.Index(frontier.Predicates, arc.Predicate)]; before[arc.At]&(1<<s) == 0 {
			key := edgeKey{nodes[arc.At], s}
			b.edges[key] = append(b.edges[key], arc.Other)
		}
	}
}

// of returns where a step from a node leads. The list must not be changed.
func (b *books) of(node rdf.ID, s step) []rdf.ID {
	if b.wasRead[node]&(1<<s) == 0 {
		b.read([]rdf.ID{node}, 1<<s)
	}
	return slices.Clip(b.edges[edgeKey{node, s}])
}

// ofAll is of, for many nodes and steps. A node may be listed twice.
func (b *books) ofAll(nodes []rdf.ID, steps ...step) (others []rdf.ID) {
	b.read(nodes, setOf(steps...))
	for _, node := range nodes {
		for _, s := range steps {
			others = append(others, b.edges[edgeKey{node, s}]...)
		}
	}
	return others
}

// closure returns the nodes that some steps lead to from one, in any number of them.
func (b *books) closure(node rdf.ID, steps ...step) []rdf.ID {
	found := []rdf.ID{node}
	var isFound map[rdf.ID]bool
	for done := 0; done < len(found); {
		frontier := found[done:]
		done = len(found)
		for _, other := range b.ofAll(frontier, steps...) {
			if isFound == nil {
				isFound = map[rdf.ID]bool{node: true}
			}
			if !isFound[other] {
				isFound[other], found = true, append(found, other)
			}
		}
	}
	return found[1:]
}

func (b *books) isA(node rdf.ID, class rdf.Term) bool {
	return slices.ContainsFunc(b.of(node, typeOf), func(own rdf.ID) bool { return b.term(own) == class })
}

// isPrivate takes what cannot be read for private.
func (b *books) isPrivate(node rdf.ID) bool {
	if !b.marks.HasMarks() {
		return b.err != nil
	}
	ref := b.terms.OfID(node)
	b.fail(b.marks.Classify(b.ctx, []refs.Ref{ref}))
	return b.err != nil || b.marks.Hides(ref)
}
