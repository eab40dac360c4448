package fsma

import (
	"cmp"
	"slices"

	"github.com/shopspring/decimal"

	"pets/internal/query/report/events"
	"pets/internal/rdf"
)

// making is the event that gave a lot its code. Its Node is empty if only a table links the lot to its inputs.
type making struct {
	*events.Event
	thing *events.Thing
	made  events.Quantity
}

// makingsOf returns the transformations that made a thing or, if there is none, the events that began it.
func (b *builder) makingsOf(thing rdf.Term) []*events.Event {
	if found := b.eventsAlong(thing, rdf.MadeFrom); len(found) > 0 {
		return found
	}
	return slices.DeleteFunc(slices.Clone(b.history(thing)), func(e *events.Event) bool {
		return e.Type != events.Object || e.Action != "ADD" || e.IsReceipt()
	})
}

// runOf lists an event, and those that share its transformationID.
func (b *builder) runOf(e *events.Event) []*events.Event {
	run, isSeen := []*events.Event{e}, map[*events.Event]bool{e: true}
	for i := 0; i < len(run); i++ {
		for _, next := range b.eventsAlong(run[i].Node, rdf.MadeFrom) {
			if !isSeen[next] {
				isSeen[next], run = true, append(run, next)
			}
		}
	}
	return run
}

// inputsOf has each lot once, with the serials of it added up.
func (b *builder) inputsOf(e *events.Event) []goods {
	if known, isKnown := b.inputs[e]; isKnown {
		return known
	}
	var inputs []goods
	places := map[*events.Lot]int{}
	for _, part := range b.runOf(e) {
		for _, node := range b.objects(part.Node, rdf.MadeFrom) {
			if b.is(node, rdf.Event) {
				continue
			}
			quantity, _ := b.quantityIn(part, node, events.Input)
			if !quantity.IsKnown {
				quantity = b.usedBy(part.Node, node).Quantity
			}
			if at, isListed := places[b.Lot(node)]; isListed {
				inputs[at].amount = amountIn(part, inputs[at].Plus(quantity))
			} else {
				places[b.Lot(node)], inputs = len(inputs), append(inputs, goods{lot: b.Lot(node), amount: amountIn(part, quantity)})
			}
		}
	}
	b.inputs[e] = inputs
	return inputs
}

// linkedInputs are those that a table gives a thing with no event between.
func (b *builder) linkedInputs(thing rdf.Term) (inputs []goods) {
	for _, node := range b.objects(thing, rdf.MadeFrom) {
		if !slices.ContainsFunc([]rdf.Term{rdf.Event, rdf.SupplierLot, rdf.LotCode, rdf.SameCode}, func(class rdf.Term) bool { return b.is(node, class) }) {
			inputs = append(inputs, goods{lot: b.Lot(node), amount: b.usedBy(thing, node)})
		}
	}
	return inputs
}

// usedBy is what trace:uses gives, and not known if it does so several times.
func (b *builder) usedBy(thing, input rdf.Term) (used amount) {
	uses := slices.DeleteFunc(b.objects(thing, rdf.Uses), func(use rdf.Term) bool { return !slices.Contains(b.objects(use, rdf.Item), input) })
	if len(uses) != 1 {
		return used
	}
	number, err := decimal.NewFromString(b.text(uses, attribute{rdf.Quantity}, ""))
	const mostDigits = 60
	if err == nil && max(number.Exponent(), -number.Exponent()) <= mostDigits {
		used.Quantity = events.Quantity{Number: number, Unit: b.text(uses, attribute{rdf.Unit}, ""), IsKnown: true}
	}
	return used
}

// makings has one for each lot and run, in order of time.
func (b *builder) makings() (all []*making) {
	type key struct {
		run *events.Event
		lot *events.Lot
	}
	known := map[key]*making{}
	for _, thing := range b.Things {
		if thing.Lot == nil || thing.IsVessel || !b.meter.Work(1) {
			continue
		}
		if len(b.linkedInputs(thing.Node)) > 0 {
			all = append(all, &making{Event: &events.Event{Server: b.Facts.Servers[b.Facts.Property(rdf.MadeFrom).OfTerm(thing.Node)[0].Server]}, thing: thing})
		}
		for _, e := range b.makingsOf(thing.Node) {
			role, run := events.Output, b.runOf(e)
			if e.Type == events.Object {
				role = events.Listed
			}
			made, isListed := b.quantityIn(e, thing.Node, role)
			if !isListed && thing.IsSerial {
				made = events.Piece
			}
			own := key{e, thing.Lot}
			if len(run) > 1 {
				own.run = run[1]
			}
			if m := known[own]; m != nil {
				m.Event, m.made = slices.MaxFunc([]*events.Event{m.Event, e}, (*events.Event).Compare), m.made.Plus(made)
			} else {
				known[own] = &making{e, thing, made}
				all = append(all, known[own])
			}
		}
	}
	slices.SortStableFunc(all, func(a, b *making) int {
		return cmp.Or(cmp.Compare(a.At.Until.Millis, b.At.Until.Millis), cmp.Compare(a.thing.Lot.Label, b.thing.Lot.Label))
	})
	return all
}

// firstStep is that by which GS1 US marks a harvest, a landing, a first packing and a transformation alike.
const firstStep = "creating_class_instance"

func (b *builder) addMakings() {
	for _, m := range b.makings() {
		inputs := b.linkedInputs(m.thing.Node)
		if m.Node != "" {
			inputs = b.inputsOf(m.Event)
		}
		isPacked := func(input goods) bool {
			return b.bareCode(input.lot) != "" && !b.isRaw(input.lot.Node) || b.isVessel(input.lot.Node)
		}
		if m.Type != events.Object && b.HidesInputs(m.Server) {
			b.lacksRecord(transformation, lack{m.thing.Lot.Label, cmp.Or(b.siteOf(m.Event).name().Label, "server "+m.Server), "it may have inputs that are not shown"})
		}
		switch {
		case len(inputs) == 0 && b.isLanding(m.Event):
			b.addLanding(m)
		case b.isHarvest(m.Event):
			b.addHarvest(m)
		case len(inputs) > 0 && (m.Step == firstStep || m.Step == "packing") && !slices.ContainsFunc(inputs, isPacked):
			for _, input := range inputs {
				b.addPacking(m, input)
			}
		default:
			b.addTransformation(m, inputs)
		}
	}
}

func (b *builder) addTransformation(m *making, inputs []goods) {
	var lots []goods
	isListed := map[*events.Lot]bool{m.thing.Lot: true}
	for _, isOfVessel := range []bool{false, true} {
		for _, input := range inputs {
			if b.isVessel(input.lot.Node) != isOfVessel {
				continue
			}
			for _, own := range b.unmixed(input.lot, input.amount, m.Event) {
				if !isListed[own.lot] || own.vessel == "" || own.IsKnown {
					isListed[own.lot], lots = true, append(lots, own)
				}
			}
		}
	}
	if len(lots) == 0 {
		b.addPair(m, goods{}).note("its event shows no inputs, and is not marked as a harvest or a landing")
	}
	for _, input := range lots {
		if b.meter.Work(1) {
			b.addPair(m, input).noteVessel(input)
		}
	}
}

// addPair takes goods with no lot for an event that has no inputs.
func (b *builder) addPair(m *making, input goods) row {
	const ifAny, produced, used = " (if applicable)", "the Food Produced through Transformation", "the food from this traceability lot that was used in the transformation"
	at, made := b.siteOf(m.Event), b.codeOf(m.thing.Lot, nil)
	r, heading := b.newRow(transformation, at, m.Event, made.Lot), lotCodeHeading+" for the FTL Food used in Transformation"+ifAny
	var code lotCode
	var ofInput *lack
	if input.lot == nil {
		r.optional(heading, "")
	} else {
		code, ofInput = b.codeOf(input.lot, nil), &lack{of: input.lot.Label}
		r.lotCode(heading, code)
	}
	r.product("Product Description for the Incoming FTL Food used in Transformation"+ifAny, code, input.lot != nil)
	r.amount("Quantity of "+used+ifAny, "Unit of measure for "+used+ifAny, input.amount, ofInput)
	r.lotCode("New "+lotCodeHeading+" you assigned to the Food Produced Through Transformation", made)
	r.location(location{"where you Transformed the Food" + asSource, true}, at, &lack{})
	r.reference(m.Event)
	r.day("Transformation Completion Date", m.Time, &lack{})
	r.product("Product Description for "+produced, made, true)
	r.amount("Quantity of "+produced, "Unit of Measure for "+produced, amountIn(m.Event, m.made), &lack{})
	r.documents(m.Event, code.internal)
	if m.thing.Doubt != "" {
		r.note(m.thing.Doubt)
	}
	return r
}

const asSource = " (i.e., the " + lotCodeHeading + " Source)"

func (r row) reference(e *events.Event) {
	r.optional(sourceReference+" (if applicable)", r.text([]rdf.Term{e.Node}, attribute{rdf.LotCodeSourceReference}, ""))
}
