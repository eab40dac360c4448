package roles

import (
	"fmt"
	"slices"

	"pets/internal/rdf"
	"pets/internal/walk/timing"
)

// A crate's name does not tell its trips apart. So a list has a token for each day on which a container passed between
// the two firms, another if it lay in a larger one, and a third once the customer has unpacked what came that day, or sent it on.
const (
	passedToken = "passed"
	nestedToken = "nested"
	doneToken   = "done"
)

const (
	millisADay = 24 * 60 * 60 * 1000
	// longestTrip and longestJourney are in days. They bound the tokens that are tried.
	longestTrip    = 1000
	longestJourney = 120
)

func dayOf(at timing.Moment) int64 { return at.Millis / millisADay }

func token(kind string, container rdf.Term, day int64) rdf.Term {
	return rdf.Text(fmt.Sprint(kind, " ", container, " ", day))
}

// says allows a day more at each end, for a firm in another zone.
func (p *partner) says(kind string, container rdf.Term, first, last int64) bool {
	for day := first - 1; day <= min(last+1, first+longestTrip); day++ {
		if p.lists(token(kind, container, day)) {
			return true
		}
	}
	return false
}

// isDoneWith reports whether the firm that got a trip's load says that it is no longer in the container.
func (b *books) isDoneWith(t *trip) bool {
	left := t.departure
	if left == nil || left.partner == nil {
		return false
	}
	says := func(kind string) bool {
		return slices.ContainsFunc(append(left.containers(), t.container.node), func(carrier rdf.ID) bool {
			return left.partner.says(kind, b.term(carrier), dayOf(left.at.From), dayOf(t.Until))
		})
	}
	// One that booked the goods and not the container has taken them out.
	isBooked := func(l *load) bool { return left.partner.lists(b.term(l.child)) }
	return says(doneToken) || !says(passedToken) && slices.ContainsFunc(b.contents(t.container.node, left.at), isBooked)
}

// claims reports whether a partner's list has a container on a trip, as coming from that partner or as going there.
func (b *books) claims(p *partner, t *trip, isOut bool) bool {
	name := b.term(t.container.node)
	switch {
	case !p.lists(name):
		return false
	case t.seen == nil || !p.lists(shipsContainers):
		return true
	case isOut:
		return p.says(passedToken, name, dayOf(t.seen.From), min(dayOf(t.Until), dayOf(t.seen.Until)+longestTrip))
	case t.before != nil && t.before.seen != nil:
		return p.says(passedToken, name, max(dayOf(t.before.seen.Until), dayOf(t.seen.From)-longestJourney), dayOf(t.seen.Until))
	default:
		return p.says(passedToken, name, dayOf(t.seen.From)-longestJourney, dayOf(t.seen.Until))
	}
}

// claimsAgain reports whether a supplier has sent a container again since its last receipt. The next may name only the goods in it.
func (b *books) claimsAgain(p *partner, t *trip, received timing.Span) bool {
	return received != timing.Always && t.seen != nil && p.says(passedToken, b.term(t.container.node), dayOf(received.Until)+2, dayOf(t.seen.Until))
}

// mayLieInAnother reports whether a supplier has sent a container within a larger one, for a trip in some times.
func (b *books) mayLieInAnother(p *partner, c *container, times timing.Spans) bool {
	return slices.ContainsFunc(c.tripsIn(times), func(t *trip) bool {
		if t.seen == nil {
			return true
		}
		first := dayOf(t.seen.From) - longestJourney
		if t.before != nil && t.before.seen != nil {
			first = max(first, dayOf(t.before.seen.Until))
		}
		return p.says(nestedToken, b.term(c.node), first, dayOf(t.seen.Until))
	})
}
