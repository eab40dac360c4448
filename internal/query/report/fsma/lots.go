package fsma

import (
	"maps"
	"slices"
	"strings"

	"pets/internal/query/report/events"
	"pets/internal/rdf"
	"pets/internal/rdf/gs1"
)

// A receiver may book a lot under a code of its own, but the traceability lot code stays that of whoever made it.

func isGS1(node rdf.Term) bool { return strings.HasPrefix(node.Value(), "https://id.gs1.org/") }

// firstNames returns the lots that one was before any firm received it. With a receipt, it is those that came in it.
func (b *builder) firstNames(lot rdf.Term, receipt *events.Event) []rdf.Term {
	first, _ := b.earlierNames(lot, receipt)
	return first
}

// earlierNames also returns all the names on the way, and whether each led to a lot.
func (b *builder) earlierNames(lot rdf.Term, receipt *events.Event) (first []rdf.Term, leads map[rdf.Term]bool) {
	leads = map[rdf.Term]bool{}
	var passedOn []string // the codes that firms on the way had for it
	var goBack func(rdf.Term) bool
	goBack = func(node rdf.Term) bool {
		if _, isSeen := leads[node]; isSeen {
			return leads[node]
		}
		leads[node] = false
		isCode := b.is(node, rdf.LotCode)
		for _, to := range b.namesBefore(node, isCode) {
			leads[node] = goBack(to) || leads[node]
		}
		if leads[node] && !isCode && node != lot {
			passedOn = append(passedOn, strings.ToUpper(b.Lot(node).Code))
		} else if !leads[node] && (!isCode || b.is(node, rdf.SupplierLot)) {
			first, leads[node] = append(first, node), true
		}
		return leads[node]
	}
	for _, name := range b.receivedNames(lot, receipt) {
		goBack(name)
	}
	if first == nil {
		goBack(lot)
	}
	// A receipt may name a middleman's code with the GTIN too, and no one has made that.
	isMiddlemans := func(name rdf.Term) bool {
		return len(b.makingsOf(name)) == 0 && slices.Contains(passedOn, strings.ToUpper(b.Lot(name).Code))
	}
	if others := slices.DeleteFunc(slices.Clone(first), isMiddlemans); len(others) > 0 {
		for _, name := range first {
			leads[name] = !isMiddlemans(name)
		}
		first = others
	}
	if len(first) == 0 {
		first = []rdf.Term{lot}
	}
	if first[0] == lot && b.firstNamesBySerials(lot) != nil {
		first = b.firstNamesBySerials(lot)
	}
	for _, name := range append(slices.Clip(first), lot) {
		leads[name] = true
	}
	return first, leads
}

func (b *builder) isEarlierName(node rdf.Term) bool {
	return b.is(node, rdf.SupplierLot) || b.is(node, rdf.LotCode)
}

// namesBefore has none for a lot that was made, though some of it may come back by way of other firms.
func (b *builder) namesBefore(node rdf.Term, isCode bool) []rdf.Term {
	if !isCode && len(b.makingsOf(node)) > 0 {
		return nil
	}
	return slices.DeleteFunc(b.objects(node, rdf.MadeFrom), func(to rdf.Term) bool { return !isCode && !b.isEarlierName(to) })
}

func (b *builder) receivedNames(lot rdf.Term, receipt *events.Event) []rdf.Term {
	if receipt == nil {
		return nil
	}
	return slices.DeleteFunc(b.objects(lot, rdf.MadeFrom), func(to rdf.Term) bool { return !b.isEarlierName(to) || !slices.Contains(b.history(to), receipt) })
}

// serialsByLot is for the lots that are made and received only serial by serial.
func (n Network) serialsByLot() map[rdf.Term][]rdf.Term {
	serials, predicate := map[rdf.Term][]rdf.Term{}, n.Facts.ID(rdf.Lot)
	for _, a := range n.Facts.Out.Arcs {
		if serial := n.Facts.Terms[a.From]; a.Predicate == predicate && serial.Owner() == serial && n.Lot(serial).Node != serial {
			serials[n.Lot(serial).Node] = append(serials[n.Lot(serial).Node], serial)
		}
	}
	for lot := range serials {
		serials[lot] = slices.Compact(slices.Sorted(slices.Values(serials[lot])))
	}
	return serials
}

func (b *builder) firstNamesBySerials(lot rdf.Term) []rdf.Term {
	first, isKnown := b.bySerials[lot]
	if isKnown || b.serials[lot] == nil {
		return first
	}
	b.bySerials[lot] = nil // wrong records can have a lot among its own serials
	for _, serial := range b.serials[lot] {
		for _, name := range b.firstNames(serial, nil) {
			if own := b.Lot(name); own.Code != "" && own.Node != lot && !slices.Contains(first, own.Node) {
				first = append(first, own.Node)
			}
		}
	}
	b.bySerials[lot] = first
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
	first, names := b.earlierNames(lot.Node, receipt)
	c := lotCode{Lot: lot, first: first, internal: own}
	var codes, texts []string
	for _, node := range first {
		code := b.bareCode(b.Lot(node))
		if strings.EqualFold(code, own) {
			code = own // a supplier's code is named in capitals
		}
		isCode := func(other string) bool { return strings.EqualFold(other, code) }
		if slices.ContainsFunc(codes, isCode) {
			continue
		}
		links := slices.DeleteFunc(slices.Collect(maps.Keys(names)), func(name rdf.Term) bool { return !names[name] || !isGS1(name) || !isCode(b.Lot(name).Code) })
		if codes, texts = append(codes, code), append(texts, code); len(links) == 1 && code != "" {
			texts[len(texts)-1] = b.Code(links[0])
		}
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
