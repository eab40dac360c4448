package roles

import (
	"slices"

	"pets/internal/rdf"
	"pets/internal/walk/result"
	"pets/internal/walk/timing"
	"pets/internal/walk/view"
)

var always = timing.Spans{timing.Always}

// scope is the things and events that lie on the way to some of a partner's deliveries, or from them.
type scope struct {
	*books
	// caller is nil if the scope is for this server alone, and then nothing is private.
	caller     *partner
	showsChain bool
	way        view.Way

	members map[rdf.ID]*member
	// implied are the edges that stand for a supplier's word, and for outputs that are not shown.
	implied implied
	seeds   []seed
	visited map[visitKey]timing.Spans
	queue   []visit
	classes []visit // wait until all that is sure has been visited
	// generation counts the times that it has grown. hasRegrown is set when a member of an earlier one is met again.
	generation int
	hasRegrown bool
}

type member struct {
	standing
	generation int
	times      timing.Spans // in which a container or vessel is on the way
	// behind and beyond say why a trace and a recall stop short here.
	behind, beyond []result.Code
}

// standing is why a node is a member.
type standing uint8

const (
	isEvent     standing = 1 << iota
	isDelivered          // to the caller
	isOpened             // a container whose contents are on the way
	isTraced
	isRecalled
	isDoubted // it was reached only through a record with no lot
)

// seed is a thing that was handed over, and the partner that it passed to or from.
type seed struct {
	thing rdf.ID
	times timing.Spans
	with  *partner
}

type visitKind uint8

const (
	traceThing visitKind = iota
	traceDelivered
	traceClass
	traceEvent
	recallThing
	recallClass
	recallEvent
)

type visitKey struct {
	kind visitKind
	node rdf.ID
}

type visit struct {
	visitKey
	times timing.Spans
	from  rdf.ID // the last thing on the way
}

func newScope(b *books, caller *partner, showsChain bool) *scope {
	return &scope{books: b, caller: caller, showsChain: showsChain, members: map[rdf.ID]*member{}, visited: map[visitKey]timing.Spans{}}
}

func (s *scope) isHidden(node rdf.ID) bool {
	return s.caller != nil && (s.isPrivate(node) || s.isPrivate(s.predicates[madeFrom]) || s.isPrivate(s.predicates[contains]))
}

// add returns nil for a private node.
func (s *scope) add(node rdf.ID, why standing) *member {
	m := s.members[node]
	switch {
	case m != nil:
		s.hasRegrown = s.hasRegrown || m.generation < s.generation
	case s.isHidden(node):
		return nil
	default:
		m = &member{generation: s.generation}
		s.members[node] = m
		s.meter.Keep(bytesPerNode)
	}
	m.standing |= why
	return m
}

func (s *scope) has(node rdf.ID, why standing) bool {
	m := s.members[node]
	return m != nil && m.standing&why != 0
}

func (m *member) widen(times ...timing.Span) {
	m.times = timing.Union(slices.Concat(m.times, times)...)
}

func note(codes *[]result.Code, code result.Code) {
	if !slices.Contains(*codes, code) {
		*codes = append(*codes, code)
	}
}

// goTo queues a visit, unless one like it has been made.
func (s *scope) goTo(kind visitKind, node rdf.ID, times timing.Spans, from rdf.ID) {
	key := visitKey{kind, node}
	before := s.visited[key]
	if len(times) == 0 || (timing.Times{Held: before}).Covers(timing.Times{Held: times}) {
		return
	}
	s.visited[key] = timing.Union(slices.Concat(before, times)...)
	if v := (visit{key, times, from}); kind == traceClass || kind == recallClass {
		s.classes = append(s.classes, v)
	} else {
		s.queue = append(s.queue, v)
	}
}

// grow makes the visits that are due, a round at a time.
func (s *scope) grow(doubt standing) {
	for len(s.queue)+len(s.classes) > 0 && s.err == nil {
		if len(s.queue) == 0 {
			s.queue, s.classes, doubt = s.classes, nil, isDoubted
		}
		round := s.queue
		s.queue = nil
		s.readAhead(round)
		for _, v := range round {
			if !s.meter.Work(1) {
				s.fail(s.ctx.Err())
				return
			}
			s.make(v, doubt)
		}
	}
}

func (s *scope) readAhead(round []visit) {
	var things, events []rdf.ID
	for _, v := range round {
		if v.kind == traceEvent || v.kind == recallEvent {
			events = append(events, v.node)
		} else {
			things = append(things, v.node)
		}
	}
	s.read(events, eventSteps|setOf(madeFrom, usedIn, outputPieces, outputEntries))
	s.read(s.ofAll(events, outputEntries), entrySteps)
	s.prepare(slices.Concat(things, slices.DeleteFunc(s.withKinds(s.ofAll(events, madeFrom, usedIn)), s.isEvent)))
	s.read(things, setOf(serialsOf))
}

func (b *books) withKinds(nodes []rdf.ID) []rdf.ID {
	b.read(nodes, kindSteps)
	return nodes
}

func (s *scope) make(v visit, doubt standing) {
	isNew := s.members[v.node] == nil
	m := s.add(v.node, 0)
	if m == nil {
		s.stopAt(v.from, v.kind >= recallThing, result.PrivateStretch)
		return
	} else if isNew {
		m.standing |= doubt
	}
	switch v.kind {
	case traceThing, traceDelivered:
		s.trace(v, m)
	case traceClass:
		s.traceInputs(v, s.isLot(v.node))
	case traceEvent:
		s.traceThrough(v, m)
	case recallThing:
		s.recall(v, m)
	case recallClass:
		s.recallUses(v, s.isLot(v.node))
	case recallEvent:
		s.recallThrough(v, m)
	}
}

func (s *scope) stopAt(thing rdf.ID, isRecall bool, why result.Code) {
	if m := s.members[thing]; m != nil && isRecall {
		note(&m.beyond, why)
	} else if m != nil {
		note(&m.behind, why)
	}
}

// isLot tells the class of some serials from a product, whose own links are its recipe.
func (b *books) isLot(class rdf.ID) bool { return len(b.of(class, serialsOf)) > 0 }

// addClasses adds a thing's lot and product, and under a chain what is recorded of those.
func (s *scope) addClasses(thing rdf.ID, kind visitKind) {
	if s.addClassesOnly(thing); s.showsChain {
		for _, class := range s.classesOf(thing) {
			s.goTo(kind, class, always, thing)
		}
	}
}

func (b *books) classesOf(thing rdf.ID) (classes []rdf.ID) {
	for _, class := range b.ofAll([]rdf.ID{thing}, lotOf, productOf, nearTwin) {
		classes = append(append(classes, class), b.closure(class, lotOf, productOf, sameAs, aliasOf)...)
	}
	return classes
}

// addEvent leaves out that of a table or of a supplier's word, which is the thing itself.
func (s *scope) addEvent(e *event) {
	if e != nil && s.isEvent(e.node) {
		s.add(e.node, isEvent)
	}
}

// addLoad adds what tells of a stay: its event, and those that take some or all of it out.
// A walk that will not go to the supplier which packed it needs an event in place of that supplier's.
func (s *scope) addLoad(l *load, impliesPacking bool) {
	if s.addEvent(l.event); impliesPacking && l.told != nil {
		s.implyLoad(l, l.told.At)
	} else if impliesPacking && l.event != nil && l.event.isDelete() && l.trip.arrival != nil {
		s.implyLoad(l, l.trip.arrival.at)
	}
	if l.event != nil && s.isHidden(l.event.node) {
		s.stopAt(l.child, true, result.PrivateStretch)
		s.stopAt(l.trip.container.node, false, result.PrivateStretch)
	}
	for _, e := range l.trip.packings {
		if e.isDelete() && l.Meets(e.at) && s.takesOut(e, l.child) {
			s.addEvent(e)
		}
	}
}

func (b *books) takesOut(e *event, thing rdf.ID) bool {
	return len(b.of(e.node, childPieces))+len(b.of(e.node, childEntries)) == 0 || slices.Contains(b.of(thing, inEvent), e.node)
}

// admit adds the deliveries that some things were part of, and all that the role shows of them.
func (s *scope) admit(seeds []seed) {
	s.generation++
	s.seeds = append(s.seeds, seeds...)
	s.sow(seeds)
}

// regrow is for when the books have learnt something, which may take a thing off the way too.
func (s *scope) regrow() {
	clear(s.visited)
	clear(s.members)
	s.implied, s.hasRegrown = implied{}, s.generation > 1
	s.sow(s.seeds)
}

func (s *scope) sow(seeds []seed) {
	things := make([]rdf.ID, len(seeds))
	for i := range seeds {
		things[i] = seeds[i].thing
	}
	s.prepare(things)
	s.prepare(s.ofAll(things, serialsOf))
	for _, seed := range seeds {
		for _, thing := range s.standsFor(seed.thing) {
			for _, m := range s.movesIn(thing, seed.times) {
				switch {
				case s.isHidden(thing) || s.isHidden(m.node):
				case m.isTo(seed.with) && seed.with == s.caller:
					s.deliver(thing, m)
				case m.isFrom(seed.with) && !s.isOver(thing, m, seed.times):
					s.receive(thing, m)
				}
			}
		}
	}
	s.grow(0)
}

// standsFor returns the things that another firm may mean by a name. One of the two may keep lots where the other has serials.
func (b *books) standsFor(name rdf.ID) []rdf.ID {
	if lots := b.lotsOfCode(name); lots != nil {
		return lots
	}
	things := slices.Concat([]rdf.ID{name}, b.closure(name, sameAs, aliasOf), b.closure(name, serialsOf))
	if len(b.moves(name)) == 0 {
		things = append(things, b.closure(name, lotOf)...)
	}
	return things
}
