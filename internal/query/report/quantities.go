package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"pets/internal/query/fetched"
	"pets/internal/query/report/events"
	"pets/internal/rdf"
)

// amount is how much of something, or why that is not known. The zero amount is none at all.
type amount struct {
	number  decimal.Decimal
	unit    string
	counted bool
	unknown *reason
	// unrounded is set where number is rounded.
	unrounded *decimal.Decimal
	// batch is set for what a whole lot took: no share of the lot can be worked out from that.
	batch *reason
	// made is set for a link from a lot to a batch that made it: what is taken of the lot is a share of this.
	made *output
	// isSame is set for a link to the same goods under another name.
	isSame bool
}

// reason is why an amount is not known.
type reason struct {
	cause cause
	where string
}

type cause string

const (
	noQuantity     cause = "a quantity is missing"
	badQuantity    cause = "a quantity is not one number"
	unitsDiffer    cause = "the units differ"
	cycle          cause = "a cycle"
	hiddenStretch  cause = "a private stretch"
	transformation cause = "a transformation event does not say what each output took"
	ofABatch       cause = "a quantity is for a whole batch, and not for what was taken of it"
	mixed          cause = "a vessel mixes what goes into it"
	noOutput       cause = "it is not known how much the batch made"
	packedTwice    cause = "several events pack it, and may tell of the same goods"
	notGranted     cause = "quantities or their units are not granted"
	cutShort       cause = "the trace was cut short, and more routes may lead here"
)

func (r *reason) String() string { return fmt.Sprintf("%s (%s)", r.cause, r.where) }

func unknownFor(why cause, format string, args ...any) amount {
	return amount{unknown: &reason{why, fmt.Sprintf(format, args...)}}
}

var one = amount{number: decimal.NewFromInt(1), counted: true}

func (a amount) isKnown() bool { return a.counted && a.unknown == nil }
func (a amount) isNone() bool  { return !a.counted && a.unknown == nil }

// times is the amount of a part, where a is that of its whole.
func (a amount) times(each amount) amount {
	switch {
	case !a.isKnown(), each.isSame:
		return a
	case each.unknown != nil:
		return each
	case each.batch != nil:
		return amount{unknown: each.batch}
	case each.made != nil:
		return a.shareOf(*each.made)
	default:
		return exactly(a.precise().Mul(each.precise()), each.unit)
	}
}

func (a amount) plus(b amount, of *vertex) amount {
	switch {
	case a.unknown != nil:
		return a
	case b.unknown != nil || !a.counted:
		return b
	case events.UnitKey(a.unit) != events.UnitKey(b.unit):
		units := []string{unitName(a.unit), unitName(b.unit)}
		return unknownFor(unitsDiffer, "%s is in %s and in %s", of.label, slices.Min(units), slices.Max(units))
	default:
		return exactly(a.precise().Add(b.precise()), max(a.unit, b.unit))
	}
}

func unitName(unit string) string {
	if unit == "" {
		return "pieces"
	}
	return unit
}

// weigher gives each link the amount that one of its whole takes.
type weigher struct {
	uses, item, quantity, unit property
	contains                   property // among the links
	numbers                    map[id]decimal.Decimal
	scratch                    []id
}

func (g graph) weighLinks(from *gathered) {
	f := from.about[from.quantities]
	w := weigher{
		uses: f.Property(rdf.Uses), item: f.Property(rdf.Item), quantity: f.Property(rdf.Quantity), unit: f.Property(rdf.Unit),
		contains: from.links.Property(rdf.Contains), numbers: map[id]decimal.Decimal{},
	}
	byItem := make([]*link, len(f.Terms))
	for _, whole := range g.vertices {
		if len(whole.links) == 0 {
			continue
		}
		items := make([]id, len(whole.links))
		for i := range whole.links {
			items[i] = f.ID(whole.links[i].to.node)
			byItem[items[i]] = &whole.links[i]
		}
		for _, use := range w.uses.OfTerm(whole.node) {
			for _, item := range w.item.Of(use.To) {
				if l := byItem[item.To]; l != nil {
					l.amount = l.amount.plus(w.amountOf(use.To, whole, l.to), l.to)
				}
			}
		}
		for _, item := range items {
			byItem[item] = nil
		}
		if len(from.refused) > 0 {
			from.withhold(whole)
		}
		if w.settle(whole); whole.place >= g.starts && from.isBatch(whole.node) {
			doubtShares(whole)
		}
		from.passOnAmount(whole)
	}
	for _, thing := range g.things {
		doubtRepacking(thing)
	}
}

func (w *weigher) amountOf(use id, whole, part *vertex) amount {
	w.scratch = w.scratch[:0]
	for _, a := range w.quantity.Of(use) {
		w.scratch = append(w.scratch, a.To)
	}
	number, ok := soleNumber(w.quantity.Graph, w.scratch, w.numbers)
	switch {
	case len(w.scratch) == 0:
		return unknownFor(noQuantity, "of %s", between(whole, part))
	case !ok:
		return unknownFor(badQuantity, "of %s", between(whole, part))
	}
	each := exactly(number, "")
	for i, a := range w.unit.Of(use) {
		unit := Code(w.unit.Terms[a.To])
		if i > 0 && events.UnitKey(unit) != events.UnitKey(each.unit) {
			return unknownFor(unitsDiffer, "of %s", between(whole, part))
		}
		each.unit = max(each.unit, unit)
	}
	return each
}

// withhold gives the true reason for an amount that a grant has kept back, and lets no bare
// number pass for a count of pieces. A grant binds its server and all behind it.
func (g *gathered) withhold(whole *vertex) {
	ofNumbers, ofUnits := g.refused.refuser(rdf.Uses, rdf.Item, rdf.Quantity), g.refused.refuser(rdf.Unit)
	for i := range whole.links {
		switch l := &whole.links[i]; {
		case l.server == g.asked && g.refused[g.asked] == nil:
		case ofNumbers != "" && !l.amount.isKnown():
			l.amount = unknownFor(notGranted, "by server %s", ofNumbers)
		case ofUnits != "" && l.amount.isKnown() && l.amount.unit == "":
			l.amount = unknownFor(notGranted, "by server %s", ofUnits)
		}
	}
}

// settle weighs the links that no quantity does.
func (w *weigher) settle(whole *vertex) {
	var packs map[id]bool
	for i := range whole.links {
		l := &whole.links[i]
		if l.to.isEvent() && packs == nil {
			packs = map[id]bool{}
			for _, a := range w.contains.Of(whole.id) {
				packs[a.To] = true
			}
		}
		switch {
		case l.hidden:
			l.amount = unknownFor(hiddenStretch, "below %s, on server %s", whole.thing.label, l.server)
		case whole.standIn != "" && len(whole.links) == 1, l.to.isEvent() && packs[l.to.id]:
			l.amount = one
		case l.to.isEvent():
			l.amount = unknownFor(transformation, "%s is an output", whole.thing.label)
		case l.amount.isNone():
			l.amount = unknownFor(noQuantity, "of %s", between(whole, l.to))
		}
	}
}

// isBatch is true of a lot, and not of a serial, which is one piece.
func (g *gathered) isBatch(node rdf.Term) bool {
	types := g.about[g.kinds].Property(rdf.Type)
	return lotOf(node) != "" && !strings.Contains(string(node), "/21/") ||
		slices.ContainsFunc(types.OfTerm(node), func(a fetched.Arc) bool { return types.Terms[a.To] == rdf.Batch })
}

// doubtShares keeps 20 cases of a lot from passing for 20 lots.
func doubtShares(lot *vertex) {
	why := &reason{ofABatch, lot.label}
	for i, l := range lot.links {
		if !l.to.isPassage {
			lot.links[i].amount.batch = why
		}
	}
}

// doubtRepacking keeps goods that were packed, and then seen packed, from counting twice.
func doubtRepacking(container *vertex) {
	if len(container.links) < 2 {
		return
	}
	var packed map[*vertex]bool
	for _, toEvent := range container.links {
		if !toEvent.to.isEvent() || !toEvent.amount.isKnown() {
			continue
		}
		if packed == nil {
			packed = map[*vertex]bool{}
		}
		for i, l := range toEvent.to.links {
			if packed[l.to] {
				toEvent.to.links[i].amount = unknownFor(packedTwice, "%s", between(container, l.to))
			}
			packed[l.to] = true
		}
	}
}

func between(whole, part *vertex) string { return part.label + " in " + whole.thing.label }
