package table

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"
	"time"

	"pets/internal/rdf"
)

var (
	yearFirst = regexp.MustCompile(`^(\d{4})[-/](\d\d?)[-/](\d\d?)$`)
	yearLast  = regexp.MustCompile(`^(\d\d?)[-/.](\d\d?)[-/.]((?:19|2\d)\d\d)$`)
	shortYear = regexp.MustCompile(`^(\d\d?/\d\d?/\d\d|\d\d\.\d\d\.\d\d|\d\d?-[A-Z][a-z]{2}-\d\d)$`)
	// anyNumericDate is one only if a time follows: alone, 1.2.34 may be a version.
	anyNumericDate = regexp.MustCompile(`^\d\d?[-/.]\d\d?[-/.]\d{2,4}$`)

	timeOfDay = regexp.MustCompile(`(?:T|,? +)(\d\d?:\d\d)(:\d\d)?([.,]\d+)?[ \x{202F}]?((?i:[AP]M))? ?([A-Z]{1,5}|(?:UTC|GMT)?[+-]\d\d?(?::?\d\d)?)?$`)
	offset    = regexp.MustCompile(`([+-])(\d\d??):?(\d\d)?$`)
)

// namedZones leaves out those with several meanings, such as CST and IST.
var namedZones = map[string]string{
	"": "", "Z": "Z", "UTC": "Z", "GMT": "Z", "WET": "Z", "WEST": "+01:00", "CET": "+01:00", "CEST": "+02:00",
	"EET": "+02:00", "EEST": "+03:00", "JST": "+09:00", "KST": "+09:00", "EDT": "-04:00", "MDT": "-06:00", "PDT": "-07:00",
}

func parseDate(cell string) (rdf.Term, error) {
	var clock []string
	date := cell
	if strings.Contains(cell, ":") {
		if clock = timeOfDay.FindStringSubmatch(cell); clock == nil {
			return "", nil
		}
		date = strings.TrimSuffix(cell, clock[0])
	}
	day, err := parseDay(date, cell)
	switch {
	case day == "" && err == nil && (shortYear.MatchString(date) || clock != nil && anyNumericDate.MatchString(date)):
		return "", fmt.Errorf("the date %s can be read in several ways: write it as YYYY-MM-DD", cell)
	case day == "" || err != nil:
		return "", err
	case clock == nil:
		return rdf.Typed(day, rdf.XSDDate), nil
	default:
		return withTime(day, clock, cell)
	}
}

// parseDay returns YYYY-MM-DD, or nothing for what is no date.
func parseDay(date, cell string) (string, error) {
	if found := yearFirst.FindStringSubmatch(date); found != nil {
		day, err := time.Parse("2006 1 2", strings.Join(found[1:], " "))
		if err != nil {
			return "", noSuchDate(cell)
		}
		return day.Format(time.DateOnly), nil
	}
	if found := yearLast.FindStringSubmatch(date); found != nil {
		return parseYearLast(strings.Join(found[1:], " "), cell)
	}
	for _, layout := range []string{"2 Jan 2006", "2 January 2006", "2-Jan-2006", "Jan 2, 2006", "January 2, 2006"} {
		if day, err := time.Parse(layout, date); err == nil {
			return day.Format(time.DateOnly), nil
		}
	}
	return "", nil
}

func parseYearLast(numbers, cell string) (string, error) {
	dayFirst, dayFirstErr := time.Parse("2 1 2006", numbers)
	monthFirst, monthFirstErr := time.Parse("1 2 2006", numbers)
	switch {
	case dayFirstErr != nil && monthFirstErr != nil:
		return "", noSuchDate(cell)
	case dayFirstErr != nil:
		return monthFirst.Format(time.DateOnly), nil
	case monthFirstErr != nil || dayFirst.Equal(monthFirst):
		return dayFirst.Format(time.DateOnly), nil
	default:
		return "", fmt.Errorf("the date %s may be %s or %s: write it as one of those",
			cell, dayFirst.Format(time.DateOnly), monthFirst.Format(time.DateOnly))
	}
}

func withTime(day string, clock []string, cell string) (rdf.Term, error) {
	minutes, seconds, fraction, half := clock[1], clock[2], clock[3], strings.ToUpper(clock[4])
	layout := time.TimeOnly
	if half != "" {
		layout = "3:04:05PM"
	}
	moment, err := time.Parse(layout, minutes+cmp.Or(seconds, ":00")+half)
	if err != nil || seconds == "" && fraction != "" {
		return "", noSuchDate(cell)
	}
	zone, named := namedZones[clock[5]]
	if !named {
		found := offset.FindStringSubmatch(clock[5])
		if found == nil {
			return "", fmt.Errorf("the time zone of %s can be read in several ways: write its offset, as in -06:00", cell)
		}
		zone = fmt.Sprintf("%s%02s:%s", found[1], found[2], cmp.Or(found[3], "00"))
		if zone[1:] > "14:00" || zone[4] > '5' {
			return "", noSuchDate(cell)
		}
	}
	return rdf.Typed(day+"T"+moment.Format(time.TimeOnly)+strings.Replace(fraction, ",", ".", 1)+zone, rdf.XSDDateTime), nil
}

func noSuchDate(cell string) error {
	return fmt.Errorf("%s is not a real date: mend it, or if it is a code, put quotes in the cell", cell)
}
