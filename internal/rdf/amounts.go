package rdf

import (
	"math/big"
	"strings"
)

// Amount is an exact number, spelt with no exponent and no needless zero, so
// that 4.0 in one file and 4 in another give the same triple.
type Amount string

// AmountOf takes a number that has finitely many decimals.
func AmountOf(number *big.Rat) Amount {
	decimals, _ := number.FloatPrec()
	return Amount(number.FloatString(decimals))
}

// Plus returns the exact sum.
func (a Amount) Plus(b Amount) Amount {
	x, _ := new(big.Rat).SetString(string(a))
	y, _ := new(big.Rat).SetString(string(b))
	return AmountOf(x.Add(x, y))
}

// Term returns an xsd:integer, or else an xsd:decimal.
func (a Amount) Term() Term {
	if strings.Contains(string(a), ".") {
		return Typed(string(a), XSDDecimal)
	}
	return Typed(string(a), XSDInteger)
}
