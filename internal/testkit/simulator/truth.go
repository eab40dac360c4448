package simulator

import (
	"maps"
	"math/big"
	"slices"
	"time"
)

// Recall is where some goods went.
type Recall struct {
	// Goods are the starts, and all that some of them went into.
	Goods []*Thing
	// Held has each container and vessel that any of the Goods was in, and when.
	Held  map[*Thing][]Span
	Lines []Line
}

// Line is so much of one lot, or so many of its serials, in one delivery.
type Line struct {
	*Delivery
	Lot              *Thing
	Amount, Returned Amount
	// In has the outermost containers that some of it was in.
	In []*Thing
}

// Recall returns the truth about some lots or serials.
func (w *World) Recall(starts ...*Thing) Recall {
	r := Recall{Held: map[*Thing][]Span{}}
	starts = those(w.Things, func(t *Thing) bool { return slices.Contains(starts, t) || slices.Contains(starts, t.Lot) })
	r.Goods = those(w.Things, func(t *Thing) bool {
		return t.IsGoods() && slices.ContainsFunc(starts, func(start *Thing) bool {
			_, has := t.madeOf[start]
			return has || t == start
		})
	})
	for _, holder := range w.Things {
		var spans []Span
		for _, goods := range r.Goods {
			spans = append(spans, holder.stays[goods]...)
		}
		if spans != nil {
			r.Held[holder] = united(spans)
		}
	}
	for _, d := range those(w.Deliveries, func(d *Delivery) bool { return !d.IsVoid }) {
		r.Lines = append(r.Lines, d.linesOf(r.Goods)...)
	}
	return r
}

func (d *Delivery) linesOf(goods []*Thing) (lines []Line) {
	for _, p := range those(d.Contents, func(p Portion) bool { return slices.Contains(goods, p.Thing) }) {
		i := slices.IndexFunc(lines, func(line Line) bool { return line.Lot == p.Lot })
		if i < 0 {
			i, lines = len(lines), append(lines, Line{Delivery: d, Lot: p.Lot})
		}
		lines[i].Amount += p.Amount
		lines[i].Returned += d.Returned.Of(p.Thing)
		lines[i].In = append(lines[i].In, d.outermost[p.Thing]...)
	}
	return lines
}

func united(spans []Span) (whole []Span) {
	slices.SortFunc(spans, func(a, b Span) int { return a.From.Compare(b.From) })
	for _, span := range spans {
		if len(whole) == 0 || !whole[len(whole)-1].Has(span.From) {
			whole = append(whole, span)
		} else if last := &whole[len(whole)-1]; span.Until.IsZero() || !last.Has(span.Until) && !last.Until.IsZero() {
			last.Until = span.Until
		}
	}
	return whole
}

// Things returns the goods and their holders.
func (r Recall) Things() []*Thing {
	things := slices.Clone(r.Goods)
	for holder := range r.Held {
		things = append(things, holder)
	}
	return things
}

// Holds reports whether a thing was, or held, some of the recalled goods at a moment.
func (r Recall) Holds(thing *Thing, moment time.Time) bool {
	return slices.Contains(r.Goods, thing) || slices.ContainsFunc(r.Held[thing], func(s Span) bool { return s.Has(moment) })
}

// Trace is what went into a thing.
type Trace struct {
	// Parts has how much of each is in the whole batch, or in the container in the end. It is nil where no one can say,
	// and zero for what has all been taken out.
	Parts map[*Thing]*big.Rat
	// Held has the times in which each thing was in the container, but for ingredients, which stay so for good.
	Held map[*Thing][]Span
}

// Trace returns the truth about a lot that has no serials, a serial or a container.
func (w *World) Trace(start *Thing) Trace {
	if start.IsGoods() {
		return Trace{Parts: start.madeOf}
	}
	trace := Trace{Parts: map[*Thing]*big.Rat{}, Held: maps.Clone(start.stays)}
	for _, p := range start.load.opened() {
		blend(trace.Parts, p.Thing, p.Amount.Rat())
	}
	for thing := range start.stays {
		addTo(trace.Parts, thing, new(big.Rat))
		for part := range thing.madeOf {
			addTo(trace.Parts, part, new(big.Rat))
			delete(trace.Held, part)
		}
	}
	return trace
}

// HeldDuring returns the goods that were in a container or vessel at some moment of a span.
func (w *World) HeldDuring(holder *Thing, span Span) []*Thing {
	return those(w.Things, func(t *Thing) bool {
		return t.IsGoods() && slices.ContainsFunc(holder.stays[t], func(stay Span) bool { return stay.Has(span.From) || span.Has(stay.From) })
	})
}

// History is what happened to a thing while it was, or held, recalled goods.
type History struct {
	// Events are those that name it, but for clean-outs.
	Events []*Event
	// WentTo has the receivers of the deliveries that it was in, and ScannedFor of those whose senders name it.
	WentTo, ScannedFor []*Firm
}

// History returns that of a thing of a recall.
func (w *World) History(thing *Thing, recall Recall) (h History) {
	for _, e := range w.Events {
		if !recall.Holds(thing, e.Time) {
			continue
		}
		if e.Names(thing) && e.Step != Cleaned {
			h.Events = append(h.Events, e)
		}
		if d := e.Delivery; (e.Step == Shipped || e.Step == Received) && !d.IsVoid {
			if slices.ContainsFunc(d.Contents, func(p Portion) bool { return p.Thing == thing || p.Lot == thing }) {
				h.WentTo = append(h.WentTo, d.To)
			}
			if e.Names(thing) && e.Step == Shipped {
				h.ScannedFor = append(h.ScannedFor, d.To)
			}
		}
	}
	return h
}

// Local is the event's time in its firm's zone.
func (e *Event) Local() time.Time { return e.Time.In(e.Firm.Zone) }

// AsBooked returns the time of an event in the zone of the firm that did it.
func (w *World) AsBooked(moment time.Time) time.Time {
	if i, found := slices.BinarySearchFunc(w.Events, moment, func(e *Event, t time.Time) int { return e.Time.Compare(t) }); found {
		return w.Events[i].Local()
	}
	return moment
}

// Names reports whether the record of an event names a thing.
func (e *Event) Names(thing *Thing) bool {
	return e.Holder == thing || e.Goods.index(thing) >= 0 || e.Inputs.index(thing) >= 0
}
