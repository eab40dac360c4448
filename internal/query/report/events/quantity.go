package events

import (
	"strconv"
	"strings"

	"github.com/shopspring/decimal"
)

// Quantity is how much of something. The zero Quantity is not known.
type Quantity struct {
	Number  decimal.Decimal
	Unit    string // none for pieces
	IsKnown bool
}

// Some quantities that are known.
var (
	None  = Quantity{IsKnown: true}
	Piece = Quantity{Number: decimal.NewFromInt(1), IsKnown: true}
)

// IsNone reports whether a quantity is known to be zero.
func (q Quantity) IsNone() bool { return q.IsKnown && q.Number.IsZero() }

// Plus is not known if the units do not convert. Units that differ give their base unit, in which the sum is exact.
func (q Quantity) Plus(other Quantity) Quantity {
	switch {
	case q.IsNone() && (q.Unit == "" || !other.IsNone()):
		return other
	case other.IsNone():
		return q
	case !q.IsKnown || !other.IsKnown:
		return Quantity{}
	case UnitKey(q.Unit) != UnitKey(other.Unit):
		if q, other = q.InBaseUnit(), other.InBaseUnit(); q.Unit != other.Unit {
			return Quantity{}
		}
	}
	return Quantity{q.Number.Add(other.Number), max(q.Unit, other.Unit), true}
}

// Minus is Plus of the opposite.
func (q Quantity) Minus(other Quantity) Quantity {
	other.Number = other.Number.Neg()
	return q.Plus(other)
}

// Compare reports false of quantities that cannot be compared.
func (q Quantity) Compare(other Quantity) (order int, ok bool) {
	difference := q.Minus(other)
	return difference.Number.Sign(), difference.IsKnown
}

// Equals reports whether two quantities are known to be the same.
func (q Quantity) Equals(other Quantity) bool { return q.Minus(other).IsNone() }

// Times is what some pieces hold, if each holds a quantity.
func (q Quantity) Times(each Quantity) Quantity {
	if !q.IsKnown || !each.IsKnown || UnitKey(q.Unit) != "" {
		return Quantity{}
	}
	return Quantity{q.Number.Mul(each.Number), each.Unit, true}
}

// InBaseUnit gives a mass in kg, a volume in l, and anything else in its unit's key.
func (q Quantity) InBaseUnit() Quantity {
	q.Unit = UnitKey(q.Unit)
	if size, converts := sizes[q.Unit]; converts {
		q.Number, q.Unit = q.Number.Mul(size.Number), size.Unit
	}
	return q
}

// convertedDigits are the decimals of a conversion that does not end.
const convertedDigits = 9

// In converts a quantity to a unit, and is not known if that cannot be done.
func (q Quantity) In(unit string) Quantity {
	own, each := q.InBaseUnit(), Quantity{Piece.Number, unit, true}.InBaseUnit()
	if own.Unit != each.Unit {
		return Quantity{}
	} else if UnitKey(q.Unit) != UnitKey(unit) {
		q.Number = own.Number.DivRound(each.Number, convertedDigits)
	}
	return Quantity{q.Number, unit, q.IsKnown}
}

// Digits spells the number. Most are small and whole, which takes no arithmetic.
func (q Quantity) Digits() string {
	const mostDigits = 15
	switch {
	case q.Number.IsZero():
		return "0"
	case q.Number.Exponent() == 0 && q.Number.NumDigits() <= mostDigits:
		return strconv.FormatInt(q.Number.CoefficientInt64(), 10)
	default:
		return q.Number.String()
	}
}

// String is for people, and groups the thousands.
func (q Quantity) String() string {
	if !q.IsKnown {
		return "an unknown quantity"
	}
	whole, fraction, hasFraction := strings.Cut(q.Digits(), ".")
	for at := len(whole) - 3; at > 0 && whole[at-1] != '-'; at -= 3 {
		whole = whole[:at] + "," + whole[at:]
	}
	if hasFraction {
		whole += "." + fraction
	}
	return strings.TrimSpace(whole + " " + q.Unit)
}

// units has the key of each, then its size if it converts, then its other spellings with those of UN/ECE.
var units = []struct{ key, size, base, spellings string }{
	{"", "", "", "ea each pc pcs piece pieces c62 h87"},
	{"cs", "", "", "case cases"},
	{"kg", "1", "kg", "kgm kgs kilogram kilograms"},
	{"g", "0.001", "kg", "grm gram grams"},
	{"mg", "0.000001", "kg", "mgm"},
	{"t", "1000", "kg", "tne tonne tonnes"},
	{"lb", "0.45359237", "kg", "lbr lbs pound pounds"},
	{"oz", "0.028349523125", "kg", "onz ounce ounces"},
	{"l", "1", "l", "ltr liter liters litre litres"},
	{"ml", "0.001", "l", "mlt"},
	{"cl", "0.01", "l", "clt"},
	{"dl", "0.1", "l", "dlt"},
	{"hl", "100", "l", "hlt"},
	{"m3", "1000", "l", "mtq m³"},
	{"gal", "3.785411784", "l", "gll gallon gallons"},
	{"gli", "4.54609", "l", ""},
	{"qt", "0.946352946", "l", "qtl"},
	{"fl oz", "0.0295735295625", "l", "oza floz"},
}

var keys, sizes = indexUnits()

func indexUnits() (keys map[string]string, sizes map[string]Quantity) {
	keys, sizes = map[string]string{}, map[string]Quantity{}
	for _, unit := range units {
		for spelling := range strings.FieldsSeq(unit.spellings) {
			keys[spelling] = unit.key
		}
		if unit.size != "" {
			sizes[unit.key] = Quantity{decimal.RequireFromString(unit.size), unit.base, true}
		}
	}
	return keys, sizes
}

// UnitKey is the same for the spellings of one unit, and empty for pieces.
func UnitKey(unit string) string {
	unit = strings.ToLower(unit)
	if key, isKnown := keys[unit]; isKnown {
		return key
	}
	return unit
}
