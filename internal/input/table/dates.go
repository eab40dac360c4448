package table

import (
	"fmt"
	"regexp"
	"strings"
	"time"

	"pets/internal/rdf"
)

var (
	yearFirst = regexp.MustCompile(`^(\d{4})[-/](\d\d?)[-/](\d\d?)(?:[T ](\d\d?:\d\d)(:\d\d(?:\.\d+)?)?(Z|[+-]\d\d:\d\d)?)?$`)
	yearLast  = regexp.MustCompile(`^(\d\d?)[-/.](\d\d?)[-/.]((?:19|2\d)\d\d)$`)
	// unclearDate has a short year, or a time after a date that is not year first.
	unclearDate = regexp.MustCompile(`^(\d\d?/\d\d?/\d\d|\d\d\.\d\d\.\d\d|\d\d?-[A-Z][a-z]{2}-\d\d|\d\d?[-/.]\d\d?[-/.]\d{2,4},? \d\d?:\d\d.{0,6})$`)
)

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
