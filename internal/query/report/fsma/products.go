package fsma

import (
	"cmp"
	"strings"

	"pets/internal/rdf"
)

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
