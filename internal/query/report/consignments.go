package report

import (
	"cmp"
	"slices"

	"pets/internal/query/report/deliveries"
	"pets/internal/query/report/events"
	"pets/internal/rdf"
	"pets/internal/walk/timing"
)

// Consignment is a line of the shipments, with all that its receiver needs to find the goods in its own records.
type Consignment struct {
	events.Lot
	// From and To may have only a label.
	From, To           events.Name
	Time, Document     string
	At                 timing.Span
	Quantity, Returned events.Quantity
	Serials            []rdf.Term
	Packings           []Packing
	// Sent and Received are the two sides' records, if there are any.
	Sent, Received *events.Event
	// IsUncertain doubts what the goods are. IsOfOtherTrip doubts that they were in their container then.
	IsUncertain, IsOfOtherTrip bool
}

// Packing is goods, or a container, in a container.
type Packing struct {
	Container, Child rdf.Term
	Quantity         events.Quantity
	IsPiece          bool
	// Event is nil if a table says so.
	Event *events.Event
}

// Consignments lists the deliveries, with those that only brought a start to the firm.
func (r *Report) Consignments() (all []Consignment) {
	for _, d := range r.moves {
		if !d.IsReturn {
			all = append(all, consignmentOf(d))
		}
	}
	return all
}

func consignmentOf(d *deliveries.Delivery) Consignment {
	s := shipmentOf(d)
	c := Consignment{
		Lot: *s.Lot, From: events.Name{Node: d.From.Node, Label: s.from}, To: events.Name{Node: d.To.Node, Label: cmp.Or(s.to, s.place)},
		Time: s.event.Time, Document: s.document, At: s.event.At, Quantity: s.quantity, Returned: s.returned(),
		IsUncertain: s.isUncertain, IsOfOtherTrip: !d.IsSure(),
	}
	if d.IsOnlyReturned {
		c.Sent, c.At, c.Serials = s.event, timing.Always, serialsOf(d.Records[0].Parts)
		return c
	}
	if sent := d.Sent(); sent != nil {
		c.Sent = sent.Event
	}
	if received := d.Received(); received != nil {
		c.Received = received.Event
	}
	c.takeParts(d.Records[0])
	return c
}

// takeParts leaves out what is only known to have been in a container since it was later taken out.
func (c *Consignment) takeParts(record *deliveries.Record) {
	var kept []events.Part
	isListed := map[[2]rdf.Term]bool{}
	for _, part := range record.Parts {
		way := packingsOf(part.Named, part, nil)
		if part.Holder != nil && way == nil && !c.IsOfOtherTrip {
			continue
		}
		kept = append(kept, part)
		for _, packing := range way {
			if key := [2]rdf.Term{packing.Container, packing.Child}; !isListed[key] {
				isListed[key], c.Packings = true, append(c.Packings, packing)
			}
		}
	}
	if len(kept) == 0 {
		c.IsOfOtherTrip = true
	} else if len(kept) < len(record.Parts) {
		c.Quantity = events.Total(kept)
	}
	c.Serials = serialsOf(kept)
}

// serialsOf has none if some of the goods are not known by theirs.
func serialsOf(parts []events.Part) (serials []rdf.Term) {
	for _, part := range parts {
		if part.Goods.IsSerial {
			serials = append(serials, part.Goods.Node)
		} else if !part.Quantity.IsNone() {
			return nil
		}
	}
	return slices.Compact(slices.Sorted(slices.Values(serials)))
}

// packingsOf leads from a container to a part's goods, by what was packed at the time.
func packingsOf(container *events.Thing, part events.Part, within []*events.Thing) []Packing {
	if part.Holder == nil || slices.Contains(within, container) {
		return nil
	}
	for _, load := range container.Loads {
		isGoods := container == part.Holder && load.Child == part.Goods
		if !isGoods && len(load.Child.Loads) == 0 || load.Event != nil && load.Action == "DELETE" {
			continue
		}
		held := load.Times.Held.Within(part.At)
		if len(held) == 0 {
			continue
		}
		packing := Packing{container.Node, load.Child.Node, load.QuantityAt(held[0].Hull(held[len(held)-1])), load.IsPiece, load.Event}
		if isGoods {
			return []Packing{packing}
		} else if rest := packingsOf(load.Child, part, append(within, container)); rest != nil {
			return append([]Packing{packing}, rest...)
		}
	}
	return nil
}

// Containers lists the rows that others were packed in.
func (r *Report) Containers() (containers []rdf.Term) {
	for _, v := range r.things {
		if v.goods != nil && len(v.goods.Loads) > 0 && !v.goods.IsVessel {
			containers = append(containers, v.node)
		}
	}
	return containers
}

// Kin gives, for each name of a row that is goods, the Kin of its lot.
func (r *Report) Kin() map[rdf.Term]rdf.Term {
	kin := map[rdf.Term]rdf.Term{}
	for _, v := range r.things {
		if v.goods != nil {
			for _, name := range append([]rdf.Term{v.node}, v.otherNames...) {
				kin[name] = kinOf(v)
			}
		}
	}
	return kin
}
