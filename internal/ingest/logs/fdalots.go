package logs

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"pets/internal/rdf"
)

var (
	// labelledLot is the end of "UPC: 614141025251 LOT# B7", and numberAndLot all of "GTIN and Lot: 314141999995 B7" or "9501101530003 + B7".
	labelledLot  = regexp.MustCompile(`^(.*?)(?i:\b(?:lot|batch)(?: ?(?:code|number|no\.?))?(?: ?[:#]+ ?| - | )|\bBATCH-)(\S.*)$`)
	numberAndLot = regexp.MustCompile(`^(?:[\pL+ ]+: ?)?(\d{12,14})(?: ?\+ ?| )([^\s:#]+)$`)
	gtinInText   = regexp.MustCompile(`(?:^|\D)(\d{12,14})(?:\D|$)`)
)

// partsOfLotCode finds the GTIN and the lot in a traceability lot code, which is free text.
func partsOfLotCode(text string) (gtin, lot string) {
	text = strings.Join(strings.Fields(text), " ")
	if found := numberAndLot.FindStringSubmatch(text); found != nil {
		return found[1], found[2]
	}
	found := labelledLot.FindStringSubmatch(text)
	if found == nil {
		return "", text
	}
	if number := gtinInText.FindStringSubmatch(found[1]); number != nil {
		gtin = number[1]
	}
	return gtin, found[2]
}

// sheetsCode is the traceability lot code of a booking's own goods, whatever its firm calls them.
func (b *booking) sheetsCode() string { return cmp.Or(b.cells[rolePartyLot], b.cells[roleLot]) }

type sheetLot struct {
	key     string // of its product and code
	hasGTIN bool
}

// noteSheetsLot remembers which lots a business has made or shipped under a code.
func (f *firm) noteSheetsLot(b *booking) {
	c := &b.cells
	for _, r := range []role{roleFirm, roleLotSource} {
		if c[r] != "" {
			f.parties.note(c[r], "")
		}
	}
	key, lot := sheetKey(c[roleFirm], b.sheetsCode()), sheetLot{sheetKey(c[roleProduct], c[roleLot]), c[roleGTIN] != ""}
	if b.action != received && b.action != returned && !slices.Contains(f.sheetLots[key], lot) {
		f.sheetLots[key] = append(f.sheetLots[key], lot)
	}
}

func sheetKey(name, code string) string { return folded(name) + "\n" + strings.ToUpper(code) }

// tellSheetsCode lets a lot that a business has made or shipped meet the receipts that name that business.
func (t *teller) tellSheetsCode(b *booking, g goods) {
	business, lot := t.parties.find(b.cells[roleFirm]), t.thingOf(g)
	if business == nil || lot.code == "" || business == t.self {
		return
	}
	code := codeName(business.local.Value()+"/", wordLot, b.sheetsCode(), false)
	if business.namespace != "" {
		code = codeName(business.namespace, wordLot, b.sheetsCode(), lot.node != lot.local)
	} else if t.self.key != "" && !business.isInLogs {
		b.source.warn(b.line, business.key, "%.60q is no party of the logs so far, so their receipts meet its lots only by GTIN; if they have another name for it, give both one namespace under parties", business.key)
	}
	t.emit(code, rdf.Type, rdf.LotCode)
	t.emit(code, rdf.Type, business.local) // so that a private mark on the business hides it
	t.emit(code, rdf.MadeFrom, lot.node)
}

// tellSheetsSuppliers links a received lot to what its supplier, or the source of its code, has under another name.
func (t *teller) tellSheetsSuppliers(m *move, own rdf.Term) {
	isRenamed := m.sheetsCode() != m.lot
	for _, r := range []role{roleParty, roleLotSource} {
		business, lots := t.parties.find(m.cells[r]), t.sheetLots[sheetKey(m.cells[r], m.sheetsCode())]
		if slices.ContainsFunc(lots, func(lot sheetLot) bool { return lot.key == sheetKey(m.product, m.lot) }) {
			continue
		}
		// Where both have GTINs, those tell.
		meetsByCode := slices.ContainsFunc(lots, func(lot sheetLot) bool { return !lot.hasGTIN || m.gtin == "" })
		switch {
		case meetsByCode && business != nil && business.namespace == "":
			t.emit(own, rdf.MadeFrom, codeName(business.local.Value()+"/", wordLot, m.sheetsCode(), false))
			if isRenamed && m.gtin != "" {
				t.tellSuppliersLots(m, business, own)
			}
		case isRenamed && r == roleParty, business != nil && business.namespace != "" && business != t.self && (meetsByCode || lots == nil):
			t.tellSuppliersLots(m, business, own)
		}
	}
}

// asOneBatch joins outputs that FDA's rows pair with the same inputs, so that those count once.
func (t *teller) asOneBatch(batches []batch) (whole batch, isOne bool) {
	for _, own := range batches {
		if !slices.EqualFunc(own.inputs, batches[0].inputs, func(a, b line) bool { return t.keyOf(a) == t.keyOf(b) && a.quantity.Equal(b.quantity) }) {
			return whole, false
		}
		whole = batch{append(whole.bookings, own.bookings...), own.inputs, append(whole.outputs, own.outputs...)}
	}
	return whole, true
}
