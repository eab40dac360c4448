package fsma

import (
	"cmp"
	"slices"
	"strings"

	"pets/internal/query/report/events"
	"pets/internal/rdf"
)

// Produce gets its traceability lot code only when it is first packed. Until then a lot's code is an internal one.

func (b *builder) isHarvest(e *events.Event) bool {
	return e.Type == events.Object && e.Action == "ADD" && !b.isLanding(e) &&
		(e.Step == firstStep || strings.Contains(e.Step, "harvest") || b.catchOf(e, harvestStart) != "")
}

// isCooling goes by GS1 US, which for want of a word in the CBV has the step "other" with a temperature.
func (b *builder) isCooling(e *events.Event) bool {
	return e.Type == events.Object && (e.Step == "cooling" || e.Step == "other" && b.text(b.withParts(e.Node, sensorParts...), measured, "") == "Temperature")
}

// isRaw reports whether a lot was harvested or cooled, and not made.
func (b *builder) isRaw(lot rdf.Term) bool {
	raw, isKnown := b.raw[lot]
	if !isKnown {
		raw = len(b.eventsAlong(lot, rdf.MadeFrom)) == 0 && slices.ContainsFunc(b.cropEvents(lot), func(e *events.Event) bool { return b.isHarvest(e) || b.isCooling(e) })
		b.raw[lot] = raw
	}
	return raw
}

// cropEvents are those of a lot under all its names.
func (b *builder) cropEvents(lot rdf.Term) []*events.Event {
	all := slices.Clone(b.history(lot))
	for _, first := range b.firstNames(lot, nil) {
		all = append(all, b.history(first)...)
	}
	slices.SortFunc(all, (*events.Event).Compare)
	return slices.Compact(all)
}

// lastBefore returns an empty event if none fits.
func (b *builder) lastBefore(lot rdf.Term, later *events.Event, fits func(*events.Event) bool) *events.Event {
	for _, e := range slices.Backward(b.cropEvents(lot)) {
		if !later.At.Before(e.At) && fits(e) {
			return e
		}
	}
	return &events.Event{}
}

// recipientAfter is where the first move from an event's site took a lot.
func (r row) recipientAfter(lot rdf.Term, earlier *events.Event) (to site) {
	here := r.siteOf(earlier)
	for _, e := range r.history(lot) {
		next := r.siteAt(e, e.To, e.ToPlace)
		switch {
		case e.At.Before(earlier.At) || next.name().Node == "" || next.name().Is(here.name()) || next.place.Is(here.place):
		case to.name().Node == "":
			to = next
		case !e.IsReceipt() && !next.name().Is(to.name()) && (e.From.Is(here.name()) || e.Place.Is(here.place)):
			r.note("some went to " + next.name().Label + ", as " + shipping + " shows")
		}
	}
	return to
}

// farmOf returns the site of a harvest and its field, which is the event's location if that is not its read point.
func (b *builder) farmOf(harvest *events.Event) (farm site, field string) {
	point := b.readPoint(harvest)
	if point.Node == "" || point.Node == harvest.Place.Node {
		return b.siteOf(harvest), b.text([]rdf.Term{harvest.Node}, attribute{rdf.GrowingArea}, "")
	}
	return b.siteAt(harvest, cmp.Or(harvest.RecordedBy, b.firms[point.Node]), point), harvest.Place.Label
}

var harvestedAt = location{heading: "the Farm where the Food was Harvested"}

func (r row) crop(commodity, variety string, c lotCode) {
	p := r.productOf(c)
	r.required(commodity, cmp.Or(p.commodity, p.name), lack{of: cmp.Or(c.Product, c.Label)})
	r.optional(variety, p.variety)
}

// cropCode is how the reader knows the lot again.
func (c lotCode) cropCode() string { return cmp.Or(c.internal, c.text) }

func (b *builder) addHarvest(m *making) {
	farm, field := b.farmOf(m.Event)
	r, code := b.newRow(harvesting, farm, m.Event, m.thing.Lot), b.codeOf(m.thing.Lot, nil)
	r.location(recipient, r.recipientAfter(m.thing.Node, m.Event), &lack{})
	r.crop("Commodity", "Variety (if applicable)", code)
	r.amount("Quantity", "Unit of Measure", amountIn(m.Event, m.made), &lack{})
	r.location(harvestedAt, farm, &lack{})
	r.required("For produce, the name of the field or other growing area from which the food was harvested (which must correspond to the name used by the grower)", field, lack{})
	r.optional("For aquacultured food, the name of the container (e.g., pond, pool, tank, cage) from which the food was harvested "+
		"(which must correspond to the container name used by the aquaculture farmer)", "")
	r.day("Harvest Date", m.Time, &lack{})
	r.documents(m.Event, code.cropCode())
}

// farmBefore falls back on the sender of the first receipt, as GS1 US has a cooler record the farm.
func (b *builder) farmBefore(lot rdf.Term, cooled *events.Event) site {
	if harvest := b.lastBefore(lot, cooled, b.isHarvest); harvest.Node != "" {
		farm, _ := b.farmOf(harvest)
		return farm
	}
	for _, e := range b.history(lot) {
		if e.IsReceipt() && !cooled.At.Before(e.At) {
			return b.siteAt(e, e.From, b.origin(e))
		}
	}
	return site{}
}

func (b *builder) addCoolings() {
	for _, thing := range b.Things {
		if thing.Lot == nil || !b.isRaw(thing.Node) {
			continue
		}
		for _, e := range b.history(thing.Node) {
			if !b.isCooling(e) {
				continue
			}
			at, code := b.siteOf(e), b.codeOf(thing.Lot, nil)
			quantity, _ := b.quantityIn(e, thing.Node, events.Listed)
			r := b.newRow(cooling, at, e, thing.Lot)
			r.location(recipient, r.recipientAfter(thing.Node, e), &lack{})
			r.crop("Commodity", "Variety (if applicable)", code)
			r.amount("Quantity", "Unit of Measure", amountIn(e, quantity), &lack{})
			r.location(location{heading: "where the Food was Cooled"}, at, &lack{})
			r.day("Cooling Date", e.Time, &lack{})
			r.location(harvestedAt, b.farmBefore(thing.Node, e), &lack{})
			r.documents(e, code.cropCode())
		}
	}
}

func (b *builder) addPacking(m *making, input goods) {
	const received = " of the food received"
	at, made, crop := b.siteOf(m.Event), b.codeOf(m.thing.Lot, nil), b.codeOf(input.lot, nil)
	last := func(fits func(*events.Event) bool) *events.Event {
		if crop.text == "" { // a product's other events need not be of these goods
			return &events.Event{}
		}
		return b.lastBefore(crop.Node, m.Event, fits)
	}
	harvest, cooled := last(b.isHarvest), last(b.isCooling)
	receipt := last(func(e *events.Event) bool {
		return e.IsReceipt() && (e.Place.Is(at.place) || e.To.Is(at.name()) || e.Server == m.Server && !e.Place.Is(cooled.Place))
	})
	farm, field := b.farmOf(harvest)
	if harvest.Node == "" && cooled.Node != "" {
		farm = b.farmBefore(crop.Node, cooled)
	}
	r, ofCrop := b.newRow(initialPacking, at, m.Event, made.Lot), lack{of: crop.Label}
	ofFarm, harvester := lack{of: crop.Label, who: farm.name().Label}, b.harvester(crop.Node, harvest, farm)
	r.crop("Commodity"+received, "Variety (if applicable)"+received, crop)
	r.day("Receive Date", receipt.Time, &ofCrop)
	r.amount("Quantity"+received, "Unit of Measure"+received, input.amount, &ofCrop)
	r.location(harvestedAt, farm, &ofFarm)
	r.required("For Produce, the Name of the Field or Other Growing Area from which the Food was Harvested (which must correspond to the name used by the grower)", field, ofFarm)
	r.optional("For Aquacultured food, the Name of the Container (e.g., pond, pool, tank, cage) from which the Food was Harvested "+
		"(which must correspond to the container name used by the aquaculture farmer)", "")
	r.required("Harvester Business Name", harvester.Label, ofFarm)
	r.required("Harvester Phone Number", b.addressOf(harvester).phone, ofFarm)
	r.day("Harvesting Date", harvest.Time, &ofFarm)
	var ofCooler *lack
	if cooled.Node != "" {
		ofCooler = &lack{who: b.siteOf(cooled).name().Label}
	}
	r.location(location{heading: "where the Food was Cooled (if applicable)"}, b.siteOf(cooled), ofCooler)
	r.day("Cooling Date (if applicable)", cooled.Time, ofCooler)
	r.lotCode(lotCodeHeading, made)
	r.product("Product Description of the Packed Food", made, true)
	r.amount("Quantity of Packed Food", "Unit of Measure of Packed Food", amountIn(m.Event, m.made), &lack{})
	r.location(location{heading: "where you Initially Packed the Food" + asSource}, at, &lack{})
	r.reference(m.Event)
	r.day("Initial Packing Date", m.Time, &lack{})
	r.documents(m.Event, crop.cropCode())
}

// harvester is who recorded a harvest, or sent the crop off from the farm.
func (b *builder) harvester(lot rdf.Term, harvest *events.Event, farm site) events.Name {
	for _, e := range b.cropEvents(lot) {
		if harvest.RecordedBy.Node == "" && !e.IsReceipt() && e.From.Node != "" && e.From.Node != farm.place.Node && b.readPoint(e).Is(farm.place) {
			return e.From
		}
	}
	return harvest.RecordedBy
}
