package timing

import (
	"cmp"
	"slices"

	"github.com/shopspring/decimal"
)

// Timeline is what the records of one container or vessel come to.
type Timeline struct {
	IsContainer, IsVessel bool

	stays               map[Digest][]*Stay // by event
	occupied            Spans
	fillings, cleanOuts []Span // in order
}

// Stay is the time that a child spent in a container, by one event's account.
type Stay struct {
	Span
	child  Digest
	packed Span
	levels *Levels // which all that were packed before it came out share
}

// Levels returns how much of the child the container held, with what other events added and took.
func (s *Stay) Levels() Levels { return *s.levels }

// NewTimeline takes over the records of all servers, in any order and some twice.
func NewTimeline(records []Record) *Timeline {
	// The letters put packing before unpacking, so that what may still be there is kept.
	slices.SortFunc(records, func(a, b Record) int {
		return cmp.Or(cmp.Compare(a.At.From.Millis, b.At.From.Millis), cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.Event, b.Event), cmp.Compare(a.Child, b.Child),
			cmp.Compare(a.Quantity.Number, b.Quantity.Number), cmp.Compare(a.Quantity.Unit, b.Quantity.Unit), a.At.From.compare(b.At.From))
	})
	t, contents := new(Timeline), contents{cleared: Ever}
	var all []*Stay
	for _, r := range slices.Compact(records) {
		switch r.Kind {
		case IsVessel:
			t.IsVessel = true
		case Filled:
			t.fillings = append(t.fillings, r.At)
		case Emptied:
			t.cleanOuts = append(t.cleanOuts, r.At)
		case Cleared:
			t.IsContainer = true
			contents.clear(r.At)
		case Packed, Seen, Unpacked:
			t.IsContainer = true
			if stay := contents.take(r); stay != nil {
				if t.stays == nil {
					t.stays = map[Digest][]*Stay{}
				}
				t.stays[r.Event], all = append(t.stays[r.Event], stay), append(all, stay)
			}
		}
	}
	spans := make([]Span, len(all))
	for i, stay := range all {
		spans[i] = stay.Span
	}
	t.occupied = Union(spans...)
	for _, stays := range t.stays {
		slices.SortFunc(stays, func(a, b *Stay) int { return cmp.Compare(a.child, b.child) })
	}
	return t
}

// contents is what a container holds while its records are gone through.
type contents struct {
	loads   map[Digest]*load // by child
	left    map[Digest]Moment
	cleared Moment
}

// load is one child that is in a container.
type load struct {
	stays  []*Stay
	levels *Levels
	amount decimal.Decimal
	unit   string
	known  bool
}

// take returns the stay that a record begins, or that it ends though no record began it.
func (c *contents) take(r Record) *Stay {
	if c.loads == nil {
		c.loads, c.left = map[Digest]*load{}, map[Digest]Moment{}
	}
	l, stay := c.loads[r.Child], &Stay{Span: Span{r.At.From, Never}, child: r.Child, packed: r.At}
	switch {
	case r.Kind != Unpacked:
		if l == nil {
			l = &load{levels: new(Levels), unit: r.Quantity.Unit, known: true}
			c.loads[r.Child] = l
		}
		l.count(r)
		stay.levels, l.stays = l.levels, append(l.stays, stay)
		return stay
	case l == nil:
		since, hasLeft := c.left[r.Child]
		if stay.Span = (Span{c.cleared, r.At.Until}); hasLeft {
			stay.From = later(since, c.cleared)
		}
		stay.levels, c.left[r.Child] = &Levels{{stay.Span, r.Quantity}}, r.At.From
		return stay
	case r.At == Always:
	case r.Quantity.Number == "" || l.count(r):
		c.unload(r.Child, r.At)
	}
	return nil
}

// count notes a record's quantity, and reports whether nothing is known to remain.
func (l *load) count(r Record) (isGone bool) {
	number, known := r.Quantity.value()
	level := Level{At: r.At}
	if l.known = l.known && known && r.Quantity.Unit == l.unit; l.known {
		switch r.Kind {
		case Packed:
			l.amount = l.amount.Add(number)
		case Seen:
			l.amount = decimal.Max(l.amount, number)
		default:
			l.amount = decimal.Max(l.amount.Sub(number), decimal.Zero)
		}
		level.Quantity = Quantity{l.amount.String(), l.unit}
	}
	*l.levels = append(*l.levels, level)
	return l.known && l.amount.IsZero()
}

// unload ends the stays that are sure to have begun before. Of any other, no one knows how much is left.
func (c *contents) unload(child Digest, at Span) {
	l := c.loads[child]
	l.stays = slices.DeleteFunc(l.stays, func(stay *Stay) bool {
		if stay.packed.Before(at) {
			stay.Until = at.Until
		}
		return stay.Until != Never
	})
	if l.known = false; len(l.stays) == 0 {
		delete(c.loads, child)
		c.left[child] = at.From
	}
}

func (c *contents) clear(at Span) {
	if at == Always {
		return
	}
	for child := range c.loads {
		c.unload(child, at)
	}
	c.cleared = at.From
}

// Stays returns those that an event tells of.
func (t *Timeline) Stays(event Digest) []*Stay { return t.stays[event] }

// Stay returns nil if the event tells of none of that child.
func (t *Timeline) Stay(event, child Digest) *Stay {
	stays := t.stays[event]
	if len(stays) == 1 && stays[0].child == AnyChild {
		return stays[0]
	}
	if at, found := slices.BinarySearchFunc(stays, child, func(s *Stay, child Digest) int { return cmp.Compare(s.child, child) }); found {
		return stays[at]
	}
	return nil
}

// emptyAround returns when the container was empty just before the load that a stay is part of, and just after.
func (t *Timeline) emptyAround(stay *Stay) (before, after Spans) {
	rest := t.occupied.from(stay.Span)
	at, load := len(t.occupied)-len(rest), rest[0]
	if load.From != Ever {
		if before = (Spans{{Ever, load.From}}); at > 0 {
			before[0].From = t.occupied[at-1].Until
		}
	}
	if load.Until != Never {
		if after = (Spans{{load.Until, Never}}); len(rest) > 1 {
			after[0].Until = rest[1].From
		}
	}
	return before, after
}

// Up returns when the container holds what its child does at some times. It holds nothing if Held is empty.
func (t *Timeline) Up(stay *Stay, child Times) Times {
	held := child.Held.Within(stay.Span)
	if len(held) == 0 {
		return Times{}
	}
	before, after := t.emptyAround(stay)
	return Times{Held: held, Near: Union(append(before, after...)...)}
}

// Down returns when a child is in the container, at some of its times.
func (t *Timeline) Down(stay *Stay, container Times) Times {
	if _, after := t.emptyAround(stay); len(after) > 0 && container.Near.Meets(after[0]) {
		return Times{Held: Spans{stay.Span}, Standing: Tentative} // it was drawn from when the records have it empty
	}
	return Times{Held: container.Held.Within(stay.Span), Standing: Tentative}
}

// Filling returns when a vessel holds what went in at some time.
func (t *Timeline) Filling(at Span) Times {
	cleanOut := slices.IndexFunc(t.cleanOuts, at.Before)
	if cleanOut < 0 {
		return Times{Held: Spans{{at.From, Never}}}
	}
	emptied := t.cleanOuts[cleanOut]
	idle := Span{emptied.Until, Never}
	for _, filling := range t.fillings {
		if emptied.Before(filling) { // one of the same day may have come before
			idle.Until = filling.Until
			break
		}
	}
	return Times{Held: Spans{{at.From, emptied.Until}}, Near: Spans{idle}}
}

// Following returns when a container or vessel has what it held in some days: a load
// for all its stay, and a vessel's contents from then until it is emptied.
func (t *Timeline) Following(days Span) Times {
	times := Times{Held: Spans{days}}
	if t.IsVessel {
		times = t.Filling(days)
	}
	for _, stays := range t.stays {
		for _, stay := range stays {
			if stay.Meets(days) {
				times = times.With(t.Up(stay, AllTimes))
			}
		}
	}
	return times
}

// Draw returns the times of a vessel from which something was drawn at some time.
func Draw(at Span) Times { return Times{Held: Spans{at}, Near: Spans{at}} }

// MayHold reports whether what is drawn or shipped at some time may have the goods.
func (t Times) MayHold(at Span) bool { return t.Held.Meets(at) || t.Near.Meets(at) }
