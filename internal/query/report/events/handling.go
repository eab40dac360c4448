package events

import (
	"cmp"
	"slices"

	"pets/internal/base/budget"
	"pets/internal/walk/timing"
)

// Handling is what one event did with one lot, whether it named the lot, its serials, or what they were packed in.
type Handling struct {
	*Event
	Lot   *Lot
	Role  Role
	Parts []Part
}

// Part is some of a lot in an event.
type Part struct {
	*Event
	// Named is the thing that the event names. Goods is that, or what it held, and Holder what Goods lay in.
	Named, Holder, Goods *Thing
	Quantity             Quantity
	IsPiece              bool
	Doubts               Doubts
	// packing gave the quantity, if nothing says what other events added to that.
	packing *Event
	// wasCounted is set if it was packed with a quantity, whether or not it is known how much is left.
	wasCounted bool
}

// Doubts say why a part may not have been there.
type Doubts uint8

// The doubts.
const (
	// WhileEmpty is of a container that the records have empty at the time.
	WhileEmpty Doubts = 1 << iota
	// AfterReloading is of one that was loaded again, with no unpacking recorded.
	AfterReloading
	// NoContents is of one that is not known to have held anything at the time, and so stands for itself.
	NoContents
	// BesideContainers is of a quantity that was added to what the event's containers held, though it may include that.
	BesideContainers
)

// Unit tells a part from the others of its lot, whichever event names it. Loose goods have the zero Unit.
type Unit struct{ holder, goods *Thing }

// Unit is the piece, or the container with its load.
func (p Part) Unit() Unit {
	switch {
	case p.IsPiece:
		return Unit{goods: cmp.Or(p.Goods.SamePiece, p.Goods)}
	case p.Holder != nil:
		return Unit{p.Holder, p.Goods}
	default:
		return Unit{}
	}
}

// Total adds up some parts.
func Total(parts []Part) Quantity {
	if len(parts) == 0 {
		return Quantity{}
	}
	total := None
	for _, part := range parts {
		total = total.Plus(part.Quantity)
	}
	return total
}

const bytesPerPart = 256

// Handlings lists them in order of time, for the mentions that are wanted. The list is cut short if the meter is spent.
func Handlings(meter *budget.Meter, things []*Thing, wanted func(Mention) bool) []*Handling {
	o := opener{meter: meter, found: make(map[handlingKey]*Handling, len(things)), places: map[partKey]int{}, isOpen: map[*Thing]bool{}, bare: map[*Thing]*Lot{}}
	for _, thing := range things {
		for _, mention := range thing.Mentions {
			if !mention.IsEcho && wanted(mention) {
				o.take(thing, mention)
			}
		}
	}
	for _, h := range o.all {
		h.countOnce()
	}
	slices.SortFunc(o.all, func(a, b *Handling) int {
		if a.Event != b.Event {
			if order := a.Compare(b.Event); order != 0 {
				return order
			}
		}
		return cmp.Or(cmp.Compare(a.Lot.Node, b.Lot.Node), cmp.Compare(a.Role, b.Role))
	})
	return o.all
}

type handlingKey struct {
	*Event
	*Lot
	Role
}

type partKey struct {
	*Handling
	Unit
}

// opener looks into the containers that events name.
type opener struct {
	meter  *budget.Meter
	all    []*Handling
	found  map[handlingKey]*Handling
	places map[partKey]int
	isOpen map[*Thing]bool // wrong records can have a container within itself
	bare   map[*Thing]*Lot
}

func (o *opener) take(thing *Thing, m Mention) {
	own := Part{Named: thing, Goods: thing, Quantity: m.Quantity, IsPiece: m.IsPiece || !m.Quantity.IsKnown && len(thing.Loads) > 0}
	switch holds := o.open(m, own, m.At); {
	case thing.Lot != nil && (!holds || len(thing.Loads) == 0 || thing.IsVessel):
		o.add(m, thing.Lot, own)
	case !holds && m.IsDelivery():
		if o.bare[thing] == nil {
			o.bare[thing] = &Lot{Name: thing.Name, Kin: thing.Node, IsPartial: true}
		}
		own.Doubts = NoContents
		o.add(m, o.bare[thing], own)
	}
}

// open adds what a container held at some time, and reports whether there was anything.
func (o *opener) open(m Mention, container Part, at timing.Span) (holds bool) {
	if len(container.Goods.Loads) == 0 || o.isOpen[container.Goods] {
		return false
	}
	o.isOpen[container.Goods] = true
	defer delete(o.isOpen, container.Goods)
	for _, load := range container.Goods.Loads {
		part, held := Part{Named: container.Named, Holder: container.Goods, Goods: load.Child, IsPiece: load.IsPiece, Doubts: container.Doubts}, load.Times.Held.Within(at)
		if len(held) == 0 && container.Holder == nil && load.Times.Near.Meets(at) && cmp.Or(load.NearAt, m.Server) == m.Server {
			held, part.Doubts = load.Times.Held, part.Doubts|WhileEmpty
		}
		if !o.meter.Work(1) || len(held) == 0 {
			continue
		}
		if load.Reloaded != nil && !at.Before(*load.Reloaded) {
			part.Doubts |= AfterReloading
		}
		if !load.HasLevels() && !load.IsPiece {
			part.packing = load.Event
		}
		part.wasCounted = load.Packed.IsKnown && !load.IsPiece
		during := held[0].Hull(held[len(held)-1])
		if part.Quantity = load.QuantityAt(during); !container.IsPiece && !load.IsPiece {
			part.Quantity = container.Quantity.Times(part.Quantity)
		}
		if o.open(m, part, during) && !load.Child.IsVessel {
			holds = true
		} else if load.Child.Lot != nil {
			holds = true
			o.add(m, load.Child.Lot, part)
		}
	}
	return holds
}

// add counts a unit once, though an event names both it and its pallet, or several events packed it.
func (o *opener) add(m Mention, lot *Lot, part Part) {
	o.meter.Keep(bytesPerPart)
	key := handlingKey{m.Event, lot, m.Role}
	part.Event = m.Event
	h := o.found[key]
	if h == nil {
		h = &Handling{Event: m.Event, Lot: lot, Role: m.Role}
		o.found[key], o.all = h, append(o.all, h)
	}
	if part.Unit() != (Unit{}) {
		if at, isRepeat := o.placeOf(h, part.Unit()); isRepeat {
			h.Parts[at] = likelier(h.Parts[at], part)
			return
		} else if len(h.Parts) >= fewParts {
			o.places[partKey{h, part.Unit()}] = len(h.Parts)
		}
	}
	h.Parts = append(h.Parts, part)
}

// fewParts are searched one by one, which is faster than a map.
const fewParts = 16

func (o *opener) placeOf(h *Handling, unit Unit) (at int, found bool) {
	if at = slices.IndexFunc(h.Parts[:min(len(h.Parts), fewParts)], func(part Part) bool { return part.Unit() == unit }); at >= 0 || len(h.Parts) <= fewParts {
		return at, at >= 0
	}
	at, found = o.places[partKey{h, unit}]
	return at, found
}

// likelier picks one of two accounts of a unit. Things come nearest to the goods first, so the later names the outer container.
func likelier(first, later Part) Part {
	if first.Doubts < later.Doubts {
		return first
	}
	if first.Doubts == later.Doubts && (first.packing != later.packing || !first.Quantity.Equals(later.Quantity)) {
		later.Quantity = Quantity{}
	}
	return later
}

// countOnce is for an event that names containers or serials, and gives the lot's quantity too.
// Unless it is less, it includes serials, and loads that were not counted. It includes counted loads if it is known to be just that much.
func (h *Handling) countOnce() {
	if len(h.Parts) == 1 {
		return
	}
	var loose, units []Part
	for _, part := range h.Parts {
		if part.Unit() == (Unit{}) {
			loose = append(loose, part)
		} else {
			units = append(units, part)
		}
	}
	if len(loose) == 0 || len(units) == 0 {
		return
	}
	stated := Total(loose)
	order, compares := stated.Compare(Total(units))
	if compares && order < 0 {
		return
	}
	if isMore := compares && order > 0; (isMore || stated.IsKnown && !Total(units).IsKnown) && !slices.ContainsFunc(units, func(part Part) bool { return !part.wasCounted }) {
		loose[0].Doubts |= BesideContainers
		h.Parts = slices.Concat(units, loose)
		return
	}
	for i := range units {
		if units[i].Doubts = 0; stated.IsKnown && !compares {
			units[i].Quantity = None
		}
	}
	// The lot stays among the parts, since the event names it.
	loose, loose[0].Quantity = loose[:1], None
	if compares {
		loose[0].Quantity = stated.Minus(Total(units))
	} else if stated.IsKnown {
		units[0].Quantity = stated
	}
	h.Parts = slices.Concat(units, loose)
}
