package logs

import (
	"context"
	"encoding/hex"
	"net/url"
	"path"
	"slices"
	"strings"
	"time"

	"pets/internal/rdf"
	contract "pets/internal/source"
)

// Earlier is the rows of a feed from before the first date of the export that replaces it. It goes by
// triples alone, so it also serves a server that is sent those.
type Earlier struct {
	// Before is that first date, as the export spells it.
	Before string

	old, given facts
	isSeveral  bool
	firstDates map[rdf.Term]time.Time // by step; that of no step is for the whole export

	events  map[rdf.Term]bool    // of the feed: whether each is early
	late    map[rdf.Term]bool    // the entries of early orders that the export covers
	unused  map[[2]rdf.Term]bool // an order, and a thing that only such entries name
	reached map[rdf.Term]bool    // what early events name, and what describes that
	codes   map[string]bool      // the loose keys of the lots that were met: whether an early row has each
}

// facts keeps its first error.
type facts struct {
	ctx context.Context
	contract.Matcher
	err *error
}

func (f facts) all(pattern rdf.Triple) []rdf.Triple { return f.some(pattern, 0) }

func (f facts) has(pattern rdf.Triple) bool { return len(f.some(pattern, 1)) > 0 }

func (f facts) some(pattern rdf.Triple, limit int) []rdf.Triple {
	found, err := f.Match(f.ctx, pattern, limit)
	if *f.err == nil {
		*f.err = err
	}
	return found
}

// FindEarlier returns nil if no row is. Logs that are read together may each cover other days, so for several, each step has its own first date.
func FindEarlier(ctx context.Context, old, given contract.Matcher, isSeveral bool) (_ *Earlier, err error) {
	e := &Earlier{
		old: facts{ctx, old, &err}, given: facts{ctx, given, &err}, isSeveral: isSeveral, firstDates: map[rdf.Term]time.Time{},
		events: map[rdf.Term]bool{}, late: map[rdf.Term]bool{}, unused: map[[2]rdf.Term]bool{}, reached: map[rdf.Term]bool{}, codes: map[string]bool{},
	}
	givenDates := datesOf(e.given.rows())
	if len(givenDates) == 0 {
		return nil, err
	}
	oldRows := e.old.rows()
	oldDates := datesOf(oldRows)
	for step, dates := range givenDates {
		first := firstDate(dates, oldDates[step])
		if e.firstDates[step] = first.start; step == "" {
			e.Before = first.spelt.Value()
		}
	}
	var early []rdf.Term
	for _, r := range oldRows {
		if r.event == "" {
			continue
		}
		if e.events[r.event] = e.isEarly(r.step, r.first); e.events[r.event] {
			if early = append(early, r.event); !e.isEarly(r.step, r.last) {
				e.split(r.event, e.old.rowOf(r.event))
			}
		}
	}
	if early == nil && !slices.ContainsFunc(e.old.all(rdf.Triple{P: rdf.Emptied}), e.Stays) {
		return nil, err
	}
	e.reach(early)
	return e, err
}

// row is when an event was booked. An order has several rows, whose entries say when.
type row struct {
	event, step rdf.Term // a clean-out has no event
	period
	entries []rdf.Triple
}

func (f facts) rowOf(event rdf.Term) (r row) {
	var times period
	for _, t := range f.all(rdf.Triple{S: event}) {
		switch {
		case t.P == rdf.BizStep:
			r.step = t.O
		case t.P == rdf.EventTime:
			times.add(t.O)
		case strings.HasSuffix(string(t.P), "putQuantityList>"):
			for _, booked := range f.all(rdf.Triple{S: t.O, P: rdf.Booked}) {
				r.entries = append(r.entries, booked)
				r.add(booked.O)
			}
		}
	}
	r.add(times.last) // an order may have started before its first row
	return r
}

// rows lists them all, without their entries.
func (f facts) rows() (rows []row) {
	for _, t := range f.all(rdf.Triple{P: rdf.RecordedBy}) {
		r := f.rowOf(t.S)
		rows = append(rows, row{event: t.S, step: r.step, period: r.period})
	}
	for _, t := range f.all(rdf.Triple{P: rdf.Emptied}) {
		rows = append(rows, row{step: rdf.Emptied, period: period{t.O, t.O}})
	}
	return rows
}

func (e *Earlier) isEarly(step, date rdf.Term) bool {
	if !e.isSeveral {
		step = ""
	}
	first, isCovered := e.firstDates[step]
	own, _ := spanOf(date)
	return date != "" && (!isCovered || own.Before(first))
}

// split parts the rows of an order that lies on both sides of the first date.
func (e *Earlier) split(order rdf.Term, r row) {
	for _, entry := range r.entries {
		isLate := !e.isEarly(r.step, entry.O)
		e.late[entry.S] = isLate
		for _, t := range e.old.all(rdf.Triple{S: entry.S, P: rdf.EPCClass}) {
			link := [2]rdf.Term{order, t.O}
			wasUnused, isMet := e.unused[link]
			e.unused[link] = isLate && (wasUnused || !isMet)
		}
	}
}

// isOfEarlyRow judges a triple that names an event, or a part of one.
func (e *Earlier) isOfEarlyRow(t rdf.Triple) (isEarly, namesEvent bool) {
	isEarly = true
	for _, term := range []rdf.Term{t.S, t.O} {
		if early, isEvent := e.events[term.Owner()]; isEvent {
			isEarly, namesEvent = isEarly && early && !e.late[term], true
		}
	}
	return isEarly && !e.unused[[2]rdf.Term{t.S, t.O}] && !e.unused[[2]rdf.Term{t.O, t.S}], namesEvent
}

// dating says whether rows name a thing, and whether an early one does.
func (e *Earlier) dating(thing rdf.Term) (isNamed, isEarly bool) {
	for _, t := range e.old.all(rdf.Triple{S: thing, P: rdf.InEvent}) {
		early, namesEvent := e.isOfEarlyRow(t)
		if isNamed = isNamed || namesEvent; early && namesEvent {
			return true, true
		}
	}
	return isNamed, false
}

func (f facts) isA(term, class rdf.Term) bool {
	return f.has(rdf.Triple{S: term, P: rdf.Type, O: class})
}

// namesFor lead to a thing from its other names and its code.
var namesFor = []rdf.Term{rdf.MadeFrom, rdf.SameAs, rdf.LotWithOrigin, rdf.LotWithoutOrigin}

// reach goes from early events to all that describes them, and stops at a thing that only later rows name.
// A product, a code, and the lot of a serial are shared with those rows, and so stay.
func (e *Earlier) reach(pending []rdf.Term) {
	meet := func(term rdf.Term, isShared bool) {
		if stays, isMet := e.reached[term]; stays || isMet && !isShared || term.IsLiteral() {
			return
		}
		if _, isEvent := e.events[term.Owner()]; isEvent {
			return
		}
		isNamed, isEarly := e.dating(term)
		if code, err := url.PathUnescape(path.Base(term.Value())); (isNamed || isShared) && err == nil {
			key := hex.EncodeToString([]byte(looseKey(code)))
			e.codes[key] = e.codes[key] || isEarly || isShared
		}
		if e.reached[term] = isEarly || !isNamed || isShared; e.reached[term] {
			pending = append(pending, term)
		}
	}
	for len(pending) > 0 && *e.old.err == nil {
		term := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		_, isEvent := e.events[term.Owner()]
		for _, t := range e.old.all(rdf.Triple{S: term}) {
			if isEarly, _ := e.isOfEarlyRow(t); isEarly && isEvent && t.O != term && t.O.Owner() == term {
				pending = append(pending, t.O)
			} else if isEarly {
				meet(t.O, t.P == rdf.Product || t.P == rdf.Lot || t.P == rdf.Type)
			}
		}
		into := namesFor
		if isEvent {
			into = []rdf.Term{rdf.InEvent}
		}
		for _, predicate := range into {
			for _, t := range e.old.all(rdf.Triple{P: predicate, O: term}) {
				meet(t.S, predicate == rdf.MadeFrom && e.old.isA(t.S, rdf.LotCode))
			}
		}
	}
}

// Stays judges a triple of the feed that the export lacks. Only the end of the context, which stops the write too, makes it misjudge.
func (e *Earlier) Stays(t rdf.Triple) bool {
	if isEarly, namesEvent := e.isOfEarlyRow(t); namesEvent {
		return isEarly
	}
	if t.P == rdf.Emptied {
		return e.isEarly(rdf.Emptied, t.O)
	}
	switch objectStays, isMet := e.reached[t.O]; {
	case !e.reached[t.S], isMet && !objectStays:
		return false
	case t.P == rdf.MadeFrom, t.P == rdf.Contains, t.P == rdf.Uses: // else a bill's, or a later row's
		_, isEarly := e.dating(t.O)
		return isEarly || e.old.isA(t.S, rdf.LotCode) || e.old.isA(t.S, rdf.SameCode) || e.old.isA(t.O, rdf.SameCode)
	case t.P == rdf.LotWithOrigin, t.P == rdf.LotWithoutOrigin:
		isEarly, isMet := e.codes[t.S.PartKey()]
		return isEarly || !isMet
	case t.O.IsLiteral() && t.P != rdf.ProductName && t.P != rdf.PartyName:
		return !e.given.has(rdf.Triple{S: t.S, P: t.P}) // a new label takes the place of the old
	default:
		return true
	}
}
