package rdf

import "strings"

// shortestTelephone keeps +4 a number.
const shortestTelephone = len("+1234567")

// IsCode reports whether text is spelt with the signs of numbers, and yet is
// none: 00417, 2026-001, 1.2.3, +46701234567. A table reads such a cell as text.
func IsCode(text string) bool {
	digits := strings.TrimPrefix(strings.TrimPrefix(text, "+"), "-")
	if digits == "" || !isDigit(digits[0]) || strings.ContainsFunc(digits, func(r rune) bool { return !strings.ContainsRune("0123456789._-", r) }) {
		return false
	}
	return len(digits) > 1 && digits[0] == '0' && isDigit(digits[1]) ||
		text[0] == '+' && len(text) >= shortestTelephone && !strings.Contains(text, ".") ||
		strings.ContainsAny(digits, "_-") || strings.Count(digits, ".") > 1
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

// SpellsCode reports whether a query's value is a code, and a term of another
// kind is spelt as it is: which kind a table made of the code depends on its other rows.
func SpellsCode(term, value Term) bool {
	if value.IsIRI() {
		return term.IsLiteral() && IsCode(value.LocalName()) && term == Text(value.LocalName())
	}
	if len(value) < 2 || !isDigit(value[1]) && value[1] != '+' && value[1] != '-' {
		return false
	}
	code := value.Value()
	if value.Datatype() == XSDString && IsCode(code) {
		return term.IsIRI() && term.LocalName() == code || isNumber(term) && term.Value() == code
	}
	// 12E3 is a number to a query, and a name to a table.
	return term.IsIRI() && strings.Contains(code, "E") && value.Datatype() == XSDDouble && term.LocalName() == code
}

// AsNumberBeside gives a code such as 09 its value, where it is to be ordered against a number.
func (t Term) AsNumberBeside(other Term) Term {
	if t.Datatype() == XSDString && IsCode(t.Value()) && isNumber(other) {
		return Typed(t.Value(), XSDDecimal)
	}
	return t
}

func isNumber(t Term) bool { return t.IsLiteral() && valueKindOf(t).isNumber() }
