package balance

import (
	"cmp"
	"slices"

	"pets/internal/query/report/deliveries"
	"pets/internal/query/report/events"
	"pets/internal/rdf"
)

// One server may hold the events of several firms, and only a log or a delivery says whose an event is.

// firms has the firm that ships or receives at each place.
type firms map[rdf.Term]events.Name

func firmsByPlace(moves []*deliveries.Delivery) firms {
	f := firms{}
	for _, d := range moves {
		if sent := d.Sent(); sent != nil && !d.IsOnlyReturned {
			f[sent.Place.Node] = cmp.Or(f[sent.Place.Node], d.From)
		}
		if received := d.Received(); received != nil && !d.IsOnlyReturned {
			f[received.Place.Node] = cmp.Or(f[received.Place.Node], d.To)
		}
	}
	delete(f, "")
	return f
}

// settle gives the bookings of one lot, which are in order of time, their firms: by
// place, else the last on that server to receive the lot, else the first to have it.
func (f firms) settle(bookings []booking) {
	for i, b := range bookings {
		bookings[i].firm = cmp.Or(b.firm, f[b.Place.Node])
	}
	holders := map[string]events.Name{}
	for _, b := range slices.Backward(bookings) {
		holders[b.Server] = cmp.Or(b.firm, holders[b.Server])
	}
	for i, b := range bookings {
		if b.firm.Node == "" {
			bookings[i].firm = holders[b.Server]
		} else if b.column == Received {
			holders[b.Server] = b.firm
		}
	}
}
