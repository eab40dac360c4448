package reshape

import (
	"math/big"
	"strconv"
	"strings"

	"pets/internal/evaltree"
	"pets/internal/rdf"
)

// integerOf returns the value of an integer of any size, or else nil.
func integerOf(term rdf.Term) *big.Int {
	if !term.IsInteger() {
		return nil
	}
	if small, err := strconv.ParseInt(term.Value(), 10, 64); err == nil {
		return big.NewInt(small) // much quicker than SetString
	}
	value, _ := new(big.Int).SetString(term.Value(), 10)
	return value
}

// canonical gives equal integers, decimals and truth values one spelling.
func canonical(term rdf.Term) rdf.Term {
	switch datatype := term.Datatype(); {
	case term.IsTrue():
		return rdf.True
	case datatype == rdf.XSDBoolean && term.Value() == "0":
		return rdf.False
	case datatype == rdf.XSDDecimal || term.IsInteger():
		return rdf.Typed(shortestNumber(term.Value()), rdf.XSDDecimal)
	default:
		return term
	}
}

func shortestNumber(number string) string {
	unsigned, negative := strings.CutPrefix(strings.TrimPrefix(number, "+"), "-")
	whole, fraction, _ := strings.Cut(unsigned, ".")
	number = strings.TrimLeft(whole, "0") + "." + strings.TrimRight(fraction, "0")
	if negative && number != "." {
		return "-" + number
	}
	return number
}

func isOrdered(left *big.Int, operator string, right *big.Int) bool {
	return left != nil && right != nil && evaltree.Holds(operator, left.Cmp(right))
}
