package logs

import (
	"cmp"
	"slices"
	"strings"

	"github.com/cespare/xxhash/v2"

	"pets/internal/rdf"
	"pets/internal/rdf/gs1"
)

// firm names what the logs of one namespace tell of.
type firm struct {
	base              string
	self              *record
	products, parties directory
	namespaces        map[string]string // of parties, by folded name
	vessels           []string          // patterns
	// ownCodes has the received lots that a GTIN may not name: true if they have a code that the
	// supplier did not give them, and false if their receipt has no GTIN.
	ownCodes map[uint64]bool
	places   map[rdf.Term]*site
	// sheetLots has the lots that FDA's tabs have under a business's code, and sheetRows the rows that others need not repeat.
	sheetLots map[string][]sheetLot
	sheetRows map[string]bool
}

func newFirm(base string) *firm {
	return &firm{base: base, self: &record{}, namespaces: map[string]string{}, ownCodes: map[uint64]bool{}, places: map[rdf.Term]*site{}, sheetLots: map[string][]sheetLot{}, sheetRows: map[string]bool{}}
}

// site is a place, as far as master data tells of it.
type site struct {
	link   string // of its GLN
	isTold bool
}

func (f *firm) take(e *entry) {
	if e.firmName != "" && f.self.key == "" {
		f.self = f.parties.note(e.firmName, "")
	}
	for name, namespace := range e.parties {
		f.namespaces[name] = namespace
	}
	for _, pattern := range e.vessels {
		if !slices.Contains(f.vessels, pattern) {
			f.vessels = append(f.vessels, pattern)
		}
	}
}

// note learns from a row what the names of later ones depend on.
func (f *firm) note(b *booking) {
	c := &b.cells
	for _, roles := range []goodsRoles{ownGoods, inputGoods} {
		if product := c[roles.product]; product != "" {
			f.products.note(product, c[roles.name]).noteLink(c[roles.gtin], false)
		}
	}
	if c[roleParty] != "" {
		party := f.parties.note(c[roleParty], c[rolePartyName])
		party.isInLogs = party.isInLogs || !b.source.isFDA
	}
	if b.source.isFDA {
		f.noteSheetsLot(b)
	}
	if b.action == received && f.vesselCode(c[roleLot]) != "" { // it has the vessel for a lot, and so is received under the supplier's
		if c[rolePlace], c[roleLot] = c[roleLot], c[rolePartyLot]; c[roleLot] == c[rolePlace] {
			c[roleLot], c[rolePartyLot] = "", ""
		}
	}
	if isRelabelled := c[rolePartyLot] != c[roleLot]; b.action == received && (isRelabelled || c[roleGTIN] == "") {
		key := lotDigest(c[roleProduct], c[roleLot])
		f.ownCodes[key] = f.ownCodes[key] || isRelabelled
	}
	var vessels []string
	switch code := c[roleLot] + c[roleSerial]; {
	case b.action == moved && code == "" && b.source.kind == transfers:
		vessels = []string{c[roleFrom], c[roleTo]}
	case b.action == emptied:
		vessels = []string{b.emptiedVessel()}
	}
	for _, code := range vessels {
		if code != "" && f.vesselCode(code) == "" {
			b.source.warn(b.line, code, "%.60q is taken for a vessel; add it to vessels in %s, so that every load knows", code, FileName)
			f.vessels = append(f.vessels, strings.Clone(code))
		}
	}
}

func (b *booking) emptiedVessel() string {
	codes := []string{b.cells[roleLot], b.cells[roleSerial], b.cells[rolePlace], b.cells[roleFrom], b.cells[roleProduct]}
	if at := slices.IndexFunc(codes, func(code string) bool { return b.source.firm.vesselCode(code) != "" }); at >= 0 {
		return codes[at]
	}
	return cmp.Or(codes...)
}

func lotDigest(product, lot string) uint64 { return xxhash.Sum64String(folded(product) + "\n" + lot) }

// vesselCode returns the one spelling of a vessel's code, or nothing for any other text.
func (f *firm) vesselCode(text string) string {
	for _, pattern := range f.vessels {
		switch {
		case text == "":
		case strings.EqualFold(pattern, text):
			return pattern
		case strings.Contains(pattern, "*") && fitsPattern(strings.ToUpper(pattern), strings.ToUpper(text)):
			return strings.ToUpper(text)
		}
	}
	return ""
}

// The words that stand before a code in a name.
const (
	wordLot    = "lot"
	wordSerial = "serial"
)

// codeName is where the lots of a firm's code meet the receipts of its customers. Those that
// have a GTIN have a name of their own, which a receipt that has one too does not use.
func codeName(namespace, word, code string, hasGTIN bool) rdf.Term {
	if hasGTIN {
		word = "gtin-" + word
	}
	return rdf.CodeName(namespace, word, code)
}

// thing is a lot or a serial. With no code it is a product.
type thing struct {
	node, local rdf.Term // they differ if it has a GTIN
	product     *record
	word, code  string
}

var noProduct = &record{isTold: true}

func (f *firm) thingOf(g goods) thing {
	t := thing{product: cmp.Or(f.products.find(g.product), noProduct), word: wordLot, code: g.lot}
	if g.serial != "" {
		t.word, t.code = wordSerial, g.serial
	}
	namespace := f.base + "-"
	if t.product != noProduct {
		namespace = t.product.local.Value()
	}
	if t.local = rdf.IRI(namespace); t.code != "" {
		t.local = rdf.Coded(namespace+"/", t.word, t.code)
	}
	t.node = t.local
	if gtin := cmp.Or(g.gtin, f.gtinOf(t)); gtin != "" && t.code != "" {
		t.node = cmp.Or(gs1Name(gtin, t.word, t.code), t.local)
	}
	return t
}

// gtinOf returns the product's, where it is sure to be that of a lot.
func (f *firm) gtinOf(t thing) string {
	link := t.product.soleLink()
	if link == "" || t.word == wordSerial {
		return link
	}
	for _, text := range t.product.aliases {
		if isRelabelled, isOwn := f.ownCodes[lotDigest(text, t.code)]; isRelabelled || isOwn && !t.product.isListed {
			return ""
		}
	}
	return link
}

func gs1Name(gtin, word, code string) rdf.Term {
	link, _ := gs1.Lot(gtin, code)
	if link == "" {
		return ""
	}
	if word == wordSerial {
		link = gtin + "/21/" + strings.TrimPrefix(link, gtin+"/10/")
	}
	return rdf.IRI(link)
}

// settle names the products and parties, once all of a load's tables are read.
func (f *firm) settle(l *Load, words partnerWords) {
	f.products.joinNames()
	f.products.name(f.base, l.stored("", rdf.ProductName))
	for _, product := range f.products.records {
		for _, t := range l.stored(product.local, gs1GTIN) {
			link, _ := gs1Number("01", t.O.Value(), 14)
			product.noteLink(link, true)
		}
	}
	f.parties.joinNames()
	f.parties.name(f.base+"party/", l.stored("", rdf.PartyName))
	if f.self.key != "" {
		f.self = f.parties.find(f.self.key)
		if stored := l.stored(rdf.IRI(f.base), rdf.Label); len(stored) > 0 && !slices.ContainsFunc(stored, func(t rdf.Triple) bool { return f.parties.find(t.O.Value()) == f.self }) {
			l.sourceOf(f).warn(1, "", "the data has another firm's logs in the namespace %s, so their lots may be taken for these: give each firm its base in %s", f.base, FileName)
		}
	} else {
		f.self.local, f.self.shared = rdf.IRI(f.base), rdf.IRI(f.base)
	}
	for _, party := range f.parties.records {
		for _, t := range l.stored(party.local, gs1GLN) {
			link, _ := gs1Number("417", t.O.Value(), 13)
			party.noteLink(link, true)
		}
		for _, text := range party.aliases {
			party.namespace = cmp.Or(party.namespace, f.namespaces[folded(text)], l.namespaceOf(text))
		}
		if party == f.self {
			party.namespace = f.base
		} else {
			l.takePartnersBase(party, words)
		}
		party.shared = rdf.IRI(cmp.Or(party.soleLink(), party.namespace, party.local.Value()))
	}
}

// placeOf names a place of a party, or of the firm itself.
func (f *firm) placeOf(party *record, code string) rdf.Term {
	if party == nil || party == f.self {
		return rdf.NameIn(f.base+"place/", code)
	}
	return rdf.NameIn(party.local.Value()+"/place/", code)
}
