package fsma

import (
	"cmp"
	"slices"

	"pets/internal/query/report/deliveries"
	"pets/internal/query/report/events"
	"pets/internal/rdf"
)

var (
	recipient   = location{heading: "the Immediate Subsequent Recipient (other than a transporter)"}
	shippedFrom = location{heading: "the Location from which you Shipped the Food"}
	cameFrom    = location{heading: "the Immediate Previous Source (other than a transporter)"}
	receivedAt  = location{heading: "where the Food was Received"}
)

// account is how one firm has recorded a delivery.
type account struct {
	*deliveries.Record
	from, to site
}

// addDeliveries gives each firm's record a row. Neither is made up from the other's.
func (b *builder) addDeliveries() {
	isReported := map[rdf.Term]bool{}
	for _, thing := range b.Things {
		isReported[thing.Node] = true
	}
	for _, d := range b.Deliveries {
		if d.IsOnlyReturned || !b.meter.Work(1) {
			continue
		}
		sent, received := b.accountsOf(d)
		if sent != nil {
			b.addTrade(shipping, *sent)
		}
		if received != nil {
			b.addTrade(receiving, *received)
		}
		switch own := cmp.Or(sent, received); {
		case b.isRaw(own.Lot.Node): // the rule asks for these records only once the food is packed
		case received == nil:
			b.lacksRecord(receiving, own.lackOfOther(own.to, "shipment"))
		case sent == nil && slices.ContainsFunc(b.firstNames(own.Lot.Node, own.Event), func(lot rdf.Term) bool { return isReported[lot] }):
			b.lacksRecord(shipping, own.lackOfOther(own.from, "receipt"))
		}
	}
	if b.IsTrace {
		b.tellOfContainers()
	}
}

func (a account) lackOfOther(keeper site, own string) lack {
	if a.Time != "" {
		own += " of " + a.Day()
	}
	return lack{a.Lot.Label, cmp.Or(keeper.name().Label, "the other party, who is not recorded"), "no server shows the other side of its " + own}
}

// accountsOf names the parties alike in both.
func (b *builder) accountsOf(d *deliveries.Delivery) (sent, received *account) {
	from, to := d.From, d.To
	if at := slices.IndexFunc(d.Records, func(r *deliveries.Record) bool { return !r.IsReceipt() }); at >= 0 {
		r := d.Records[at]
		from = cmp.Or(from, r.RecordedBy)
		sent = &account{r, b.siteAt(r.Event, cmp.Or(r.From, from), b.origin(r.Event), b.readPoint(r.Event), r.Place), b.siteAt(r.Event, r.To, r.ToPlace)}
	}
	if r := d.Received(); r != nil {
		to = cmp.Or(to, r.RecordedBy)
		received = &account{r, b.siteAt(r.Event, r.From, b.origin(r.Event)), b.siteAt(r.Event, cmp.Or(r.To, to), r.ToPlace, r.Place, b.readPoint(r.Event))}
	}
	if sent != nil && received != nil {
		sent.from.other, sent.to.other, received.from.other, received.to.other = new(received.from), new(received.to), new(sent.from), new(sent.to)
	}
	for _, own := range []*account{sent, received} {
		if own != nil {
			own.from.party, own.to.party = from, to
		}
	}
	return sent, received
}

// addTrade has a row for each lot that a vessel held, if that is all that the record names.
func (b *builder) addTrade(tab string, a account) {
	quantity := amountIn(a.Event, a.Quantity())
	if a.Parts[0].Goods.IsSerial && quantity.IsKnown && quantity.Unit == "" {
		quantity.Unit = "each"
	}
	for _, goods := range b.unmixed(a.Lot, quantity, a.Event) {
		keeper, other, columns, date, receipt := a.from, a.to, [2]location{recipient, shippedFrom}, "Shipping Date", (*events.Event)(nil)
		if tab == receiving {
			keeper, other, columns, date, receipt = a.to, a.from, [2]location{cameFrom, receivedAt}, "Date you Received the Food", a.Event
		}
		r, code := b.newRow(tab, keeper, a.Event, goods.lot), b.codeOf(goods.lot, receipt)
		r.lotCode(lotCodeHeading, code)
		r.amount("Quantity", "Unit of Measure", goods.amount, &lack{})
		r.product("Product Description", code, true)
		r.location(columns[0], other, &lack{})
		r.location(columns[1], keeper, &lack{})
		r.day(date, a.Time, &lack{})
		r.source(code)
		r.documents(a.Event, code.internal)
		r.noteDoubts(a.Record)
		r.noteVessel(goods)
	}
}

func (r row) noteDoubts(record *deliveries.Record) {
	isSure := func(part events.Part) bool { return part.Goods.Doubt+part.Named.Doubt == "" }
	if first := record.Parts[0]; !record.IsSure() {
		r.note("may hold it: it is not known that " + first.Named.Label + " held it then")
	} else if !slices.ContainsFunc(record.Parts, isSure) {
		r.note(cmp.Or(first.Goods.Doubt, first.Named.Doubt))
	}
	if record.LeavesOutUnsure() {
		r.note("the quantity leaves out containers that the records have empty then")
	}
	if record.IsReturn() {
		r.note("a return")
	}
}

// tellOfContainers is for a trace, which does not go up to what a lot was packed in.
func (b *builder) tellOfContainers() {
	isOpened := map[*events.Event]bool{}
	for _, thing := range b.Things {
		for _, load := range thing.Loads {
			isOpened[load.Event] = true
		}
	}
	for _, thing := range b.Things {
		for _, m := range thing.Mentions {
			if thing.Lot != nil && m.Type == events.Aggregation && m.Action == "ADD" && !isOpened[m.Event] {
				b.lacksRecord(shipping, lack{thing.Lot.Label, cmp.Or(b.siteOf(m.Event).name().Label, "server "+m.Server), "it was packed in a container, and only a recall lists any moves of that"})
			}
		}
	}
}
