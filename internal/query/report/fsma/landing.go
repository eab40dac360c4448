package fsma

import (
	"cmp"
	"slices"
	"strings"

	"pets/internal/query/report/events"
	"pets/internal/rdf"
)

func (b *builder) catchOf(e *events.Event, of attribute) string {
	var texts []string
	for _, node := range b.withParts(e.Node, catchParts...) {
		if text := b.text([]rdf.Term{node}, of, ""); text != "" && !slices.Contains(texts, text) {
			texts = append(texts, text)
		}
	}
	slices.Sort(texts)
	return strings.Join(texts, "; ")
}

func (b *builder) isLanding(e *events.Event) bool { return b.catchOf(e, catchArea) != "" }

func (b *builder) addLanding(m *making) {
	at, code := b.siteOf(m.Event), b.codeOf(m.thing.Lot, nil)
	r, p := b.newRow(landing, at, m.Event, code.Lot), b.productOf(code)
	name, isPackaged := cmp.Or(b.catchOf(m.Event, species), p.species), p.packSize+p.packStyle != ""
	r.lotCode(lotCodeHeading+" (you assigned)", code)
	if heading := "Species and/or Acceptable Market Name, If the Food is Unpackaged"; isPackaged {
		r.optional(heading, name)
	} else {
		r.required(heading, name, lack{})
	}
	r.product("Product Description, If the Food is Packaged", code, isPackaged)
	r.amount("Quantity", "Unit of Measure", amountIn(m.Event, m.made), &lack{})
	ends := strings.Split(b.catchOf(m.Event, harvestEnd), "; ")
	r.day("Harvest Date Start", b.catchOf(m.Event, harvestStart), &lack{})
	r.day("Harvest Date End", ends[len(ends)-1], &lack{})
	r.required("Harvest Locations For the Trip", b.catchOf(m.Event, catchArea), lack{})
	r.location(location{heading: "the First Land-Based Receiver" + asSource}, at, &lack{})
	r.reference(m.Event)
	r.day("Landing Date", m.Time, &lack{})
	r.documents(m.Event, "")
}
