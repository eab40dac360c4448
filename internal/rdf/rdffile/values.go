package rdffile

import (
	"fmt"
	"regexp"
	"strings"
	"time"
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

	yearFirst = regexp.MustCompile(`^(\d{4})[-/](\d\d?)[-/](\d\d?)(?:[T ](\d\d?:\d\d)(:\d\d(?:\.\d+)?)?(Z|[+-]\d\d:\d\d)?)?$`)
	yearLast  = regexp.MustCompile(`^(\d\d?)[-/.](\d\d?)[-/.]((?:19|2\d)\d\d)$`)
	// unclearDate has a short year, or a time after a date that is not year first.
	unclearDate = regexp.MustCompile(`^(\d\d?/\d\d?/\d\d|\d\d\.\d\d\.\d\d|\d\d?-[A-Z][a-z]{2}-\d\d|\d\d?[-/.]\d\d?[-/.]\d{2,4},? \d\d?:\d\d.{0,6})$`)
)

// parseValue reads a truth value, a number or a date. For any other cell it
// returns no term, and for one that may be two values an error.
func parseValue(cell string, dotsMayGroup bool) (rdf.Term, error) {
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

func parseNumber(cell string, dotsMayGroup bool) (rdf.Term, error) {
	number := strings.Replace(cell, "−", "-", 1)
	switch {
	case integerForm.MatchString(number):
	case commaOrThousands.MatchString(number), dotOrThousands.MatchString(number) && (dotsMayGroup || strings.Count(number, ".") > 1):
		return "", fmt.Errorf("%s may have decimals or thousands: write thousands with no separator, and decimals with a final 0", cell)
	case ledgerNegative.MatchString(number):
		return "", fmt.Errorf("%s may be a negative number: put the minus first, or if it is text, put quotes in the cell", cell)
	case roundedCode.MatchString(number):
		return "", fmt.Errorf("%s looks like a long code that a spreadsheet has rounded: format its column as text, and enter it again", cell)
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

func parseDate(cell string) (rdf.Term, error) {
	if found := yearFirst.FindStringSubmatch(cell); found != nil {
		return parseYearFirst(found)
	}
	if found := yearLast.FindStringSubmatch(cell); found != nil {
		return parseYearLast(found)
	}
	if unclearDate.MatchString(cell) {
		return "", fmt.Errorf("the date %s can be read in several ways: write it as YYYY-MM-DD", cell)
	}
	for _, layout := range []string{"2 Jan 2006", "2 January 2006", "2-Jan-2006", "Jan 2, 2006", "January 2, 2006"} {
		if day, err := time.Parse(layout, cell); err == nil {
			return dateTerm(day), nil
		}
	}
	return "", nil
}

func parseYearFirst(found []string) (rdf.Term, error) {
	clock, seconds, zone := found[4], found[5], found[6]
	day, err := time.Parse("2006 1 2", strings.Join(found[1:4], " "))
	if err != nil {
		return "", noSuchDate(found[0])
	}
	if clock == "" {
		return dateTerm(day), nil
	}
	if seconds == "" {
		seconds = ":00"
	}
	if _, err := time.Parse(time.TimeOnly, clock+seconds); err != nil {
		return "", noSuchDate(found[0])
	}
	return rdf.Typed(fmt.Sprintf("%sT%05s%s%s", day.Format(time.DateOnly), clock, seconds, zone), rdf.XSDDateTime), nil
}

func parseYearLast(found []string) (rdf.Term, error) {
	numbers := strings.Join(found[1:], " ")
	dayFirst, dayFirstErr := time.Parse("2 1 2006", numbers)
	monthFirst, monthFirstErr := time.Parse("1 2 2006", numbers)
	switch {
	case dayFirstErr != nil && monthFirstErr != nil:
		return "", noSuchDate(found[0])
	case dayFirstErr != nil:
		return dateTerm(monthFirst), nil
	case monthFirstErr != nil || dayFirst.Equal(monthFirst):
		return dateTerm(dayFirst), nil
	default:
		return "", fmt.Errorf("the date %s may be %s or %s: write it as one of those",
			found[0], dayFirst.Format(time.DateOnly), monthFirst.Format(time.DateOnly))
	}
}

func dateTerm(day time.Time) rdf.Term { return rdf.Typed(day.Format(time.DateOnly), rdf.XSDDate) }

func noSuchDate(cell string) error {
	return fmt.Errorf("%s is not a real date: mend it, or if it is a code, put quotes in the cell", cell)
}
