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

// amountIn returns a row's quantity, or nothing if it has none.
func (t *things) amountIn(r row) (quantity rdf.Amount, unit string, err error) {
	column := t.columns[roleQuantity]
	cell, unit := r.cell(column), r.cell(t.columns[roleUnit])
	if err := checkCell(unit, "unit"); err != nil {
		return "", "", inColumn(t.columns[roleUnit], err)
	}
	if err := checkCell(cell, "quantity"); err != nil {
		return "", "", inColumn(column, err)
	}
	if !strings.ContainsAny(cell, "0123456789") && slices.Contains(notCounted, plain(cell)) {
		t.warn("", "this row has no quantity, so totals through it are unknown")
		return "", "", nil
	}
	quantity, ownUnit, err := parseQuantity(cell, t.grid.delimiter == ';' || t.survey.hasDecimalComma)
	switch {
	case err != nil:
		return "", "", inColumn(column, err)
	case ownUnit != "" && unit != "" && !strings.EqualFold(ownUnit, unit):
		return "", "", inColumn(column, fmt.Errorf("the quantity %s is not in the row's unit, %.40q", cell, unit))
	case quantity[0] == '-':
		t.warn("", "the quantity %s is negative, and is taken from totals", cell)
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
