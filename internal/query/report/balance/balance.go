// Package balance says where all of a lot went, at each firm that had it.
package balance

import (
	"cmp"
	"slices"

	"pets/internal/query/report/deliveries"
	"pets/internal/query/report/events"
)

// Column is one way for goods to come or go.
type Column uint8

// The columns.
const (
	Made Column = iota
	Received
	Used
	Shipped
	Returned
	Scrapped
	counted
)

func (c Column) adds() bool { return c == Made || c == Received || c == Returned }

// Line is the balance of one lot at one firm, in one unit.
type Line struct {
	Lot    *events.Lot
	Server string
	// Firm is not known if no event on the server tells.
	Firm events.Name
	Unit string
	// Sums are by Column, and of all time. One is not known if one of its events has no quantity.
	Sums [counted]events.Quantity
	// Left is as of the last count, if there is one, and LeftNow after all that is recorded.
	Left, LeftNow events.Quantity
	// Count is the last event that counted it, and Counted what was found on that day.
	Count   *events.Event
	Counted events.Quantity
	// IsWithheld is set if a grant keeps back some of its quantities, and HasOtherUnits if the firm has more lines for the lot.
	IsWithheld, HasOtherUnits bool
	// IsOfSeveralFirms is set if the events of the firms on a server cannot be told apart.
	IsOfSeveralFirms bool
	// LeavesOutUnsure is set if containers that the records have empty are not counted.
	LeavesOutUnsure bool
}

// Unexplained is how much less was counted than is left.
func (l *Line) Unexplained() events.Quantity {
	if l.Count == nil || l.IsOfSeveralFirms {
		return events.Quantity{}
	}
	return l.Left.Minus(l.Counted)
}

// IsOverdrawn reports whether more left the firm than came.
func (l *Line) IsOverdrawn() bool { return l.LeftNow.IsKnown && l.LeftNow.Number.IsNegative() }

// booking is one event's entry in a column.
type booking struct {
	*events.Event
	column   Column
	quantity events.Quantity
	firm     events.Name
	isUnsure bool
}

// Counts reports whether an event that is no delivery bears on a balance.
func Counts(m events.Mention) bool {
	_, counts := columnOf(m.Event, m.Role)
	return counts
}

func columnOf(e *events.Event, role events.Role) (column Column, counts bool) {
	switch {
	case role == events.Input:
		return Used, true
	case role == events.Output:
		return Made, true
	case e.Step == "cycle_counting" || e.Step == "stock_taking":
		return counted, true
	case e.Step == "destroying" || e.Disposition == "destroyed" || e.Disposition == "disposed":
		return Scrapped, true
	case e.Step == "retail_selling" || e.Step == "dispensing":
		return Shipped, !e.IsDelivery()
	default:
		return Made, e.Type == events.Object && e.Action == "ADD" && !e.IsReceipt()
	}
}

// Of returns the lines of some lots, in the order of those.
func Of(lots []*events.Lot, handlings []*events.Handling, moves []*deliveries.Delivery) []*Line {
	books := make(map[*events.Lot][]booking, len(lots))
	book := func(lot *events.Lot, column Column, firm events.Name, parts []events.Part) {
		for _, part := range parts {
			books[lot] = append(books[lot], booking{part.Event, column, part.Quantity, cmp.Or(part.RecordedBy, firm), part.Doubts&events.WhileEmpty != 0})
		}
	}
	isOutput := make(map[*events.Lot]bool, len(lots))
	for _, h := range handlings {
		if h.Role == events.Output {
			isOutput[h.Lot] = true
		}
	}
	for _, h := range handlings {
		column, counts := columnOf(h.Event, h.Role)
		// An output may be commissioned too, and a container is new without its load being so.
		if column == Made && h.Role != events.Output {
			counts = counts && !isOutput[h.Lot] && slices.ContainsFunc(h.Parts, func(part events.Part) bool { return part.Named == part.Goods })
		}
		if counts {
			book(h.Lot, column, events.Name{}, h.Parts)
		}
	}
	for _, d := range moves {
		if d.IsOnlyReturned || d.From.Is(d.To) || d.Records[0].Node == "" {
			continue
		}
		if sent := d.Sent(); sent != nil {
			book(sent.Lot, Shipped, d.From, sent.Parts)
		}
		if received := d.Received(); received != nil {
			book(received.Lot, map[bool]Column{false: Received, true: Returned}[d.IsReturn], d.To, received.Parts)
		}
	}
	return linesByFirm(lots, books, newFirms(moves))
}

func linesByFirm(lots []*events.Lot, books map[*events.Lot][]booking, firms firms) (lines []*Line) {
	byServer := make([][][]booking, len(lots))
	for i, lot := range lots {
		slices.SortStableFunc(books[lot], func(a, b booking) int { return a.Compare(b.Event) })
		byServer[i] = groups(books[lot], func(b booking) string { return b.Server })
		for _, ofServer := range byServer[i] {
			firms.learnMaker(ofServer)
		}
	}
	for i, lot := range lots {
		for _, ofServer := range byServer[i] {
			areApart := firms.settle(ofServer)
			for _, ofFirm := range groups(ofServer, func(b booking) string { return b.firm.Key() }) {
				for _, line := range linesOf(lot, ofFirm) {
					line.IsOfSeveralFirms, lines = !areApart, append(lines, line)
				}
			}
		}
	}
	return lines
}

// groups keeps the order of the first of each.
func groups[K comparable](bookings []booking, keyOf func(booking) K) (all [][]booking) {
	if len(bookings) > 0 && !slices.ContainsFunc(bookings[1:], func(b booking) bool { return keyOf(b) != keyOf(bookings[0]) }) {
		return [][]booking{bookings}
	}
	places := map[K]int{}
	for _, b := range bookings {
		key := keyOf(b)
		if _, isKnown := places[key]; !isKnown {
			places[key], all = len(all), append(all, nil)
		}
		all[places[key]] = append(all[places[key]], b)
	}
	return all
}

// linesOf has one for each unit. A booking with no quantity may be in any.
func linesOf(lot *events.Lot, bookings []booking) (lines []*Line) {
	known, unknown := make([]booking, 0, len(bookings)), []booking(nil)
	leavesOut := false
	for _, b := range bookings {
		switch {
		case b.isUnsure:
			leavesOut = true
		case !b.quantity.IsKnown:
			unknown = append(unknown, b)
		case !b.quantity.IsNone() || b.column == counted:
			known = append(known, b)
		}
	}
	byUnit := groups(known, func(b booking) string { return b.quantity.InBaseUnit().Unit })
	if len(known) == 0 && len(unknown) > 0 {
		byUnit = [][]booking{nil}
	}
	for _, own := range byUnit {
		l := &Line{Lot: lot, Server: bookings[0].Server, Firm: bookings[0].firm, HasOtherUnits: len(byUnit) > 1, LeavesOutUnsure: leavesOut}
		if len(own) > 0 {
			l.Unit = inOneUnit(own)
		}
		l.addUp(append(slices.Clip(own), unknown...))
		lines = append(lines, l)
	}
	return lines
}

// inOneUnit converts some bookings if their units differ, and returns the one that they then have.
func inOneUnit(bookings []booking) string {
	first := events.UnitKey(bookings[0].quantity.Unit)
	if slices.ContainsFunc(bookings, func(b booking) bool { return events.UnitKey(b.quantity.Unit) != first }) {
		for i := range bookings {
			bookings[i].quantity = bookings[i].quantity.InBaseUnit()
		}
	}
	return bookings[0].quantity.Unit
}

func (l *Line) addUp(bookings []booking) {
	for _, b := range bookings {
		if l.IsWithheld = l.IsWithheld || b.IsWithheld || b.IsVague; b.column == counted && (l.Count == nil || b.Compare(l.Count) > 0) {
			l.Count = b.Event
		}
	}
	if l.IsWithheld { // even the column of an event may be unknown
		return
	}
	for column := range l.Sums {
		l.Sums[column] = events.None
	}
	l.Left, l.LeftNow = events.None, events.None
	var counts []booking
	for _, b := range bookings {
		if b.column == counted {
			if b.Day() == l.Count.Day() {
				counts = append(counts, b)
			}
			continue
		}
		change := b.quantity
		if l.Sums[b.column] = l.Sums[b.column].Plus(change); !b.column.adds() {
			change = events.None.Minus(change)
		}
		if l.LeftNow = l.LeftNow.Plus(change); l.Count == nil || !l.Count.At.Before(b.At) {
			l.Left = l.Left.Plus(change)
		}
	}
	if l.Count != nil {
		l.Counted = found(counts)
	}
}

// found adds up one day's counts. A later one at the same place replaces the earlier.
func found(counts []booking) events.Quantity {
	total := events.None
	for _, ofPlace := range groups(counts, func(b booking) events.Name { return b.Place }) {
		last := slices.MaxFunc(ofPlace, func(a, b booking) int { return a.Compare(b.Event) })
		for _, b := range ofPlace {
			if b.Place.Node == "" || !b.At.Before(last.At) {
				total = total.Plus(b.quantity)
			}
		}
	}
	return total
}
