package logs

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"pets/internal/ingest/table"
	"pets/internal/rdf"
	"pets/internal/rdf/gs1"
)

const (
	// firstStep is that by which GS1 US marks every event that gives a lot its code.
	firstStep = "creating_class_instance"
	// documentMark parts the documents of one cell.
	documentMark = "; "
	// The template has no columns for a firm's own lot code, nor for a return, so PETS writes them as types of document.
	internalCode = "internal lot code"
	returnType   = "Return"
)

// fdaDetails are how the headings end that follow a business's name, or a product's.
var fdaDetails = map[string]role{
	"phonenumber": rolePhone, "streetaddressorgeographiccoordinates": roleAddress, "city": roleCity, "stateorregion": roleState, "stateregion": roleState,
	"ziporpostalcode": rolePostalCode, "zippostalcode": rolePostalCode, "country": roleCountry,
	"brandname": roleBrand, "commodity": roleCommodity, "variety": roleVariety, "packagingsize": rolePackSize, "packagingstyle": rolePackStyle,
}

// The headings of other columns that have a meaning, as fdaKey spells them.
const (
	fdaReference = fdaLot + "sourcereference"
	fdaField     = "forproducethenameofthefield*"
	fdaPond      = "foraquaculturedfood*"
	fdaFirstDay  = "harvestdatestart"
	fdaLastDay   = "harvestdateend"
	fdaType2     = "referencedocumenttype2"
	fdaNumber2   = "referencedocumentnumber2"
	fdaHarvested = "harvestingdate"
	fdaCooled    = "coolingdate"
	fdaReceived  = "receivedate"
	fdaSender    = "*personfromwhomyoureceivedthefood" + fdaBusiness
	fdaVariety   = "variety*"
)

// fdaFacts are the columns that are kept under a predicate which FDA's sheet is written from.
var fdaFacts = map[string]rdf.Term{
	fdaReference: rdf.LotCodeSourceReference, fdaField: rdf.GrowingArea, fdaPond: rdf.GrowingArea, "speciesandor*": gs1Terms + "fishType>",
	fdaFirstDay: gs1Terms + "harvestDateStart>", fdaLastDay: gs1Terms + "harvestDateEnd>", "harvestlocationsforthetrip": gs1Terms + "catchZone>",
}

// fdaRows is what a source keeps of a tab.
type fdaRows struct {
	fdaTab
	keys     []string
	columns  map[string]int   // by pattern, once it is looked for
	details  map[int][]detail // by the column that they describe
	isListed map[string]bool
	listings []listing
}

type detail struct {
	column int
	role
}

// column is -1 if the tab has none.
func (f *fdaRows) column(pattern string) int {
	if _, isKnown := f.columns[pattern]; !isKnown {
		f.columns[pattern] = slices.IndexFunc(f.keys, func(key string) bool { return fitsPattern(pattern, key) })
	}
	return f.columns[pattern]
}

// predicateOf returns no term for a column that has none of its own, or a table that is not FDA's.
func (f *fdaRows) predicateOf(column int) rdf.Term {
	for pattern, predicate := range fdaFacts {
		if f != nil && f.column(pattern) == column {
			return predicate
		}
	}
	return ""
}

func (s *source) findDetails() {
	tab, _ := fdaTabOf(s.rows.Headings())
	f := &fdaRows{fdaTab: tab, keys: keysOf(s.rows.Headings()), columns: map[string]int{}, details: map[int][]detail{}, isListed: map[string]bool{}}
	for described, key := range f.keys {
		start := strings.TrimSuffix(strings.TrimSuffix(key, fdaBusiness), "productname")
		if start == key || !strings.Contains(key, "description") {
			continue
		}
		s.free = slices.DeleteFunc(s.free, func(column int) bool {
			end, isBeside := strings.CutPrefix(f.keys[column], start)
			own, isDetail := fdaDetails[end]
			if isBeside && isDetail {
				f.details[described] = append(f.details[described], detail{column, own})
			}
			return isBeside && isDetail
		})
	}
	if crop := f.column("commodity*"); crop >= 0 {
		f.details[crop] = []detail{{crop, roleCommodity}, {f.column(fdaVariety), roleVariety}}
	}
	s.free = slices.DeleteFunc(s.free, func(column int) bool { return column == f.column(fdaType2) || column == f.column(fdaNumber2) })
	if s.fda = f; s.has(roleProductName) {
		s.free = append(s.free, s.at[roleProductName][0])
	}
}

// fdaRow is a booking while its cells are at hand.
type fdaRow struct {
	*booking
	row []string
}

func (r fdaRow) cellAt(column int) string {
	if column < 0 || column >= len(r.row) || isPlaceholder(r.row[column]) {
		return ""
	}
	return tidied(r.row[column], roleName)
}

func (r fdaRow) cell(pattern string) string { return r.cellAt(r.source.fda.column(pattern)) }

// firstFilled picks one of some patterns.
func (r fdaRow) firstFilled(patterns ...string) string {
	return patterns[max(slices.IndexFunc(patterns, func(pattern string) bool { return r.cell(pattern) != "" }), 0)]
}

// day is as a date's term spells it, without the zone.
func (r fdaRow) day(pattern string) (string, error) {
	if r.cell(pattern) == "" {
		return "", nil
	}
	date, err := r.source.calendar.read(r.cell(pattern))
	if err != nil {
		return "", table.InColumn(r.source.fda.column(pattern), err)
	}
	return date.Value()[:min(len(date.Value()), len("2006-01-02"))], nil
}

// eachOfFDA gives the bookings of a row: its own, and those that a row of Initial Packing tells of besides.
// Its codes are free text, and no lists, and no row goes on from the one above.
func (b *booking) eachOfFDA(cells []string, visit func(*booking) error) error {
	r, s, c := fdaRow{b, cells}, b.source, &b.cells
	if b.isCaption() {
		s.warn(b.line, "", "this row is skipped as a sum or a caption, since it names no goods")
		return nil
	}
	internal := r.takeDocuments()
	crop, err := r.takeCodes(internal)
	if err != nil {
		return err
	}
	for named, place := range map[role]role{roleParty: rolePartyPlace, roleFirm: rolePlace, roleLotSource: roleLotSourcePlace} {
		if s.has(named) {
			c[place] = r.takeBusiness(s.at[named][0], named == roleFirm)
		}
	}
	if s.fda.action != "" && internal != "" {
		c[roleParty], c[rolePartyPlace] = "", "" // Shipping has the lot's moves
	}
	if err := r.settle(s.fda.action); err != nil {
		return err
	}
	r.takeInternalCode(internal)
	for _, named := range []role{roleProduct, roleInputProduct} {
		if s.has(named) {
			r.list(listing{key: c[named], isProduct: true}, s.at[named][0])
		}
	}
	if err := cmp.Or(r.takeTexts(), visit(b)); err != nil || crop == "" || s.kind != production {
		return err
	}
	return r.eachBeforePacking(visit)
}

// settle checks a booking, which does what its kind does unless an action is given.
func (r fdaRow) settle(own action) error {
	if err := r.checkAs(cmp.Or(own, actionOf[r.source.kind])); err != nil {
		return err
	}
	c := &r.cells
	if r.action == received && r.isReturn() {
		r.action = returned
	}
	if r.action == produced && c[roleDocument] != "" {
		first, _, _ := strings.Cut(c[roleDocument], documentMark)
		c[roleOrder] = c[roleFirm] + " " + first + " " + c[roleDate]
	}
	if r.action == harvested || r.action == cooled || r.action == received {
		r.source.firm.sheetRows[r.rowKey()] = true
	}
	return nil
}

func rowKey(a action, product, lot string) string { return string(a) + sheetKey(product, lot) }

func (b *booking) rowKey() string { return rowKey(b.action, b.cells[roleProduct], b.cells[roleLot]) }

// takeDocuments puts the second beside the first, and returns it if it is a firm's own code for the lot.
func (r fdaRow) takeDocuments() (internal string) {
	kind, number, c := r.cell(fdaType2), r.cell(fdaNumber2), &r.cells
	switch {
	case folded(kind) == internalCode:
		return number
	case number == "":
	case c[roleDocument] == "":
		c[roleDocument], c[roleDocumentType] = number, cmp.Or(kind, c[roleDocumentType])
	default:
		untyped := max(strings.Count(c[roleDocument], documentMark)-strings.Count(c[roleDocumentType], documentMark), 0)
		c[roleDocumentType] += strings.Repeat(documentMark, untyped+1) + kind
		c[roleDocument] += documentMark + number
	}
	return ""
}

func (b *booking) isReturn() bool {
	kind := b.cells[roleDocumentType]
	return b.source.isFDA && strings.EqualFold(kind[:min(len(kind), len(returnType))], returnType)
}

// withoutReturn leaves the type of a return's document, if that is known.
func withoutReturn(types string) string {
	if rest, isMarked := strings.CutPrefix(types, returnType); isMarked && (rest == "" || rest[0] == ':' || rest[0] == ';') {
		return strings.TrimPrefix(rest, ": ")
	}
	return types
}

// takeCodes takes a row's lot codes apart. Produce that is not yet packed has none, and goes
// by its farm, field and day of harvest, which is returned, unless it has an internal one.
func (r fdaRow) takeCodes(internal string) (crop string, err error) {
	s, c := r.source, &r.cells
	switch isPacking := s.kind == production && s.has(roleInputProduct) && !s.has(roleInputLot); {
	case s.fda.action != "":
		crop, err = r.cropCode(internal, s.fda.headings[roleDate])
		c[roleLot] = cmp.Or(internal, crop)
	case isPacking:
		crop, err = r.cropCode(internal, r.firstFilled(fdaHarvested, fdaReceived))
		c[roleInputLot] = cmp.Or(internal, crop)
	}
	if crop == "" || s.kind == production {
		c[roleGTIN], c[roleLot] = partsOfLotCode(c[roleLot])
	}
	if crop == "" {
		c[roleInputGTIN], c[roleInputLot] = partsOfLotCode(c[roleInputLot])
	}
	if link, err := gs1.Canonical(r.cell(fdaReference)); err == nil && c[roleGTIN] == "" && gs1Word(rdf.IRI(link)) == wordLot && lastSegment(link) == c[roleLot] {
		c[roleGTIN], _ = gs1.Product(link)
	}
	c[roleProduct], c[roleProductName] = cmp.Or(c[roleProduct], c[roleProductName]), ""
	return crop, err
}

func (r fdaRow) cropCode(internal, date string) (string, error) {
	farm := cmp.Or(r.cell(fdaFarm), r.cell(fdaSender))
	day, err := r.day(date)
	if internal != "" || farm == "" || day == "" || r.source.fda.action == cooled {
		return "", err
	}
	return strings.Join(strings.Fields(farm+" "+cmp.Or(r.cell(fdaField), r.cell(fdaPond))+" "+day), " "), nil
}

// takeInternalCode lets the lot have its firm's own code, and be received under the other.
// An input keeps the other if no receipt has joined the two, and is known to have been received all the same.
func (r fdaRow) takeInternalCode(internal string) {
	c, f := &r.cells, r.source.firm
	switch {
	case internal == "" || r.source.fda.action != "":
	case r.action == received:
		c[roleLot] = internal
		f.sheetRows[r.rowKey()] = true
	case r.action != produced:
		c[rolePartyLot], c[roleLot], c[roleGTIN] = c[roleLot], internal, ""
		f.ownCodes[lotDigest(c[roleProduct], internal)] = true
	case !r.source.has(roleInputLot):
	case f.sheetRows[rowKey(received, c[roleInputProduct], internal)]:
		c[roleInputLot], c[roleInputGTIN] = internal, ""
	default:
		f.sheetRows[rowKey(used, c[roleInputProduct], c[roleInputLot])] = true
	}
}

// takeBusiness keeps a location description, and returns its place. One business may have several, so an address is a place of its own.
func (r fdaRow) takeBusiness(column int, isRecorder bool) (place string) {
	own, parts := listing{key: r.cellAt(column)}, map[role]string{}
	for _, d := range r.source.fda.details[column] {
		parts[d.role] = r.cellAt(d.column)
	}
	if own.key == "" {
		return ""
	}
	if own.place = strings.Trim(parts[roleAddress]+", "+parts[roleCity], ", "); own.place != "" && isRecorder {
		own.key, own.place = "", own.key+", "+own.place // its events have their places in the namespace that all the businesses share
	}
	r.list(own, column)
	return own.place
}

// list keeps the details of a column, once.
func (r fdaRow) list(own listing, column int) {
	f := r.source.fda
	for _, d := range f.details[column] {
		if text := r.cellAt(d.column); text != "" {
			own.facts = append(own.facts, rdf.Triple{P: attributes[d.role], O: rdf.Text(text)})
		}
	}
	if own.source = r.source; own.key+own.place == "" || own.facts == nil {
		return
	}
	if key := fmt.Sprint(own.key, own.place, own.facts); !f.isListed[key] {
		f.isListed[key], f.listings = true, append(f.listings, own)
	}
}

func (r fdaRow) takeTexts() error {
	f := r.source.fda
	for _, column := range r.source.free {
		text := r.cellAt(column)
		if key := f.keys[column]; key == fdaFirstDay || key == fdaLastDay {
			var err error
			if text, err = r.day(key); err != nil {
				return err
			}
		}
		r.texts = append(r.texts, text)
	}
	return nil
}

// eachBeforePacking gives the harvest, the cooling and the receipt of a packed crop, unless an earlier row has.
func (r fdaRow) eachBeforePacking(visit func(*booking) error) error {
	f := r.source.fda
	for _, step := range []struct {
		action
		firm, date string
	}{{harvested, fdaFarm, fdaHarvested}, {cooled, fdaCooler, fdaCooled}, {received, f.headings[roleFirm], fdaReceived}} {
		own := fdaRow{&booking{source: r.source, line: r.line, meaning: meaning{action: step.action}}, r.row}
		c := &own.cells
		c[roleProduct], c[roleLot], c[roleFirm] = r.cells[roleInputProduct], r.cells[roleInputLot], r.cell(step.firm)
		if c[roleFirm] == "" || step.action != received && r.source.firm.sheetRows[own.rowKey()] {
			continue
		}
		c[roleDate], c[rolePlace] = r.cell(step.date), own.takeBusiness(f.column(step.firm), true)
		switch step.action {
		case harvested:
			own.texts = make([]string, len(r.texts))
			for i, column := range r.source.free {
				if f.predicateOf(column) == rdf.GrowingArea {
					own.texts[i] = r.texts[i]
				}
			}
		case received:
			from := f.column(r.firstFilled(fdaSender, fdaCooler, fdaFarm))
			c[roleParty], c[rolePartyPlace] = r.cellAt(from), own.takeBusiness(from, false)
			c[roleQuantity], c[roleUnit] = r.cells[roleInputQuantity], r.cells[roleInputUnit]
		}
		if err := own.settle(step.action); err != nil {
			return err
		} else if err := visit(own.booking); err != nil {
			return err
		}
	}
	return nil
}
