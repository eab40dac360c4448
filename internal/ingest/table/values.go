package table

import (
	"fmt"
	"regexp"
	"strings"
	"unicode"

	"golang.org/x/text/width"

	"pets/internal/rdf"
)

var (
	// A leading zero or plus marks a code or a telephone number.
	integerForm = regexp.MustCompile(`^-?(0|[1-9]\d*)$`)
	decimalForm = regexp.MustCompile(`^-?((0|[1-9]\d*)[.,]|\.)\d+$`)
	// 12E3 is more often a code than a number.
	doubleForm = regexp.MustCompile(`^-?(\d+[.,]\d+[eE][+-]?|\d+[eE][+-]|\d+e)\d{1,3}$`)

	groupedByComma = regexp.MustCompile(`^-?[1-9]\d{0,2}(,\d{3})+(\.\d+)?$`)
	groupedByDot   = regexp.MustCompile(`^-?[1-9]\d{0,2}(\.\d{3})+,\d+$`)
	// A plain space, with no decimals, is as likely to be in a postal code.
	groupedByGap = regexp.MustCompile(`^-?[1-9]\d{0,2}(([\x{A0}\x{202F}'’]\d{3})+([.,]\d+)?|( \d{3})+[.,]\d+)$`)
	gaps         = strings.NewReplacer(" ", "", "\u00A0", "", "\u202F", "", "'", "", "’", "")

	commaOrThousands = regexp.MustCompile(`^-?[1-9]\d{0,2},\d{3}$`)
	dotOrThousands   = regexp.MustCompile(`^-?[1-9]\d{0,2}(\.\d{3}){1,2}$`)
	ledgerNegative   = regexp.MustCompile(`^(\(\d[\d.,]*[.,]\d+\)|\d[\d.,]*-)$`)
	// roundedCode is what a spreadsheet leaves of a bar code.
	roundedCode = regexp.MustCompile(`^\d[.,]\d{1,5}E\+1[1-9]$`)
)

// parseValue reads a truth value, a number or a date. For any other cell it
// returns no term, and for one that may be two values an error.
func parseValue(cell string, dotsMayGroup bool) (rdf.Term, error) {
	if isPlainInteger(cell) {
		return rdf.Typed(cell, rdf.XSDInteger), nil // the commonest value needs no pattern
	}
	switch cell = width.Fold.String(cell); {
	case strings.EqualFold(cell, "true"):
		return rdf.True, nil
	case strings.EqualFold(cell, "false"):
		return rdf.False, nil
	case !strings.ContainsAny(cell, "0123456789"), strings.IndexFunc(cell, unicode.IsLetter) == 0 && !strings.Contains(cell, ", "):
		return "", nil // of what starts with a letter, only "Feb 1, 2024" is a value
	}
	if number, err := parseNumber(cell, dotsMayGroup); number != "" || err != nil {
		return number, err
	}
	return parseDate(cell)
}

func isDigits(text string) bool { return text != "" && strings.Trim(text, "0123456789") == "" }

func isPlainInteger(cell string) bool { return isDigits(cell) && cell[0] != '0' }

func parseNumber(cell string, dotsMayGroup bool) (rdf.Term, error) {
	number := strings.Replace(cell, "−", "-", 1)
	switch {
	case integerForm.MatchString(number):
	case commaOrThousands.MatchString(number), dotOrThousands.MatchString(number) && (dotsMayGroup || strings.Count(number, ".") > 1):
		return "", fmt.Errorf("%s may have decimals or thousands: write thousands with no separator, and decimals with a final 0", cell)
	case ledgerNegative.MatchString(number):
		return "", fmt.Errorf("%s may be a negative number: put the minus first, or if it is text, put quotes in the cell", cell)
	case roundedCode.MatchString(number):
		return "", roundedCodeError(cell)
	case groupedByComma.MatchString(number):
		number = strings.ReplaceAll(number, ",", "")
	case groupedByDot.MatchString(number):
		number = strings.ReplaceAll(number, ".", "")
	case groupedByGap.MatchString(number):
		number = gaps.Replace(number)
	case !decimalForm.MatchString(number) && !doubleForm.MatchString(number):
		return "", nil
	}
	switch number = strings.Replace(number, ",", ".", 1); {
	case strings.ContainsAny(number, "eE"):
		return rdf.Typed(number, rdf.XSDDouble), nil
	case strings.Contains(number, "."):
		return rdf.Typed(number, rdf.XSDDecimal), nil
	default:
		return rdf.Typed(number, rdf.XSDInteger), nil
	}
}
