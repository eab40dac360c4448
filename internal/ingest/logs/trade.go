package logs

import (
	"cmp"
	"slices"
	"strings"

	"pets/internal/ingest/format"
	"pets/internal/rdf"
)

// tellCodesShipped makes the names by which a customer knows the goods part of their shipment, where a grant can find them.
func (t *teller) tellCodesShipped(m *move) {
	if t.vesselIn(m.goods) != "" {
		return
	}
	lot := m.goods
	lot.serial = ""
	for _, own := range slices.Compact([]thing{t.thingOf(m.goods), t.thingOf(lot)}) {
		if own.code != "" {
			t.emit(codeName(t.base, own.word, own.code, own.node != own.local), rdf.InEvent, m.id)
		}
	}
}

// tellSuppliersLots links what was received to the names that its supplier has for it.
func (t *teller) tellSuppliersLots(m *move, supplier *record, own rdf.Term) {
	if m.isReversal || supplier == t.self {
		return
	}
	product := cmp.Or(t.products.find(m.product), noProduct)
	gtin := m.gtin
	if gtin == "" && product.isListed {
		gtin = product.soleLink()
	}
	r := receipt{m, supplier, product, gtin}
	if m.serial != "" {
		t.tellSuppliersLot(r, own, wordSerial, m.serial)
		return
	}
	for _, code := range codesIn(m.cells[rolePartyLot]) {
		t.tellSuppliersLot(r, own, wordLot, code)
	}
}

type receipt struct {
	*move
	supplier, product *record
	gtin              string
}

func (t *teller) tellSuppliersLot(r receipt, own rdf.Term, word, code string) {
	link := func(name, class rdf.Term) {
		if name != own {
			t.emit(own, rdf.MadeFrom, name)
			t.emit(name, rdf.Type, class)
			t.emit(name, rdf.InEvent, r.id)
		}
	}
	known := gs1Name(r.gtin, word, code)
	switch {
	case known != "":
		link(known, rdf.SupplierLot)
		if r.product != noProduct && known != own {
			t.emit(known, rdf.Product, t.suppliersProduct(r))
		}
		if r.supplier != nil && r.supplier.namespace != "" {
			link(codeName(r.supplier.namespace, word, code, false), rdf.LotCode)
		}
	case r.supplier == nil:
	case r.supplier.namespace == "":
		name := codeName(r.supplier.local.Value()+"/", word, code, false)
		link(name, rdf.SupplierLot)
		t.emit(name, rdf.Product, t.suppliersProduct(r))
		t.emit(name, rdf.Type, r.supplier.local) // so that a private mark on the supplier hides it
	default:
		name := codeName(r.supplier.namespace, word, code, false)
		link(name, rdf.SupplierLot)
		link(codeName(r.supplier.namespace, word, code, true), rdf.LotCode)
		t.emit(name, rdf.Product, t.suppliersProduct(r))
		t.emit(name, rdf.SameAs, rdf.NameIn(r.supplier.namespace, code)) // as the supplier's other tables name a lot
		if r.supplier.isPartner {
			t.emit(name, rdf.Type, r.supplier.local)
		}
	}
}

// suppliersProduct is not the firm's own product, whose recall starts from the firm's own lots.
func (t *teller) suppliersProduct(r receipt) rdf.Term {
	supplier := cmp.Or(r.supplier, &record{key: "a supplier", local: rdf.IRI(t.base + "party/-")})
	key := cmp.Or(r.cells[rolePartyProduct], r.product.key, "-")
	name := rdf.NameIn(supplier.local.Value()+"/product/", key)
	if !t.isTold[name] {
		t.isTold[name] = true
		t.emit(name, rdf.Label, rdf.Text(cmp.Or(r.product.label(), r.cells[rolePartyProduct], "Goods")+" from "+supplier.label()))
		t.emit(name, rdf.Type, supplier.local)
	}
	return name
}

// Watch takes a triple of a file that is no log. Beside a logs.yaml, the GS1 lots and serials of a firm's EPCIS
// get their codes too, so that they meet logs that have no GTINs: a customer's, or the firm's own.
func (f *File) Watch(triple rdf.Triple, options format.Options) error {
	if f.settings == nil || triple.P != rdf.InEvent && triple.P != rdf.MadeFrom {
		return nil
	}
	word := gs1Word(triple.S)
	if word == "" {
		return nil
	}
	if f.events == nil {
		f.events = &source{entry: &entry{style: f.settings.top}}
		if _, err := f.load.join(f.events, options, f.emit); err != nil {
			return err
		}
	}
	code := lastSegment(triple.S.Value())
	if triple.P == rdf.InEvent {
		if err := f.emit(rdf.Triple{S: codeName(f.events.firm.base, word, code, true), P: rdf.InEvent, O: triple.O}); err != nil {
			return err
		}
	}
	named := goods{gtin: triple.S.Value(), lot: code}
	if word == wordSerial {
		named.lot, named.serial = "", code
	}
	return f.load.putMention(f.events, named, code, mention{hasOrigin: triple.P == rdf.MadeFrom})
}

// gs1Word tells a GS1 lot from a serial, and is empty for any other name.
func gs1Word(name rdf.Term) string {
	switch text := string(name); {
	case !strings.HasPrefix(text, "<https://id.gs1.org/01/") || strings.Count(text, "/") != 6:
		return ""
	case strings.Contains(text, "/10/"):
		return wordLot
	case strings.Contains(text, "/21/"):
		return wordSerial
	default:
		return ""
	}
}

func isGS1Goods(name rdf.Term) bool { return gs1Word(name) != "" }
