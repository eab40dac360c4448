package fsma

import (
	"cmp"
	"slices"
	"strings"

	"pets/internal/rdf"
)

// source is where a lot got its code.
type source struct {
	sites     []site
	reference string
	// supplier is the first firm that is known to have had it.
	supplier string
}

// sourceOf goes by the event that made a lot, and failing that by what was passed on with it.
func (b *builder) sourceOf(lot rdf.Term) source {
	s, isKnown := b.sources[lot]
	if isKnown {
		return s
	}
	makings, history := b.makingsOf(lot), slices.Clip(b.history(lot))
	for _, serial := range b.serials[lot] {
		makings, history = append(makings, b.makingsOf(serial)...), append(history, b.history(serial)...)
	}
	for _, e := range makings {
		s.add(b.siteOf(e))
		s.supplier = cmp.Or(s.supplier, b.siteOf(e).name().Label, "server "+e.Server)
	}
	isMade := len(s.sites) > 0
	for _, e := range history {
		s.supplier = cmp.Or(s.supplier, e.From.Label)
		s.reference = cmp.Or(s.reference, b.text([]rdf.Term{e.Node}, attribute{rdf.LotCodeSourceReference}, ""))
		if !isMade {
			s.add(site{party: b.nameAlong(e.Node, rdf.LotCodeSource), place: b.nameAlong(e.Node, rdf.LotCodePlace)})
		}
	}
	b.sources[lot] = s
	return s
}

func (s *source) add(found site) {
	isSame := func(known site) bool {
		return known.name().Is(found.name()) && (known.place == found.place || known.isWithin && found.isWithin)
	}
	if found.name().Node != "" && !slices.ContainsFunc(s.sites, isSame) {
		s.sites = append(s.sites, found)
	}
}

// sourceOfCode joins those of a lot's first names. Its own events may have been told a source too.
func (b *builder) sourceOfCode(c lotCode) (all source) {
	for _, lot := range append(slices.Clip(c.first), c.Node) {
		own := b.sourceOf(lot)
		if lot != c.Node || len(all.sites) == 0 {
			for _, found := range own.sites {
				all.add(found)
			}
		}
		all.reference, all.supplier = cmp.Or(all.reference, own.reference), cmp.Or(all.supplier, own.supplier)
	}
	return all
}

const sourceReference = lotCodeHeading + " Source Reference"

// source writes the eight columns of a shipment or a receipt. It picks none of several.
func (r row) source(c lotCode) {
	s, at := r.sourceOfCode(c), site{}
	l := &lack{who: s.supplier}
	switch len(s.sites) {
	case 0:
		l.why = "no server shows where the lot was made"
	case 1:
		at = s.sites[0]
	default:
		var names []string
		for _, own := range s.sites {
			names = append(names, cmp.Or(own.place, own.party).Label)
		}
		l.why = "the code was given at several places: " + strings.Join(names, "; ")
	}
	if s.reference != "" {
		l = nil
	}
	r.location(location{"the " + lotCodeHeading + " Source", true}, at, l)
	r.optional(sourceReference+" (may be provided instead of the location description for the TLC Source)", s.reference)
}
