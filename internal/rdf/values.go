package rdf

import (
	"cmp"
	"math"
	"math/big"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// CompareValues orders two literals by value: numbers with numbers, dates and
// times with each other, truth values with truth values, and strings of one
// language by code point. A plain string that spells a date counts as one
// beside a date. It reports false if the two have no order.
func CompareValues(a, b Term) (order int, ordered bool) {
	if !a.IsLiteral() || !b.IsLiteral() {
		return 0, false
	}
	kindA, kindB := valueKindOf(a), valueKindOf(b)
	switch {
	case kindA == kindTime && (kindB == kindTime || kindB == kindText), kindA == kindText && kindB == kindTime:
		return compareTimes(a.Value(), b.Value())
	case kindA == kindFloat && kindB.isNumber(), kindB == kindFloat && kindA.isNumber():
		return compareFloats(a.Value(), b.Value())
	case kindA != kindB:
		return 0, false
	case kindA == kindExact:
		return compareExact(a.Value(), b.Value())
	case kindA == kindBoolean:
		return truth(a) - truth(b), true
	case kindA == kindText && a.Language() == b.Language():
		return strings.Compare(a.Value(), b.Value()), true
	default:
		return 0, false
	}
}

// IsTrue reports whether t is the boolean true, in either of its spellings.
func (t Term) IsTrue() bool { return t == True || t == `"1"^^`+XSDBoolean }

// IsInteger reports whether t has xsd:integer, or a type derived from it, as
// its datatype.
func (t Term) IsInteger() bool {
	return t.IsLiteral() && valueKindOf(t) == kindExact && t.Datatype() != XSDDecimal
}

type valueKind int

const (
	kindOther valueKind = iota
	kindText
	kindBoolean
	kindExact
	kindFloat
	kindTime
)

func (k valueKind) isNumber() bool { return k == kindExact || k == kindFloat }

func valueKindOf(literal Term) valueKind {
	datatype := literal.Datatype()
	if datatype == LangString {
		return kindText
	}
	switch strings.TrimPrefix(datatype.Value(), NamespaceXSD) {
	case "string":
		return kindText
	case "boolean":
		return kindBoolean
	case "double", "float":
		return kindFloat
	case "date", "dateTime", "dateTimeStamp":
		return kindTime
	case "decimal", "integer", "long", "int", "short", "byte",
		"nonNegativeInteger", "positiveInteger", "nonPositiveInteger", "negativeInteger",
		"unsignedLong", "unsignedInt", "unsignedShort", "unsignedByte":
		return kindExact
	default:
		return kindOther
	}
}

func truth(t Term) int {
	if t.IsTrue() {
		return 1
	}
	return 0
}

// decimalForm keeps exponents from big.Rat, which would compute 1e999999999.
var decimalForm = regexp.MustCompile(`^[+-]?(\d+\.?\d*|\.\d+)$`)

func compareExact(a, b string) (int, bool) {
	if !decimalForm.MatchString(a) || !decimalForm.MatchString(b) {
		return 0, false
	}
	x, okA := new(big.Rat).SetString(a)
	y, okB := new(big.Rat).SetString(b)
	if !okA || !okB {
		return 0, false
	}
	return x.Cmp(y), true
}

func compareFloats(a, b string) (int, bool) {
	x, errA := strconv.ParseFloat(a, 64)
	y, errB := strconv.ParseFloat(b, 64)
	if errA != nil || errB != nil || math.IsNaN(x) || math.IsNaN(y) {
		return 0, false
	}
	return cmp.Compare(x, y), true
}

func compareTimes(a, b string) (int, bool) {
	x, okA := parseTime(a)
	y, okB := parseTime(b)
	return x.Compare(y), okA && okB
}

// parseTime takes a date as its midnight, and a time without a zone as UTC.
func parseTime(text string) (time.Time, bool) {
	for _, layout := range []string{time.DateOnly, time.RFC3339, "2006-01-02T15:04:05", "2006-01-02Z07:00"} {
		if moment, err := time.Parse(layout, text); err == nil {
			return moment, true
		}
	}
	return time.Time{}, false
}
