package balance

import (
	"cmp"
	"slices"

	"pets/internal/query/report/deliveries"
	"pets/internal/query/report/events"
	"pets/internal/rdf"
)

// One server may hold the events of several firms, and only a log or a delivery says whose an event is.

// firms has those that are known of events, of places, and of servers that have only one.
type firms struct {
	byNode   map[rdf.Term]events.Name
	byServer map[string][]events.Name
}

func newFirms(moves []*deliveries.Delivery) firms {
	f := firms{map[rdf.Term]events.Name{}, map[string][]events.Name{}}
	for _, d := range moves {
		if sent := d.Sent(); sent != nil && !d.IsOnlyReturned && sent.Node != "" {
			f.learn(sent.Event, d.From)
		}
		if received := d.Received(); received != nil && !d.IsOnlyReturned {
			f.learn(received.Event, d.To)
		}
	}
	return f
}

func (f firms) learn(e *events.Event, firm events.Name) {
	if firm = cmp.Or(e.RecordedBy, firm); firm.Node == "" {
		return
	}
	for _, node := range []rdf.Term{e.Node, e.Place.Node} {
		if node != "" {
			f.byNode[node] = cmp.Or(f.byNode[node], firm)
		}
	}
	if known := f.byServer[e.Server]; len(known) < 2 && !slices.ContainsFunc(known, firm.Is) {
		f.byServer[e.Server] = append(known, firm)
	}
}

func (f firms) of(b booking) events.Name {
	if sole := f.byServer[b.Server]; len(sole) == 1 {
		return cmp.Or(b.firm, sole[0])
	}
	return cmp.Or(b.firm, f.byNode[b.Node], f.byNode[b.Place.Node])
}

// learnMaker takes the firm that first ships a lot, and has not received it, for the one that made it.
// The bookings are of one lot on one server, in order of time.
func (f firms) learnMaker(bookings []booking) {
	first := slices.IndexFunc(bookings, func(b booking) bool { return b.firm.Node != "" })
	if first < 0 || bookings[first].column != Shipped {
		return
	}
	for _, b := range bookings[:first] {
		if b.column == Made {
			f.learn(b.Event, bookings[first].firm)
		}
	}
}

// settle gives such bookings their firms. If one may be of several that have the lot, it reports false and leaves them all with none.
func (f firms) settle(bookings []booking) (areApart bool) {
	var holders []events.Name
	for i, b := range bookings {
		if bookings[i].firm = f.of(b); len(holders) == 0 && bookings[i].firm.Node != "" {
			holders = append(holders, bookings[i].firm)
		}
	}
	for i, b := range bookings {
		switch {
		case len(holders) == 0:
		case b.firm.Node == "" && len(holders) > 1:
			for i := range bookings {
				bookings[i].firm = events.Name{}
			}
			return false
		case b.firm.Node == "":
			bookings[i].firm = holders[0]
		case len(holders) == 1 && !b.firm.Is(holders[0]):
			holders = append(holders, b.firm)
		}
	}
	return true
}
