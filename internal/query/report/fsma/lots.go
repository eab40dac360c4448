package fsma

import (
	"cmp"
	"slices"
	"strings"

	"pets/internal/query/report/events"
	"pets/internal/rdf"
	"pets/internal/rdf/gs1"
)

// A receiver may book a lot under a code of its own, but the traceability lot code stays that of whoever made it.

func isGS1(node rdf.Term) bool { return strings.HasPrefix(node.Value(), "https://id.gs1.org/") }

// firstNames returns the lots that one was before any firm received it. With a receipt, it is those that came in it.
func (b *builder) firstNames(lot rdf.Term, receipt *events.Event) (first []rdf.Term) {
	isSeen := map[rdf.Term]bool{lot: true}
	var goesBack func(rdf.Term) bool
	goesBack = func(node rdf.Term) (found bool) {
		isCode := b.is(node, rdf.LotCode)
		earlier := slices.DeleteFunc(b.objects(node, rdf.MadeFrom), func(to rdf.Term) bool {
			return !isCode && !b.is(to, rdf.SupplierLot) && !b.is(to, rdf.LotCode)
		})
		if node == lot && receipt != nil && len(earlier) > 1 {
			isOther := func(to rdf.Term) bool { return !slices.Contains(b.history(to), receipt) }
			if own := slices.DeleteFunc(slices.Clone(earlier), isOther); len(own) > 0 {
				earlier = own
			}
		}
		for _, to := range earlier {
			if isSeen[to] {
				continue
			}
			if isSeen[to] = true; goesBack(to) {
				found = true
			} else if !b.is(to, rdf.LotCode) || b.is(to, rdf.SupplierLot) {
				first, found = append(first, to), true
			}
		}
		return found
	}
	if !goesBack(lot) {
		return []rdf.Term{lot}
	}
	return first
}

// lotCode is what a row says of a lot.
type lotCode struct {
	*events.Lot
	// text is the traceability lot code, and internal the firm's own if that differs.
	text, internal string
	first          []rdf.Term
}

func (b *builder) codeOf(lot *events.Lot, receipt *events.Event) lotCode {
	own := b.bareCode(lot)
	c := lotCode{Lot: lot, first: b.firstNames(lot.Node, receipt), internal: own}
	byCode := map[string][]rdf.Term{}
	var codes, texts []string
	for _, node := range c.first {
		code := b.bareCode(b.Lot(node))
		if strings.EqualFold(code, own) {
			code = own // a supplier's code is named in capitals
		}
		if key := strings.ToUpper(code); byCode[key] == nil {
			codes = append(codes, code)
		}
		byCode[strings.ToUpper(code)] = append(byCode[strings.ToUpper(code)], node)
	}
	for _, code := range codes {
		if links := slices.DeleteFunc(byCode[strings.ToUpper(code)], func(node rdf.Term) bool { return !isGS1(node) }); len(links) == 1 && code != "" {
			code = b.Code(links[0])
		}
		texts = append(texts, code)
	}
	if c.text = strings.Join(texts, "; "); len(codes) == 1 && codes[0] == own {
		c.internal = ""
	}
	return c
}

// bareCode is empty for what is known only by its product. A lot with a name of its own, and no product, is known by that.
func (b *builder) bareCode(lot *events.Lot) string {
	isProduct := b.is(lot.Node, rdf.ProductClass) || isGS1(lot.Node) && gs1.IsProduct(lot.Node.Value()) || lot.IsPartial
	if lot.Code != "" || isProduct || b.is(lot.Node, rdf.Vessel) || isGS1(lot.Node) {
		return lot.Code
	}
	return b.Code(lot.Node)
}

const lotCodeHeading = "Traceability Lot Code"

func (r row) lotCode(heading string, c lotCode) {
	r.required(heading, c.text, lack{of: c.Label, why: "the record names no lot"})
}

type product struct{ name, brand, commodity, variety, packSize, packStyle, species string }

// productOf fills what a buyer does not say of a product from its maker's data.
func (b *builder) productOf(c lotCode) product {
	if c.Lot == nil {
		return product{}
	} else if p, isKnown := b.products[c.Lot]; isKnown {
		return p
	}
	nodes := b.withParts(c.Node, rdf.Product, rdf.SameAs)
	if first := b.firstNames(c.Node, nil); len(first) == 1 {
		nodes = append(nodes, b.withParts(first[0], rdf.Product, rdf.SameAs)...)
	}
	text := func(of attribute) string { return b.text(nodes, of, "") }
	p := product{c.Product, text(brand), text(commodity), text(variety), text(packSize), text(packStyle), text(species)}
	switch isGTIN := strings.HasPrefix(c.text, "(01)"+strings.TrimPrefix(p.name, "(01)")+"("); {
	case c.text == "":
		p.name = cmp.Or(p.name, c.Label) // nothing else tells the goods
	case isGTIN || p.name == "":
		p.name = b.text([]rdf.Term{c.Node}, attribute{rdf.Label}, "")
	}
	b.products[c.Lot] = p
	return p
}

// product writes the six columns of a product description.
func (r row) product(heading string, c lotCode, isRequired bool) {
	p, lead := r.productOf(c), heading+" - "
	var l *lack
	if isRequired {
		l = &lack{of: cmp.Or(p.name, c.Product, c.Label)}
	}
	r.require(lead+"Product Name", Cell{Text: p.name}, l)
	r.optional(lead+"Brand Name (if applicable)", p.brand)
	r.optional(lead+"Commodity (if applicable)", p.commodity)
	r.optional(lead+"Variety (if applicable)", p.variety)
	r.require(lead+"Packaging Size", Cell{Text: p.packSize}, l)
	r.require(lead+"Packaging Style", Cell{Text: p.packStyle}, l)
}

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
	for _, e := range b.makingsOf(lot) {
		s.add(b.siteOf(e))
		s.supplier = cmp.Or(s.supplier, b.siteOf(e).name().Label, "server "+e.Server)
	}
	isMade := len(s.sites) > 0
	for _, e := range b.history(lot) {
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
