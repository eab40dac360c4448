package logs

import (
	"cmp"
	"errors"
	"fmt"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"pets/internal/ingest/table"
	"pets/internal/rdf/gs1"
)

// eachBooking checks the rows, and gives their bookings: one, unless a cell lists several lots or serials.
func (s *source) eachBooking(visit func(*booking) error) error {
	var above booking
	count := 0
	err := s.rows.Each(func(line int, cells []string) error {
		b := &booking{source: s, line: line}
		for r := range b.cells {
			b.cells[r] = s.cell(cells, role(r))
		}
		if s.isFDA {
			return b.eachOfFDA(cells, visit)
		}
		if b.isCaption() {
			s.warn(line, "", "this row is skipped as a sum or a caption, since it names no goods")
			return nil
		}
		b.continueFrom(&above)
		above = *b
		if err := b.checkAs(actionOf[s.kind]); err != nil || b.action == ignored {
			return err
		}
		for _, column := range s.free {
			if column < len(cells) {
				b.texts = append(b.texts, cells[column])
			}
		}
		count++
		return b.eachListed(visit)
	})
	const fewReturns = 3
	switch {
	case err != nil:
		return err
	case s.isFDA:
		return nil
	case count == 0:
		s.warn(1, "", "it holds no %s", s.kind)
	case s.kind == shipments && s.signed == nil && s.sums[shipped] < 0 && count > fewReturns:
		return s.rows.ErrorInHeader(errors.New("more comes back in this log than goes out: say signed: true if its shipments are negative, or signed: false if these are returns"))
	case s.kind == production && s.signed == nil && s.isSigned(produced):
		s.warn(1, "", "its inputs are negative, so that is taken for what was used; say signed: true or signed: false to settle it")
	}
	return nil
}

var sumTitle = regexp.MustCompile(`^(?i:\*+|(grand |sub-?)?totals?( .*|:)?|(gesamt|zwischen)?summe( .*|:)?|sum)$`)

// isCaption reports whether a row has at most quantities and one other text, and no goods.
func (b *booking) isCaption() bool {
	var texts []role
	for r, cell := range b.cells {
		if r := role(r); cell != "" && b.source.constant[r] == "" && !slices.Contains([]role{roleQuantity, roleUnit, roleInputQuantity, roleInputUnit}, r) {
			texts = append(texts, r)
		}
	}
	if len(texts) != 1 {
		return texts == nil
	}
	isGoods := slices.Contains(anyGoods, texts[0]) || texts[0] >= roleInputProduct && texts[0] <= roleInputSerial
	return !isGoods || sumTitle.MatchString(b.cells[texts[0]])
}

func (b *booking) hasAny(roles ...role) bool {
	return slices.ContainsFunc(roles, func(r role) bool { return b.cells[r] != "" && b.source.constant[r] == "" })
}

// continueFrom fills the cells that a grouped export has only in the first row of an order or a document.
func (b *booking) continueFrom(above *booking) {
	s, roles := b.source, []role{roleDate, roleType, roleOrder, roleDocument, roleParty, rolePartyName, rolePartyPlace, roleStarted}
	sameOrder := b.cells[roleOrder] == "" || b.cells[roleOrder] == above.cells[roleOrder]
	switch {
	case s.kind == production && !b.hasAny(anyGoods...) && sameOrder:
		roles = append(roles, rolesFrom(roleProduct, rolePlace)...)
	case b.hasAny(roles...) || !s.has(roleDate) || s.kind == production:
		return
	}
	for _, r := range roles {
		if b.cells[r] == "" && above.cells[r] != "" {
			b.cells[r] = above.cells[r]
			s.warn(b.line, "", "this row is taken to go on from the one above, as its first cells are empty")
		}
	}
}

// checkAs takes the action of a row that does not give its own.
func (b *booking) checkAs(usual action) error {
	s := b.source
	if b.action = usual; s.kind == movements {
		var isKnown bool
		if b.meaning, isKnown = s.meaningOf(b.cells[roleType]); !isKnown {
			return s.inColumn(roleType, fmt.Errorf("the type %.60q is not among this log's types in %s: say there what it means, or that it is to ignore", b.cells[roleType], FileName))
		}
	}
	if b.cells[roleType] = ""; b.action == ignored {
		return nil
	}
	for r, cell := range b.cells {
		if err := table.CheckCode(cell, role(r).String()); err != nil {
			return s.inColumn(role(r), err)
		}
	}
	for _, r := range codeRoles {
		if strings.Contains(b.cells[r], ",") && groupedCode.MatchString(b.cells[r]) {
			return s.inColumn(r, fmt.Errorf("the %s %s may be one number or a list: write it with no commas, or with a space after each", r, b.cells[r]))
		}
	}
	for _, r := range dateRoles {
		if err := b.checkDate(r); err != nil {
			return s.inColumn(r, err)
		}
	}
	for _, roles := range []goodsRoles{ownGoods, inputGoods} {
		b.checkCodes(roles)
		if err := b.checkQuantity(roles); err != nil {
			return s.inColumn(roles.quantity, err)
		}
	}
	if b.action == made && b.goodsIn(inputGoods).isNamed() {
		b.action = produced
	}
	return b.checkWhole()
}

var groupedCode = regexp.MustCompile(`^[1-9]\d{0,2}(,\d{3})+$`)

func (b *booking) checkDate(r role) error {
	if b.cells[r] == "" || strings.Trim(b.cells[r], "0-./: ") == "" { // SAP's empty date is all zeros
		b.cells[r] = ""
		return nil
	}
	date, err := b.source.calendar.read(b.cells[r])
	b.cells[r] = string(date)
	return err
}

// numberAndName is how Odoo shows a product.
var numberAndName = regexp.MustCompile(`^\[([^\]]+)\] *(\S.*)$`)

func (b *booking) checkCodes(roles goodsRoles) {
	cell := func(r role) *string { return &b.cells[r] }
	product, name, gtin := cell(roles.product), cell(roles.name), cell(roles.gtin)
	if *gtin != "" {
		link, isValid := gs1Number("01", *gtin, 14)
		if !isValid {
			b.source.warn(b.line, *gtin, "%.40q is no valid GTIN, and is not used", *gtin)
		}
		*gtin = link
	}
	for _, code := range []*string{cell(roles.lot), cell(roles.serial)} {
		if *code == "" || !strings.ContainsAny((*code)[:1], "(]hu") {
			continue
		}
		if scan, err := gs1.Parse(*code); err == nil {
			b.takeScan(roles, code, scan)
		}
	}
	if *product = cmp.Or(*product, *name); strings.HasPrefix(*product, "[") {
		if found := numberAndName.FindStringSubmatch(*product); found != nil {
			*product, *name = found[1], found[2]
		}
	}
	if *product == "" && *gtin != "" {
		*product = lastSegment(*gtin)
	}
}

// takeScan takes apart a bar code that stands in place of a lot or serial.
func (b *booking) takeScan(roles goodsRoles, code *string, scan gs1.Name) {
	product, hasProduct := gs1.Product(scan.Link)
	if !hasProduct {
		return
	}
	*code, b.cells[roles.gtin] = "", product
	if gs1.IsSerial(scan.Link) {
		b.cells[roles.serial] = lastSegment(scan.Link)
		scan.Link = scan.Lot
	}
	if scan.Link != "" {
		b.cells[roles.lot] = lastSegment(scan.Link)
	}
}

func lastSegment(link string) string {
	segment, _ := url.PathUnescape(link[strings.LastIndexByte(link, '/')+1:])
	return segment
}

// gs1Number returns the link of a GTIN or GLN, also one that has lost its leading zeros.
func gs1Number(identifier, cell string, digits int) (link string, isValid bool) {
	if cell = strings.NewReplacer(" ", "", "-", "").Replace(cell); len(cell) >= 7 && len(cell) <= digits {
		cell = "(" + identifier + ")" + strings.Repeat("0", digits-len(cell)) + cell
	}
	name, err := gs1.Parse(cell)
	if err != nil || name.Mended != "" || !strings.HasPrefix(name.Link, "https://id.gs1.org/"+identifier+"/") || strings.Count(name.Link, "/") != 4 {
		return "", false
	}
	return name.Link, true
}

func (b *booking) checkQuantity(roles goodsRoles) error {
	s, cell, unit := b.source, b.cells[roles.quantity], &b.cells[roles.unit]
	if *unit = folded(*unit); cell == "" {
		return nil
	}
	number, ownUnit, err := parseQuantity(cell, s.markFor(roles.quantity, cell))
	if err != nil {
		return err
	}
	if *unit = cmp.Or(*unit, folded(ownUnit)); ownUnit != "" && folded(ownUnit) != *unit {
		return fmt.Errorf("the quantity %s is not in the row's unit, %.40q", cell, *unit)
	}
	if b.cells[roles.quantity] = number.String(); !b.isReversal && (b.action == produced) == (roles == inputGoods) {
		s.sums[b.action] += number.InexactFloat64()
	}
	return nil
}

// checkWhole looks at what a row lacks for its action.
func (b *booking) checkWhole() error {
	s, c := b.source, &b.cells
	if c[roleParty] = cmp.Or(c[roleParty], c[rolePartyName]); b.action == received {
		if !s.has(rolePartyLot) {
			c[rolePartyLot] = c[roleLot]
		}
		c[roleLot] = cmp.Or(c[roleLot], c[rolePartyLot])
	}
	switch isNamed := b.goodsIn(ownGoods).isNamed(); {
	case b.action == emptied && c[roleDate] == "":
		return s.inColumn(roleDate, errors.New("a vessel is emptied with no date"))
	case b.action == converted && c[roleQuantity] == "":
		return s.inColumn(roleQuantity, errors.New("this row has no quantity, whose sign tells whether the goods were used or made"))
	case b.action == moved && !isNamed && (c[roleFrom] == "" || c[roleTo] == ""):
		return errors.New("this row does not say from where and to where")
	case !isNamed && b.action != moved && (c[rolePlace] == "" || b.action == produced):
		return errors.New("this row names no product and no lot: fill one in, or delete the row")
	case c[roleDate] == "":
		s.warn(b.line, "", "this row has no date, so it counts at any time")
	}
	if c[roleParty] == "" && !b.isReversal && (b.action == shipped || b.action == received) {
		s.warn(b.line, string(b.action), "this row does not say with whom the goods were traded")
	} else if b.action == received && !b.isReversal && c[rolePartyLot]+c[roleSerial] == "" {
		s.warn(b.line, "", "this row lacks the supplier's lot, so a recall of that lot will not find it")
	}
	return nil
}
