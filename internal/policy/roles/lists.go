package roles

import (
	"context"
	"maps"
	"slices"

	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/walk/names"
	"pets/internal/walk/timing"
)

// lists are the names of what was handed over in one state of the data. They do not change. A late
// row may leave a name in them that it takes out of a delivery, and then a partner is asked in vain.
type lists struct {
	told map[string]names.Set // by partner
	// private are left out of those.
	private names.Set
	parties names.Set // all that the deliveries name
	// unopened has the times in which a container of each supplier was here, and then went on without being emptied.
	unopened map[string]timing.Spans
}

func (l *lists) has(name rdf.Term) bool {
	digest := names.Of(name)
	for _, set := range l.told {
		if set.Has(digest) {
			return true
		}
	}
	return l.private.Has(digest)
}

// packedLists is what a checkpoint keeps beside their sets.
type packedLists struct {
	Partners []string
	Unopened map[string]timing.Spans
}

func (l *lists) pack() (packedLists, []names.Set) {
	rest, sets := packedLists{slices.Sorted(maps.Keys(l.told)), l.unopened}, []names.Set{l.private, l.parties}
	for _, name := range rest.Partners {
		sets = append(sets, l.told[name])
	}
	return rest, sets
}

func unpackLists(rest packedLists, sets []names.Set) *lists {
	if len(sets) != 2+len(rest.Partners) {
		return nil
	}
	l := &lists{told: map[string]names.Set{}, private: sets[0], parties: sets[1], unopened: rest.Unopened}
	for i, name := range rest.Partners {
		l.told[name] = sets[2+i]
	}
	return l
}

// lister adds to some lists.
type lister struct {
	*books
	added            map[*partner][]names.Digest
	private, parties []names.Digest
	unopened         map[string][]timing.Span
	isParty          map[rdf.ID]bool
}

// mostRead is how many nodes a lister's books may hold.
const mostRead = 100_000

func nextLists(ctx context.Context, partners *partnerSet, step source.Step[lists]) (*lists, error) {
	l, old := &lister{added: map[*partner][]names.Digest{}, unopened: map[string][]timing.Span{}}, step.Old
	l.renewBooks(ctx, step.Now, partners)
	if step.Listed && old != nil && old.survives(step.Changes) {
		l.noteChanges(step.Changes)
	} else {
		old = &lists{}
		l.eachDelivery(func(p *partner) bool { return p != nil }, func(subjects []rdf.Term) {
			if len(l.wasRead) > mostRead && l.err == nil {
				l.renewBooks(ctx, step.Now, partners)
			}
			l.noteDeliveries(l.ids(subjects))
		})
	}
	next := &lists{told: map[string]names.Set{}, private: old.private.Changed(names.Sort(l.private), nil), parties: old.parties.Changed(names.Sort(l.parties), nil)}
	next.unopened = map[string]timing.Spans{}
	maps.Copy(next.told, old.told)
	maps.Copy(next.unopened, old.unopened)
	for name, spans := range l.unopened {
		next.unopened[name] = timing.Union(append(spans, old.unopened[name]...)...)
	}
	for p, added := range l.added {
		next.told[p.name] = next.told[p.name].Changed(names.Sort(added), nil)
	}
	return next, l.err
}

func (l *lister) renewBooks(ctx context.Context, data source.Snapshot, partners *partnerSet) {
	l.books, l.isParty = newBooks(data, partners), map[rdf.ID]bool{}
	l.open(ctx)
}

// survives reports whether some changes only add to the lists.
func (l *lists) survives(changes []source.Change) bool {
	return !slices.ContainsFunc(changes, func(c source.Change) bool {
		switch c.P {
		case rdf.Private:
			return true
		case rdf.Label, rdf.PartyName:
			return l.parties.Has(names.Of(c.S))
		case rdf.SameAs:
			return c.Removed || l.parties.Has(names.Of(c.S)) || l.parties.Has(names.Of(c.O))
		default:
			return c.Removed && slices.Contains(predicateOf[:], c.P)
		}
	})
}

// eachDelivery passes all that has a wanted partner as its sender or receiver, some at a time.
func (l *lister) eachDelivery(isWanted func(*partner) bool, each func([]rdf.Term)) {
	ctx, data := l.ctx, l.data
	var subjects []rdf.Term
	var last rdf.Term
	isPartner := false
	for _, predicate := range []rdf.Term{rdf.Receiver, rdf.Sender} {
		l.fail(source.Scan(ctx, data, rdf.Triple{P: predicate}, func(t rdf.Triple) bool {
			if t.O != last {
				last, isPartner = t.O, isWanted(l.noteParty(l.reader.ID(t.O)))
			}
			if isPartner {
				subjects = append(subjects, t.S)
			}
			if len(subjects) == source.FrontierSize/4 {
				each(subjects)
				subjects = subjects[:0]
			}
			return l.err == nil
		}))
	}
	each(subjects)
}

func (l *lister) noteParty(party rdf.ID) *partner {
	if !l.isParty[party] {
		l.isParty[party] = true
		for _, name := range append(l.closure(party, sameAs, aliasOf), party) {
			l.parties = append(l.parties, names.Of(l.term(name)))
		}
	}
	return l.partnerOf(party)
}

// noteChanges looks again at each delivery that a new triple may add to.
func (l *lister) noteChanges(changes []source.Change) {
	var touched, renamed []rdf.ID
	for _, c := range changes {
		switch c.P {
		case rdf.InEvent:
			touched = append(touched, l.reader.ID(c.O))
		case rdf.Sender, rdf.Receiver, rdf.Contains:
			touched = append(touched, l.reader.ID(c.S))
		case rdf.SameAs:
			renamed = append(renamed, l.reader.ID(c.S), l.reader.ID(c.O))
		case rdf.Type:
			if c.O == rdf.LotCode {
				renamed = append(renamed, l.of(l.reader.ID(c.S), madeFrom)...)
			}
		}
	}
	touched = distinct(touched)
	l.read(touched, eventSteps)
	deliveries := slices.Clone(touched)
	l.prepare(slices.Concat(renamed, l.ofAll(touched, parent)))
	for _, thing := range renamed {
		deliveries = appendEvents(deliveries, l.moves(thing))
	}
	for _, node := range touched {
		holders, at := slices.Concat(l.of(node, parent), l.of(node, packedIn)), l.event(node).at
		if l.isEvent(node) && !l.isPacking(l.event(node)) && slices.ContainsFunc(l.event(node).trades, func(t trade) bool { return t.isOut }) {
			holders = l.mayBeContainers(l.of(node, namedIn)) // which may be done with
		} else if !l.isEvent(node) && len(l.of(node, contains)) > 0 && !slices.ContainsFunc(l.of(node, contains), l.isEvent) {
			holders = append(holders, node)
		}
		for _, holder := range holders {
			if l.container(holder) != nil {
				deliveries = appendEvents(deliveries, l.movesIn(holder, timing.Spans{at}))
			}
		}
	}
	l.noteDeliveries(distinct(deliveries))
}

func appendEvents(events []rdf.ID, moves []move) []rdf.ID {
	for _, m := range moves {
		events = append(events, m.node)
	}
	return events
}

func (l *lister) noteDeliveries(nodes []rdf.ID) {
	l.read(nodes, eventSteps|setOf(namedIn))
	for _, party := range l.ofAll(nodes, sender, receiver) {
		l.noteParty(party)
	}
	l.mayBeContainers(l.ofAll(nodes, namedIn))
	type handOver struct {
		move
		things []rdf.ID
	}
	var handOvers []handOver
	var all []rdf.ID
	for _, node := range nodes {
		for _, t := range l.event(node).trades {
			if m := (move{event: l.event(node), trade: t}); m.isTrade() && !m.isVoid() {
				things := l.thingsOf(m.event)
				handOvers, all = append(handOvers, handOver{m, things}), append(all, things...)
			}
		}
	}
	l.read(all, setOf(usedIn, sameAs, aliasOf))
	l.read(l.ofAll(all, usedIn), setOf(typeOf))
	for _, h := range handOvers {
		l.note(h.move, h.things)
	}
}

// thingsOf returns those that a delivery names, and all that was in them.
func (b *books) thingsOf(e *event) []rdf.ID {
	things := slices.Clone(b.of(e.node, namedIn))
	if !b.isEvent(e.node) {
		things = []rdf.ID{e.node}
	}
	isOut := slices.ContainsFunc(e.trades, func(t trade) bool { return t.isOut })
	for _, holder := range b.mayBeContainers(things) {
		for _, l := range b.contents(holder, e.at) {
			if isOut || l.cameBy(e) {
				things = append(things, l.child)
			}
		}
	}
	return things
}

func (l *lister) note(m move, things []rdf.ID) {
	isSecret := l.isPrivate(m.node)
	add := func(name rdf.Term, isPrivate bool) {
		if isPrivate || isSecret {
			l.private = append(l.private, names.Of(name))
		} else {
			l.added[m.partner] = append(l.added[m.partner], names.Of(name))
		}
	}
	for _, thing := range things {
		for _, name := range append(l.otherNames(thing), thing) {
			add(l.term(name), l.isPrivate(name))
		}
	}
	for _, thing := range l.mayBeContainers(things) {
		c := l.container(thing)
		if c == nil || l.isPrivate(thing) || m.at == timing.Always {
			continue
		}
		add(shipsContainers, false)
		add(token(passedToken, l.term(thing), dayOf(m.at.From)), false)
		if m.isOut && !slices.Contains(l.of(m.node, namedIn), thing) {
			add(token(nestedToken, l.term(thing), dayOf(m.at.From)), false)
		}
		for _, t := range c.tripsIn(timing.Spans{m.at}) {
			if m.isOut && (t.arrival != nil && !l.wasCleared(t, t.arrival.at, m.at) || len(c.loadsAt(m.at)) == 0) {
				add(passesOn, false)
			} else if !m.isOut && l.hasLetGo(t, m) {
				add(token(doneToken, l.term(thing), dayOf(m.at.From)), false)
			}
			if left := t.departure; !m.isOut && left != nil && !l.wasCleared(t, m.at, left.at) {
				l.unopened[m.partner.name] = append(l.unopened[m.partner.name], m.at.Hull(left.at))
			}
		}
	}
}

// hasLetGo reports whether a container that came on a trip was unpacked here, or went on to another firm.
func (b *books) hasLetGo(t *trip, arrival move) bool {
	return t.departure != nil && t.departure.partner != arrival.partner ||
		slices.ContainsFunc(t.packings, func(e *event) bool { return e.isDelete() && !e.at.Before(arrival.at) })
}

// eachDeliveryOf passes those that went to a partner or came from it, some perhaps twice.
func (b *books) eachDeliveryOf(p *partner, each func(*event)) {
	l := &lister{books: b, isParty: map[rdf.ID]bool{}}
	l.eachDelivery(func(found *partner) bool { return found == p }, func(subjects []rdf.Term) {
		nodes := b.ids(subjects)
		b.read(nodes, eventSteps|setOf(namedIn))
		b.mayBeContainers(b.ofAll(nodes, namedIn))
		for _, node := range nodes {
			e := b.event(node)
			if !e.isVoid() && slices.ContainsFunc(e.trades, func(t trade) bool { return t.partner == p && (&move{event: e, trade: t}).isTrade() }) {
				each(e)
			}
		}
	})
}
