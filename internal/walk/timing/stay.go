package timing

import (
	"cmp"
	"slices"

	"github.com/shopspring/decimal"
)

// Stay is the time that a child spent in a container, by one event's account.
type Stay struct {
	Span
	event, child Digest
	packed       Span
	// Levels has what other events added and took too: all that were packed before the child came out share them.
	Levels Levels
}

// staysOf returns the stay that each record begins, or that it ends though no record began it.
func staysOf(records []Record, clears []Span) []Stay {
	slices.SortFunc(records, func(a, b Record) int {
		if a.Child != b.Child {
			return cmp.Compare(a.Child, b.Child)
		}
		// The letters put packing before unpacking, so that what may still be there is kept.
		return cmp.Or(cmp.Compare(a.At.From.Millis, b.At.From.Millis), cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.Event, b.Event),
			a.At.compare(b.At), cmp.Compare(a.Quantity.Number, b.Quantity.Number), cmp.Compare(a.Quantity.Unit, b.Quantity.Unit))
	})
	records = slices.Compact(records)
	l := load{stays: make([]Stay, 0, len(records)), levels: make(Levels, 0, len(records)), clears: clears, left: Ever}
	for i, r := range records {
		l.passClears(r.At.From)
		if l.take(r); i+1 == len(records) || records[i+1].Child != r.Child {
			l.passClears(Never)
			l.end(Ever)
			l.passed = 0
		}
	}
	slices.SortFunc(l.stays, func(a, b Stay) int { return cmp.Or(cmp.Compare(a.event, b.event), cmp.Compare(a.child, b.child)) })
	return l.stays
}

// load is how much of one child is in a container, while its records are gone through.
type load struct {
	stays  []Stay // of all children so far
	levels Levels
	clears []Span
	passed int // of the clears

	// The places of its first stay, of the first that may not have ended, and of its first level.
	first, open, firstLevel int
	amount                  Quantity // not known if it has no Number
	left                    Moment   // when it last came out
}

func (l *load) isThere() bool { return l.first < len(l.stays) }

func (l *load) passClears(until Moment) {
	end, _ := slices.BinarySearchFunc(l.clears, until.Millis, func(at Span, until int64) int { return cmp.Compare(at.From.Millis, until) })
	for ; l.passed < end && l.isThere(); l.passed++ {
		l.unload(l.clears[l.passed])
	}
	l.passed = end
}

func (l *load) take(r Record) {
	stay := Stay{Span: Span{r.At.From, Never}, event: r.Event, child: r.Child, packed: r.At}
	switch {
	case r.Kind != Unpacked:
		l.count(r)
		l.stays = append(l.stays, stay)
	case !l.isThere():
		if stay.Span = (Span{l.left, r.At.Until}); l.passed > 0 {
			stay.From = later(l.left, l.clears[l.passed-1].From)
		}
		l.stays, l.levels = append(l.stays, stay), append(l.levels, Level{stay.Span, r.Quantity})
		l.end(r.At.From)
	case r.At == Always:
	case r.Quantity.Number == "":
		l.unload(r.At)
	default:
		if l.count(r); l.amount.isZero() {
			l.unload(r.At)
		}
	}
}

// count works out what a record leaves in the container. Mostly that takes no arithmetic.
func (l *load) count(r Record) {
	switch {
	case !r.Quantity.isKnown() || l.isThere() && (l.amount.Number == "" || l.amount.Unit != r.Quantity.Unit):
		l.amount = Quantity{}
	case !l.isThere():
		l.amount = r.Quantity
	case r.Kind == Unpacked && r.Quantity == l.amount:
		l.amount.Number = "0"
	default:
		there, _ := l.amount.Value()
		number, _ := r.Quantity.Value()
		l.amount.Number = map[RecordKind]decimal.Decimal{
			Packed: there.Add(number), Seen: decimal.Max(there, number), Unpacked: decimal.Max(there.Sub(number), decimal.Zero),
		}[r.Kind].String()
	}
	l.levels = append(l.levels, Level{r.At, l.amount})
}

// unload ends the stays that are sure to have begun before. Of any other, no one knows how much is left.
func (l *load) unload(at Span) {
	for i := l.open; i < len(l.stays); i++ {
		if stay := &l.stays[i]; stay.Until == Never && stay.packed.Before(at) {
			stay.Until = at.Until
		}
	}
	for l.open < len(l.stays) && l.stays[l.open].Until != Never {
		l.open++
	}
	if l.amount = (Quantity{}); l.open == len(l.stays) {
		l.end(at.From)
	}
}

func (l *load) end(left Moment) {
	for i := l.first; i < len(l.stays); i++ {
		l.stays[i].Levels = slices.Clip(l.levels[l.firstLevel:])
	}
	l.first, l.open, l.firstLevel, l.left = len(l.stays), len(l.stays), len(l.levels), left
}
