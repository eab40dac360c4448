package roles

import (
	"cmp"
	"slices"

	"pets/internal/rdf"
	"pets/internal/walk/timing"
)

// A firm that scans a pallet does not know what is on it. Its supplier does, and is taken at its word.

// sending is a supplier's account of how a thing came to this firm.
type sending struct {
	Thing rdf.Term    `json:"thing"`
	At    timing.Span `json:"at"`
	// Within are its containers, from the innermost.
	Within []rdf.Term `json:"within,omitempty"`
	// Quantity is how much of it the first of those held.
	Quantity timing.Quantity `json:"quantity,omitzero"`
	from     *partner
}

type toldLoad struct {
	container, child rdf.ID
	sending          *sending
}

// told is all that suppliers have said.
type told struct {
	sendings             map[rdf.ID][]*sending // by the outermost thing
	byChild, byContainer map[rdf.ID][]*toldLoad
}

// The first is in a list that has any container, and the second in that of a supplier that has sent one on without knowing what was in it.
const (
	shipsContainers rdf.Term = `"ships containers"`
	passesOn        rdf.Term = `"passes containers on"`
)

// takeWord enters what a supplier says. Goods that the records have from elsewhere need its receipt of their container, so that
// a supplier cannot look into a rival's lot by saying that it sent it.
func (b *books) takeWord(from *partner, sendings []sending) (isNews bool) {
	sendings = slices.DeleteFunc(slices.Clone(sendings), func(s sending) bool {
		thing := b.reader.ID(s.Thing)
		isReceived := func(container rdf.ID) bool {
			return slices.ContainsFunc(b.moves(container), func(m move) bool { return m.isFrom(from) && m.isRecorded() })
		}
		return b.container(thing) == nil && (b.isMadeHere(thing) || b.hasOrigin(thing) && !isReceived(thing) && !slices.ContainsFunc(b.ids(s.Within), isReceived))
	})
	if b.told.sendings == nil {
		b.told = told{map[rdf.ID][]*sending{}, map[rdf.ID][]*toldLoad{}, map[rdf.ID][]*toldLoad{}}
	}
	for i := range sendings {
		s := &sendings[i]
		s.from = from
		isSame := func(other *sending) bool { return other.from == from && other.At == s.At }
		child := b.reader.ID(s.Thing)
		for _, container := range b.ids(s.Within) {
			if !slices.ContainsFunc(b.told.byChild[child], func(l *toldLoad) bool { return l.container == container && isSame(l.sending) }) {
				l := &toldLoad{container, child, s}
				isNews = true
				b.told.byChild[child], b.told.byContainer[container] = append(b.told.byChild[child], l), append(b.told.byContainer[container], l)
			}
			child = container
		}
		if !slices.ContainsFunc(b.told.sendings[child], isSame) {
			b.told.sendings[child], isNews = append(b.told.sendings[child], s), true
		}
	}
	if isNews {
		b.forgetCustody()
	}
	return isNews
}

// sendingsTo answers a customer's question.
func (b *books) sendingsTo(customer *partner, things []rdf.ID) (sendings []sending) {
	for _, thing := range things {
		for _, m := range b.moves(thing) {
			if m.isTo(customer) && !b.isPrivate(thing) && !slices.ContainsFunc(m.containers(), b.isPrivate) {
				s := sending{Thing: b.term(thing), At: m.at}
				if len(m.within) > 0 {
					s.Quantity = m.within[0].levels.During(m.at)
				}
				for _, container := range m.containers() {
					s.Within = append(s.Within, b.term(container))
				}
				sendings = append(sendings, s)
			}
		}
	}
	slices.SortFunc(sendings, func(x, y sending) int {
		return cmp.Or(cmp.Compare(x.Thing, y.Thing), cmp.Compare(x.At.From.Millis, y.At.From.Millis), slices.Compare(x.Within, y.Within))
	})
	return sendings
}
