package logs

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"

	"pets/internal/ingest/table"
	"pets/internal/rdf"
)

// dateOrder is how 05/11/2026 is read. It is empty while that is not known.
type dateOrder string

const (
	monthFirst dateOrder = "mdy"
	dayFirst   dateOrder = "dmy"
)

var (
	yearLast   = regexp.MustCompile(`^(\d\d?)[-/.] ?(\d\d?)[-/.] ?(\d{4}|\d\d)($|[ T,].*)`)
	yearFirst  = regexp.MustCompile(`^((?:19|20)\d\d)(?:[.年](\d\d?)[.月](\d\d?)日?|(\d\d)(\d\d))($|[ T].*)`)
	namedMonth = regexp.MustCompile(`^(\d\d?)[- ]([A-Za-z]{3})[- ](\d{4}|\d\d)($|[ ,].*)`)
	dayCount   = regexp.MustCompile(`^[3-5]\d{4}([.,]\d+)?$`)
	zoneOffset = regexp.MustCompile(`^(?:UTC|GMT)?([+-])(\d\d?)(?::?([0-5]\d))?$`)
)

func zoneNamed(text string) (*time.Location, error) {
	if found := zoneOffset.FindStringSubmatch(text); found != nil {
		if offset, err := time.ParseDuration(found[1] + found[2] + "h0" + found[3] + "m"); err == nil && offset.Abs() <= 14*time.Hour {
			return time.FixedZone(text, int(offset.Seconds())), nil
		}
	} else if zone, err := time.LoadLocation(text); err == nil && text != "Local" {
		return zone, nil
	}
	return nil, fmt.Errorf("%.40q is no zone: write one such as America/Los_Angeles, UTC or +01:00", text)
}

// orderShownBy returns the order that a date can only be in.
func orderShownBy(cell string) dateOrder {
	found := yearLast.FindStringSubmatch(cell)
	if found == nil || len(found[3]) < 4 { // 26-11-05 may start with its year
		return ""
	}
	first, _ := strconv.Atoi(found[1])
	second, _ := strconv.Atoi(found[2])
	switch {
	case first > 12:
		return dayFirst
	case second > 12:
		return monthFirst
	default:
		return ""
	}
}

// calendar reads the dates of one table.
type calendar struct {
	order dateOrder
	zone  *time.Location
	known map[string]rdf.Term
}

// read returns an xsd:date or an xsd:dateTime, with its zone.
func (c *calendar) read(cell string) (rdf.Term, error) {
	const mostKnown = 4096
	if date, isKnown := c.known[cell]; isKnown {
		return date, nil
	}
	plain, err := c.withYearFirst(cell)
	if err != nil {
		return "", err
	}
	date, err := table.ParseDate(plain)
	if err != nil {
		return "", c.refusal(cell)
	}
	if len(c.known) >= mostKnown || c.known == nil {
		c.known = map[string]rdf.Term{}
	}
	date = c.inZone(date.Value())
	c.known[strings.Clone(cell)] = date
	return date, nil
}

func (c *calendar) refusal(cell string) error {
	switch {
	case dayCount.MatchString(cell):
		return fmt.Errorf("%s is a spreadsheet's count of days: format its column as dates", cell)
	case yearLast.MatchString(cell) && c.order != "":
		return fmt.Errorf("%.40q is no date in the order %s: mend it, or say dates: mdy or dates: dmy for this log", cell, c.order)
	default:
		return fmt.Errorf("%.40q is no date: write it as in 2026-11-05, or 2026-11-05 14:30 +01:00", cell)
	}
}

func (c *calendar) withYearFirst(cell string) (string, error) {
	if found := yearFirst.FindStringSubmatch(cell); found != nil {
		return found[1] + "-" + found[2] + found[4] + "-" + found[3] + found[5] + found[6], nil
	}
	if found := namedMonth.FindStringSubmatch(cell); found != nil {
		return found[1] + " " + found[2] + " " + fullYear(found[3]) + found[4], nil
	}
	found := yearLast.FindStringSubmatch(cell)
	switch {
	case found == nil:
		return cell, nil
	case c.order == dayFirst:
		return fullYear(found[3]) + "-" + found[2] + "-" + found[1] + found[4], nil
	case c.order == monthFirst, found[1] == found[2] && len(found[3]) == 4:
		return fullYear(found[3]) + "-" + found[1] + "-" + found[2] + found[4], nil
	default:
		return "", fmt.Errorf("the date %.40s may have the month or the day first: say dates: mdy or dates: dmy in %s", cell, FileName)
	}
}

// fullYear parts the centuries where POSIX does.
func fullYear(year string) string {
	switch {
	case len(year) > 2:
		return year
	case year >= "69":
		return "19" + year
	default:
		return "20" + year
	}
}

// inZone takes a midnight with no zone for its whole day, since that is how a date is exported from a column of times.
func (c *calendar) inZone(text string) rdf.Term {
	if moment, err := time.Parse(time.RFC3339, text); err == nil {
		return rdf.Typed(moment.Format(time.RFC3339Nano), rdf.XSDDateTime)
	}
	const local = "2006-01-02T15:04:05"
	day, clock, _ := strings.Cut(text, "T")
	if strings.Trim(clock, "0:.") == "" {
		noon, _ := time.ParseInLocation(local, day+"T12:00:00", c.zone)
		return rdf.Typed(noon.Format("2006-01-02Z07:00"), rdf.XSDDate)
	}
	moment, _ := time.ParseInLocation(local, text, c.zone)
	return rdf.Typed(moment.Format(time.RFC3339Nano), rdf.XSDDateTime)
}

// spanOf returns the first and last moment of a time that a calendar has read.
func spanOf(date rdf.Term) (first, last time.Time) {
	if day, err := time.Parse("2006-01-02Z07:00", date.Value()); err == nil {
		return day, day.Add(24*time.Hour - 1)
	}
	first, _ = time.Parse(time.RFC3339, date.Value())
	return first, first
}

// period is from the earliest to the latest of some times.
type period struct{ first, last rdf.Term }

func (p *period) add(dates ...rdf.Term) {
	for _, date := range dates {
		switch {
		case date == "" || date == p.first || date == p.last:
		case p.first == "":
			p.first, p.last = date, date
		default:
			from, until := spanOf(date)
			if earliest, _ := spanOf(p.first); from.Before(earliest) {
				p.first = date
			}
			if _, latest := spanOf(p.last); until.After(latest) {
				p.last = date
			}
		}
	}
}

func (p period) times() []rdf.Term {
	if p.first == p.last {
		return []rdf.Term{p.first}
	}
	return []rdf.Term{p.first, p.last}
}
