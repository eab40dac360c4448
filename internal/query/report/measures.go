package report

import (
	"cmp"
	"regexp"
	"strings"

	"github.com/shopspring/decimal"

	"pets/internal/query/report/events"
	"pets/internal/rdf"
)

var (
	measureForm = regexp.MustCompile(`^(-?)(\p{Sc}|[A-Z]{1,2}\$|[A-Z]{3} )?\s*(-?\d[\d.,]{0,60})[\s\x{A0}\x{202F}]*(\p{Sc}|\pL[\pL\d²³ ]{0,11})?$`)
	// wordMeasure is what a table takes for a name, since it has no space.
	wordMeasure = regexp.MustCompile(`^[\d.]+(?i:[mk]?g|t|[mcd]?l|[mck]?m|lbs?|oz|k?wh?)$`)

	groupedByComma = regexp.MustCompile(`^-?[1-9]\d{0,2}(,\d{3})+(\.\d+)?$`)
	groupedByDot   = regexp.MustCompile(`^-?[1-9]\d{0,2}(\.\d{3})+,\d+$`)
	// eitherWay may have decimals or thousands.
	eitherWay = regexp.MustCompile(`^-?[1-9]\d{0,2}[.,]\d{3}$`)
)

// measureOf reads a number, or one with a unit or a currency, such as 2.5 kg and $120.50.
func measureOf(term rdf.Term) (amount, bool) {
	if number, isNumber := numberOf(term); isNumber {
		return amount{number: number, counted: true}, true
	}
	text := term.Value()
	if !term.IsLiteral() {
		if text = localName(term); !wordMeasure.MatchString(text) {
			return amount{}, false
		}
	}
	found := measureForm.FindStringSubmatch(strings.TrimSpace(text))
	if found == nil || (found[2] == "") == (found[4] == "") {
		return amount{}, false
	}
	digits, unit := found[1]+found[3], strings.TrimSpace(cmp.Or(found[2], found[4]))
	switch isEnglish := strings.ContainsAny(unit, "$£¥"); {
	case eitherWay.MatchString(digits) && !isEnglish && (unit == "€" || strings.Contains(digits, ",")):
		return amount{}, false
	case groupedByComma.MatchString(digits):
		digits = strings.ReplaceAll(digits, ",", "")
	case groupedByDot.MatchString(digits):
		digits = strings.ReplaceAll(digits, ".", "")
	}
	number, isNumber := numberOf(rdf.Text(strings.Replace(digits, ",", ".", 1)))
	return amount{number: number, unit: unit, counted: true}, isNumber
}

// soleMeasure reads the one measure that some terms spell.
func soleMeasure(terms []rdf.Term) (sole amount) {
	for i, term := range terms {
		next, ok := measureOf(term)
		if !ok || i > 0 && (!next.number.Equal(sole.number) || events.UnitKey(next.unit) != events.UnitKey(sole.unit)) {
			return amount{unknown: &reason{cause: badQuantity}}
		}
		sole = next
	}
	return sole
}

// commonestUnit is the unit of a sum. Nothing is converted, so a value in another is not counted.
func commonestUnit(values []amount) (unit string) {
	counts := map[string]int{}
	for _, value := range values {
		if !value.isKnown() {
			continue
		}
		if counts[events.UnitKey(value.unit)]++; counts[events.UnitKey(value.unit)] > counts[events.UnitKey(unit)] {
			unit = value.unit
		}
	}
	return unit
}

// A table gives a share such as a third 30 decimals. What comes of that is shown with fewer digits, so that three of them make 1.
const (
	inexactDigits = 24
	shownDigits   = 15
)

func exactly(number decimal.Decimal, unit string) amount {
	a := amount{number: number, unit: unit, counted: true}
	if number.Exponent() < -inexactDigits && number.NumDigits() > inexactDigits {
		a.unrounded = new(number)
		a.number = number.Round(max(0, shownDigits-int32(number.NumDigits())-number.Exponent()))
	}
	return a
}

func (a amount) precise() decimal.Decimal {
	if a.unrounded != nil {
		return *a.unrounded
	}
	return a.number
}
