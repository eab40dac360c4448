package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"pets/internal/query/report/balance"
	"pets/internal/query/report/events"
	"pets/internal/rdf"
)

// The tables of a report beside that of its things.

func quantityCell(q events.Quantity) []value {
	if !q.IsKnown {
		return nil
	}
	return []value{{q.Digits(), asNumber}}
}

func dayCell(recorded string) []value {
	if recorded == "" {
		return nil
	}
	return []value{{dayOf(recorded), asDate}}
}

// clockOf is the time of day with its zone.
func clockOf(recorded string) string {
	if at, err := time.Parse(time.RFC3339, recorded); err == nil {
		return at.Format("15:04:05 -07:00")
	}
	return ""
}

func texts[T any](title string, width float64, text func(T) string) column[T] {
	return column[T]{title, width, func(line T) []value { return textCell(text(line)) }}
}

func numbers[T any](title string, quantity func(T) events.Quantity) column[T] {
	return column[T]{title, 12, func(line T) []value { return quantityCell(quantity(line)) }}
}

func (r *Report) shipmentTable() table {
	return tableOf(r, "Shipments", r.shipments, []column[shipment]{
		texts("to", 28, func(s shipment) string { return s.to }),
		texts("place", 24, func(s shipment) string { return s.place }),
		texts("product", 24, func(s shipment) string { return s.Product }),
		texts("lot", 16, func(s shipment) string { return cmp.Or(s.Code, s.Label) }),
		numbers("quantity", func(s shipment) events.Quantity { return s.quantity }),
		texts("unit", 8, shipment.unit),
		numbers("returned", shipment.returned),
		{"date", 12, func(s shipment) []value { return dayCell(s.event.Time) }},
		texts("time", 16, func(s shipment) string { return clockOf(s.event.Time) }),
		texts("document", 18, func(s shipment) string { return s.document }),
		texts("from", 28, func(s shipment) string { return s.from }),
		texts("in", 24, func(s shipment) string { return strings.Join(events.Labels(s.containers), "; ") }),
		{"received on", 12, func(s shipment) []value { return dayCell(s.receivedOn) }},
		texts("received as", 16, func(s shipment) string { return s.ownCode }),
		texts("serials", 24, func(s shipment) string { return strings.Join(s.serials, "; ") }),
		texts("server", 14, func(s shipment) string { return s.event.Server }),
		texts(notesTitle, 40, func(s shipment) string { return strings.Join(s.notes, "; ") }),
		texts("node", 50, func(s shipment) string { return nodeText(s.Node) }),
	})
}

var balanceTitles = [...]string{balance.Made: "made", balance.Received: "received", balance.Used: "used", balance.Shipped: "shipped", balance.Returned: "returned", balance.Scrapped: "scrapped"}

func (r *Report) balanceTable() table {
	type line = *balance.Line
	columns := []column[line]{
		texts("product", 24, func(l line) string { return l.Lot.Product }),
		texts("lot", 16, func(l line) string { return cmp.Or(l.Lot.Code, l.Lot.Label) }),
		texts("firm", 28, func(l line) string { return cmp.Or(l.Firm.Label, l.Server) }),
		texts("unit", 8, func(l line) string { return l.Unit }),
	}
	for i, title := range balanceTitles {
		columns = append(columns, numbers(title, func(l line) events.Quantity { return l.Sums[i] }))
	}
	return tableOf(r, "Balance", r.balance, append(columns,
		numbers("left", func(l line) events.Quantity { return l.Left }),
		numbers("counted", func(l line) events.Quantity { return l.Counted }),
		numbers("unexplained", line.Unexplained),
		column[line]{"counted on", 12, func(l line) []value { return dayCell(countTime(l)) }},
		texts("server", 14, func(l line) string { return l.Server }),
		texts(notesTitle, 40, func(l line) string { return strings.Join(r.balanceNotes(l), "; ") }),
		texts("node", 50, func(l line) string { return nodeText(l.Lot.Node) })))
}

func countTime(l *balance.Line) string {
	if l.Count == nil {
		return ""
	}
	return l.Count.Time
}

func (r *Report) balanceNotes(l *balance.Line) (notes []string) {
	add := func(applies bool, text string) {
		if applies {
			notes = append(notes, text)
		}
	}
	add(l.IsOverdrawn(), "more left than came"+map[bool]string{true: " in this unit, and the lot is booked in others too"}[l.HasOtherUnits])
	add(l.IsWithheld, "the quantities are withheld by "+l.Server)
	add(!l.IsWithheld && !l.LeftNow.IsKnown, "an event has no quantity")
	if hasMovedSinceCount(l) {
		notes = append(notes, fmt.Sprintf("left is as of the count; with what is booked since, it is %s", l.LeftNow))
	}
	add(l.LeavesOutUnsure, "it leaves out containers that the records have empty")
	add(l.IsOfSeveralFirms, "it adds up the firms on this server, since an event does not say whose it is")
	add(slices.Contains(l.Lot.UsedInTablesOf, l.Server), "what a table with no events says that it went into is not counted")
	add(l.Lot.IsPartial, "only the serials in this report are counted")
	add(slices.Contains(r.secretive, l.Server), l.Server+" keeps some of its data private")
	return notes
}

func hasMovedSinceCount(l *balance.Line) bool {
	return l.Count != nil && l.LeftNow.IsKnown && !l.LeftNow.Equals(l.Left)
}

func (r *Report) gapTable() table {
	return tableOf(r, "Gaps", r.gaps, []column[Gap]{
		texts("what is missing, and what to do", 90, func(g Gap) string { return g.Text }),
		texts("code", 14, func(g Gap) string { return string(g.Code) }),
		texts("server", 14, func(g Gap) string { return g.Server }),
		texts("detail", 60, func(g Gap) string { return g.Detail }),
		texts("node", 50, func(g Gap) string { return nodeText(g.Node) }),
	})
}

func nodeText(node rdf.Term) string {
	if node.IsIRI() {
		return node.Value()
	}
	return string(node)
}

// listing is the table that was asked for.
func (r *Report) listing() table {
	switch r.asked.By {
	case ByShipment:
		return r.shipmentTable()
	case ByBalance:
		return r.balanceTable()
	default:
		return r.thingTable()
	}
}
