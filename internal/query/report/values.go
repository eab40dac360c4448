package report

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"pets/internal/query/fetched"
	"pets/internal/rdf"
)

// valueKind is what a spreadsheet should take a value for.
type valueKind uint8

const (
	asText valueKind = iota
	asNumber
	asDate
	asTime
)

// value is one thing in a cell.
type value struct {
	text string
	kind valueKind
}

var (
	// numberForm bounds the digits and the exponent, since exact sums would spell 1e999999999 out.
	numberForm = regexp.MustCompile(`^[+-]?(\d{1,60}(\.\d{0,60})?|\.\d{1,60})([eE][+-]?\d{1,2})?$`)
	// codeForm is digits that a number would lose some of.
	codeForm = regexp.MustCompile(`^(0\d+|\d{16,})$`)
)

func valueOf(labels property, node id) value {
	v := value{text: nameOf(labels, node)}
	switch term := labels.Terms[node]; term.Datatype() {
	case "", rdf.XSDString, rdf.LangString:
	case rdf.XSDDate:
		v.kind = asDate
	case rdf.XSDDateTime, "<" + rdf.NamespaceXSD + "dateTimeStamp>":
		v.kind = asTime
	default:
		if _, isNumber := rdf.CompareValues(term, zero); isNumber && numberForm.MatchString(v.text) && !codeForm.MatchString(v.text) {
			v.kind = asNumber
		}
	}
	return v
}

const zero = `"0"^^` + rdf.XSDInteger

// numberOf reads a literal that spells a number, whatever its type.
func numberOf(term rdf.Term) (decimal.Decimal, bool) {
	if !term.IsLiteral() || !numberForm.MatchString(term.Value()) {
		return decimal.Decimal{}, false
	}
	number, err := decimal.NewFromString(term.Value())
	return number, err == nil
}

// soleNumber reads the one number that some arcs lead to, however often and in whatever spelling.
func soleNumber(f *fetched.Graph, nodes []id, known map[id]decimal.Decimal) (number decimal.Decimal, ok bool) {
	for i, node := range nodes {
		next, isNumber := known[node]
		if !isNumber {
			if next, isNumber = numberOf(f.Terms[node]); isNumber {
				known[node] = next
			}
		}
		if !isNumber || i > 0 && !next.Equal(number) {
			return number, false
		}
		number = next
	}
	return number, len(nodes) > 0
}

// moment reads a date or a time, in UTC. A date keeps its day, whatever its zone.
func (v value) moment() (time.Time, bool) {
	text := v.text
	if v.kind == asDate {
		text = text[:min(len(text), len(time.DateOnly))]
	}
	for _, layout := range []string{time.RFC3339, time.DateOnly, "2006-01-02T15:04:05"} {
		if moment, err := time.Parse(layout, text); err == nil {
			return moment.UTC(), true
		}
	}
	return time.Time{}, false
}

// plain is a value as people and spreadsheets read it.
func (v value) plain() string {
	if v.kind != asDate && v.kind != asTime {
		return v.text
	}
	switch moment, ok := v.moment(); {
	case !ok:
		return v.text
	case v.kind == asDate:
		return moment.Format(time.DateOnly)
	default:
		return moment.Format(time.DateTime)
	}
}

func joined(values []value) string {
	texts := make([]string, len(values))
	for i, v := range values {
		texts[i] = v.plain()
	}
	return strings.Join(texts, "; ")
}

func sortedOnce(values []value) []value {
	slices.SortFunc(values, func(a, b value) int { return cmp.Or(strings.Compare(a.text, b.text), cmp.Compare(a.kind, b.kind)) })
	return slices.Compact(values)
}
