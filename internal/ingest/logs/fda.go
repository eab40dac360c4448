package logs

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"pets/internal/ingest/table"
	"pets/internal/rdf"
	"pets/internal/rdf/gs1"
)

// FDA's sortable spreadsheet (FSMA 204) is logs whose headings are known, and whose rows each say which firm they are of.

// fdaTab has a pattern for each role's heading, as fdaKey spells that.
type fdaTab struct {
	kind     kind
	headings map[role]string
}

const (
	fdaBusiness = "businessname"
	fdaLot      = "traceabilitylotcode"
	fdaSource   = "locationdescriptionforthetraceabilitylotcodesource" + fdaBusiness
)

// fdaTabs are told by their date and their lot code.
var fdaTabs = []fdaTab{
	{shipments, map[role]string{
		roleDate: "shippingdate", roleLot: fdaLot, roleProduct: "productdescriptionproductname", roleQuantity: "quantity", roleUnit: "unitofmeasure",
		roleParty: "*subsequentrecipient" + fdaBusiness, roleFirm: "*youshippedthefood" + fdaBusiness, roleLotSource: fdaSource,
	}},
	{receipts, map[role]string{
		roleDate: "dateyoureceivedthefood", roleLot: fdaLot, roleProduct: "productdescriptionproductname", roleQuantity: "quantity", roleUnit: "unitofmeasure",
		roleParty: "*previoussource" + fdaBusiness, roleFirm: "*foodwasreceived" + fdaBusiness, roleLotSource: fdaSource,
	}},
	{production, map[role]string{
		roleDate: "transformationcompletiondate", roleLot: "new" + fdaLot + "*", roleProduct: "*producedthroughtransformationproductname",
		roleQuantity: "quantityofthefoodproduced*", roleUnit: "unitofmeasureforthefoodproduced*", roleFirm: "*youtransformedthefood" + fdaBusiness,
		roleInputLot: fdaLot + "for*", roleInputProduct: "*usedintransformationproductname",
		roleInputQuantity: "quantityofthefoodfrom*", roleInputUnit: "unitofmeasureforthefoodfrom*",
	}},
	{production, map[role]string{
		roleDate: "initialpackingdate", roleLot: fdaLot, roleProduct: "*packedfoodproductname",
		roleQuantity: "quantityof*packedfood", roleUnit: "unitofmeasureof*packedfood", roleFirm: "*initiallypackedthefood" + fdaBusiness,
		roleInputProduct: "commodityofthefoodreceived", roleInputQuantity: "quantityofthefoodreceived", roleInputUnit: "unitofmeasureofthefoodreceived",
	}},
	{production, map[role]string{
		roleDate: "landingdate", roleLot: fdaLot, roleProduct: "*packagedproductname", roleProductName: "speciesandor*",
		roleQuantity: "quantity", roleUnit: "unitofmeasure", roleFirm: "*landbasedreceiver" + fdaBusiness,
	}},
	{receipts, map[role]string{ // from a firm that is exempt
		roleDate: "receivedate", roleLot: fdaLot, roleProduct: "productdescriptionproductname", roleQuantity: "quantity", roleUnit: "unitofmeasure",
		roleParty: "*previoussource" + fdaBusiness, roleFirm: "*foodwasreceived" + fdaBusiness,
	}},
}

var bracketed = regexp.MustCompile(`\((?:[^()]|\([^()]*\))*\)`)

// fdaKey leaves the letters of a heading, without its explanations.
func fdaKey(heading string) string { return plain(bracketed.ReplaceAllString(heading, "")) }

func (tab fdaTab) columnOf(r role, keys []string) int {
	return slices.IndexFunc(keys, func(key string) bool { return fitsPattern(tab.headings[r], key) })
}

func keysOf(headings []string) []string {
	keys := make([]string, len(headings))
	for i, heading := range headings {
		keys[i] = fdaKey(heading)
	}
	return keys
}

func fdaTabOf(headings []string) (tab fdaTab, isTab bool) {
	if !slices.ContainsFunc(headings, func(heading string) bool { return strings.Contains(heading, "raceability") }) {
		return tab, false
	}
	keys := keysOf(headings)
	at := slices.IndexFunc(fdaTabs, func(tab fdaTab) bool {
		return tab.columnOf(roleDate, keys) >= 0 && tab.columnOf(roleLot, keys) >= 0 && tab.columnOf(roleFirm, keys) >= 0
	})
	return fdaTabs[max(at, 0)], at >= 0
}

// fdaMatch returns the entry for a table that is a tab of FDA's workbook.
func fdaMatch(raw table.Raw, settings *Settings) (m match, isTab bool, err error) {
	rows, score := raw.Headed(func(headings []string) int {
		if _, isTab := fdaTabOf(headings); isTab {
			return 1
		}
		return 0
	})
	if score == 0 {
		return m, false, nil
	}
	e := &entry{style: style{zone: time.UTC}, columns: map[role]column{}, isFDA: true}
	if settings != nil {
		e.style, e.topBase = settings.top, settings.top.base
	}
	tab, _ := fdaTabOf(rows.Headings())
	e.kind, e.dates, e.decimal, e.signed = tab.kind, monthFirst, '.', new(false)
	keys := keysOf(rows.Headings())
	for r := range roleCount {
		if column := tab.columnOf(r, keys); tab.headings[r] != "" && column >= 0 {
			e.columns[r] = columnAt(column)
		} else if tab.headings[r] != "" && r != roleLotSource {
			return m, true, rows.ErrorInHeader(fmt.Errorf("this tab of FDA's spreadsheet lacks its column for the %s: keep the template's headings", r))
		}
	}
	if column := slices.Index(keys, "referencedocumentnumber"); column >= 0 {
		e.columns[roleDocument] = columnAt(column)
	}
	return match{e, rows}, true, nil
}

func columnAt(index int) column { return column{headings: []string{strconv.Itoa(index + 1)}} }

// isFDANotes reports whether a sheet only explains the tabs beside it.
func isFDANotes(raw table.Raw) bool {
	return slices.Contains([]string{"Introduction", "Definitions", "About", "Gaps"}, raw.Sheet()) && slices.ContainsFunc(raw.Sheets(), func(name string) bool {
		return slices.Contains([]string{"Shipping", "Receiving", "Transformation", "Initial Packing", "First Land-Based Receiving"}, name)
	})
}

// fdaDetails are how the headings end that follow a business's name, or a product's.
var fdaDetails = map[string]role{
	"phonenumber": rolePhone, "streetaddressorgeographiccoordinates": roleAddress, "city": roleCity, "stateorregion": roleState, "stateregion": roleState,
	"ziporpostalcode": rolePostalCode, "zippostalcode": rolePostalCode, "country": roleCountry,
	"brandname": roleBrand, "commodity": roleCommodity, "variety": roleVariety, "packagingsize": rolePackSize, "packagingstyle": rolePackStyle,
}

// fdaRows is what a source keeps of a tab.
type fdaRows struct {
	details   map[role][]detail // by the role that they describe
	reference int               // the column in which a lot's link may stand
	isListed  map[string]bool
	listings  []listing
}

type detail struct {
	column    int
	predicate rdf.Term
}

func (s *source) findDetails() {
	keys := keysOf(s.rows.Headings())
	s.fda = &fdaRows{details: map[role][]detail{}, isListed: map[string]bool{}, reference: slices.Index(keys, fdaLot+"sourcereference")}
	for _, r := range []role{roleProduct, roleInputProduct, roleParty, roleFirm, roleLotSource} {
		if s.at[r] == nil {
			continue
		}
		start := strings.TrimSuffix(strings.TrimSuffix(keys[s.at[r][0]], fdaBusiness), "productname")
		s.free = slices.DeleteFunc(s.free, func(column int) bool {
			end, isBeside := strings.CutPrefix(keys[column], start)
			own, isDetail := fdaDetails[end]
			if isBeside && isDetail {
				s.fda.details[r] = append(s.fda.details[r], detail{column, attributes[own]})
			}
			return isBeside && isDetail
		})
	}
}

// takeFDA takes a row's lot codes apart, and keeps what it says of businesses and products.
func (b *booking) takeFDA(cells []string) {
	s, c := b.source, &b.cells
	cell := func(column int) string {
		if column < 0 || column >= len(cells) || isPlaceholder(cells[column]) {
			return ""
		}
		return cells[column]
	}
	c[roleGTIN], c[roleLot] = partsOfLotCode(c[roleLot])
	c[roleInputGTIN], c[roleInputLot] = partsOfLotCode(c[roleInputLot])
	if link, err := gs1.Canonical(cell(s.fda.reference)); err == nil && c[roleGTIN] == "" && isGS1Lot(rdf.IRI(link)) && lastSegment(link) == c[roleLot] {
		c[roleGTIN], _ = gs1.Product(link)
	}
	if c[roleProduct], c[roleProductName] = cmp.Or(c[roleProduct], c[roleProductName]), ""; s.kind == production && c[roleDocument] != "" {
		c[roleOrder] = c[roleFirm] + " " + c[roleDocument] + " " + c[roleDate]
	}
	for _, r := range slices.Sorted(maps.Keys(s.fda.details)) {
		own := listing{source: s, key: c[r], isProduct: r == roleProduct || r == roleInputProduct}
		for _, d := range s.fda.details[r] {
			if text := cell(d.column); text != "" {
				own.facts = append(own.facts, rdf.Triple{P: d.predicate, O: rdf.Text(text)})
			}
		}
		if key := fmt.Sprint(own.key, own.facts); own.key != "" && own.facts != nil && !s.fda.isListed[key] {
			s.fda.isListed[key], s.fda.listings = true, append(s.fda.listings, own)
		}
	}
}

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

// noteSheetsLot remembers under which product a business has made or shipped a code.
func (f *firm) noteSheetsLot(b *booking) {
	for _, r := range []role{roleFirm, roleLotSource} {
		if b.cells[r] != "" {
			f.parties.note(b.cells[r], "")
		}
	}
	if key := sheetKey(b.cells[roleFirm], b.cells[roleLot]); b.action != received && !slices.Contains(f.sheetLots[key], folded(b.cells[roleProduct])) {
		f.sheetLots[key] = append(f.sheetLots[key], folded(b.cells[roleProduct]))
	}
}

func sheetKey(business, code string) string { return folded(business) + "\n" + strings.ToUpper(code) }

// tellSheetsCode lets a lot that a business has made or shipped meet the receipts that name that business.
func (t *teller) tellSheetsCode(b *booking, g goods) {
	business, lot := t.parties.find(b.cells[roleFirm]), t.thingOf(g)
	if business == nil || lot.code == "" || business == t.self {
		return
	}
	code := codeName(business.local.Value()+"/", wordLot, lot.code, false)
	if business.namespace != "" {
		code = codeName(business.namespace, wordLot, lot.code, lot.node != lot.local)
	} else if t.self.key != "" && !business.isInLogs {
		b.source.warn(b.line, business.key, "%.60q is no party of the logs so far, so their receipts meet its lots only by GTIN; if they have another name for it, give both one namespace under parties", business.key)
	}
	t.emit(code, rdf.Type, rdf.LotCode)
	t.emit(code, rdf.Type, business.local) // so that a private mark on the business hides it
	t.emit(code, rdf.MadeFrom, lot.node)
}

// tellSheetsSuppliers links a received lot to what its supplier, or the source of its code, has under another name.
func (t *teller) tellSheetsSuppliers(m *move, own rdf.Term) {
	for _, r := range []role{roleParty, roleLotSource} {
		business, products := t.parties.find(m.cells[r]), t.sheetLots[sheetKey(m.cells[r], m.lot)]
		switch {
		case business == nil || slices.Contains(products, folded(m.product)) || products != nil && m.gtin != "":
		case products != nil && business.namespace == "":
			t.emit(own, rdf.MadeFrom, codeName(business.local.Value()+"/", wordLot, m.lot, false))
		case business.namespace != "" && business != t.self:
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
