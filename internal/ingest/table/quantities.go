package table

import (
	"fmt"
	"math/big"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/width"

	"pets/internal/rdf"
)

const longestQuantity = 60

var (
	// numberAndUnit leaves "1e3" whole.
	numberAndUnit = regexp.MustCompile(`^(.*\d)[\s\x{A0}]*(%|\pL{1,12}[.²³]?)$`)
	unitInHeading = regexp.MustCompile(`[(\[]\s*(\pL{1,4}[²³]?)\s*[)\]]$`)
	paddedNumber  = regexp.MustCompile(`^\+?0*(\d.*)$`)
	decimalComma  = regexp.MustCompile(`\d,(\d\d?|\d{4,})($|[^\d.,])|^-?0,\d`)
	// notCounted is what lists of parts write for glue, paint and drawings.
	notCounted = []string{"", "ar", "asrequired", "asreqd", "asneeded", "ref", "tbd", "na", "qs"}
)

// amountRole is the role that says how much a line takes.
func (l *layout) amountRole() role {
	if l.has(roleTotal) && !l.has(roleQuantity) {
		return roleTotal
	}
	return roleQuantity
}

// amountIn returns a row's quantity, or nothing if it has none.
func (t *things) amountIn(r row) (quantity rdf.Amount, unit string, err error) {
	column := t.columns[t.amountRole()]
	cell, unit := t.cell(r, t.amountRole()), t.cell(r, roleUnit)
	if err := checkCell(unit, "unit"); err != nil {
		return "", "", inColumn(t.columns[roleUnit], err)
	}
	quantity, ownUnit, err := t.numberIn(r, t.amountRole())
	switch {
	case err != nil:
		return "", "", err
	case quantity == "":
		t.warn("", "this row has no quantity, so totals through it are unknown")
		return "", "", nil
	case ownUnit != "" && unit != "" && !strings.EqualFold(ownUnit, unit):
		return "", "", inColumn(column, fmt.Errorf("the quantity %s is not in the row's unit, %.40q", cell, unit))
	case t.survey.positives == 0 && t.survey.negatives > 1:
		t.warn("", "all the quantities are negative, so they are taken for what was used")
		quantity = rdf.Amount(strings.TrimPrefix(string(quantity), "-"))
	}
	if unit == "" {
		unit = ownUnit
	}
	if heading := t.header.cell(column); unit == "" && strings.ContainsAny(heading, "([") {
		if found := unitInHeading.FindStringSubmatch(heading); found != nil {
			unit = found[1]
		}
	}
	return quantity, unit, nil
}

func (t *things) numberIn(r row, of role) (number rdf.Amount, unit string, err error) {
	cell := t.cell(r, of)
	if err := checkCell(cell, "quantity"); err != nil {
		return "", "", inColumn(t.columns[of], err)
	}
	if !strings.ContainsAny(cell, "0123456789") && slices.Contains(notCounted, plain(cell)) {
		return "", "", nil
	}
	number, unit, err = parseQuantity(cell, t.grid.delimiter == ';' || t.survey.hasDecimalComma)
	return number, unit, inColumn(t.columns[of], err)
}

// shareDecimals is how many a share such as a third gets: enough for a report to round its totals right.
const shareDecimals = 30

// shareOf is what one piece takes, where a quantity is for several. It is not known if either is not.
func shareOf(quantity, pieces rdf.Amount) rdf.Amount {
	if pieces == "1" {
		return quantity
	}
	share, isNumber := new(big.Rat).SetString(string(quantity))
	divisor, isDivisor := new(big.Rat).SetString(string(pieces))
	if !isNumber || !isDivisor || divisor.Sign() <= 0 {
		return ""
	}
	share.SetString(share.Quo(share, divisor).FloatString(shareDecimals))
	return rdf.AmountOf(share)
}

func parseQuantity(cell string, dotsMayGroup bool) (quantity rdf.Amount, unit string, err error) {
	notANumber := func() error {
		return fmt.Errorf("the quantity %.60q is not a number: mend it, or leave it empty if it is not known", cell)
	}
	switch {
	case len(cell) > longestQuantity:
		return "", "", notANumber()
	case isPlainInteger(cell):
		return rdf.Amount(cell), "", nil
	}
	number := paddedNumber.ReplaceAllString(width.Fold.String(cell), "$1")
	if found := numberAndUnit.FindStringSubmatch(number); found != nil {
		number, unit = found[1], found[2]
	}
	term, err := parseNumber(number, dotsMayGroup)
	if err != nil {
		return "", "", err
	}
	value, isNumber := new(big.Rat).SetString(term.Value())
	if !isNumber {
		return "", "", notANumber()
	}
	if unit == "%" {
		value, unit = value.Quo(value, big.NewRat(100, 1)), ""
	}
	return rdf.AmountOf(value), unit, nil
}
