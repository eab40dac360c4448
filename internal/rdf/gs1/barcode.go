package gs1

import (
	"slices"
	"strings"
)

const groupSeparator = "\x1D"

// keysByRank decides among the keys of one bar code: a pallet's label also
// names its goods, and a product's may name a place.
var keysByRank = []string{
	aiSSCC, aiGTIN, "8006", "8003", "8004", "8010", "8013", "253", "255", "401", "402", "8017", "8018", "03", "02", "8026", aiPlace, aiParty, aiPayee,
}

// codeLength returns how many digits the application identifier has that a text begins with, or 0 if GS1 has none such.
func codeLength(text string) int {
	for length, beginnings := range [...]string{
		2: "00 01 02 03 10 11 12 13 15 16 17 20 21 22 30 37 90 91 92 93 94 95 96 97 98 99",
		3: "23 24 25 40 41 42 71",
		4: "31 32 33 34 35 36 39 43 70 72 80 81 82",
	} {
		if length >= 2 && len(text) >= length && isDigits(text[:length]) && strings.Contains(beginnings, text[:2]) {
			return length
		}
	}
	return 0
}

// fixedLengths has, by their first two digits, the elements that no separator ends.
var fixedLengths = map[string]int{
	"00": 20, "01": 16, "02": 16, "03": 16, "11": 8, "12": 8, "13": 8, "15": 8, "16": 8, "17": 8,
	"20": 4, "31": 10, "32": 10, "33": 10, "34": 10, "35": 10, "36": 10, "41": 16,
}

// bracketed reads the text printed below a bar code: "(01)04012345111118(10)L7".
func (p parser) bracketed(text string) (elements []element) {
	for code := bracketedCode(text); code != ""; code = bracketedCode(text) {
		text = text[len(code)+len("()"):]
		_, isFixed := fixedLengths[code[:2]]
		end := 0
		for end < len(text) && (bracketedCode(text[end:]) == "" || !p.frozen && !isFixed && !opensElement(text[end:])) {
			end++
		}
		// No value holds a space, but labels set digits in groups.
		value := strings.TrimSpace(text[:end])
		if joined := strings.ReplaceAll(value, " ", ""); p.keyCode(code) != "" && isDigits(joined) {
			value = joined
		}
		elements = append(elements, element{code, value})
		text = text[end:]
	}
	return elements
}

func bracketedCode(text string) string {
	inside, opens := strings.CutPrefix(text[:min(len(text), len("(8006)"))], "(")
	code, _, closes := strings.Cut(inside, ")")
	if !opens || !closes || len(code) < 2 || !isDigits(code) {
		return ""
	}
	return code
}

// opensElement tells the next element from brackets within a value, as in the lots A(2025), A(21) and A(12)B.
// It is lenient with dates, which people print in many ways.
func opensElement(text string) bool {
	code := bracketedCode(text)
	value := strings.TrimSpace(text[len(code)+len("()"):])
	if codeLength(code) != len(code) || value == "" || bracketedCode(value) != "" {
		return false
	}
	const shortestDate = len("2612")
	length, isFixed := fixedLengths[code[:2]]
	value, _, _ = strings.Cut(value, "(")
	return !isFixed || len(value) >= min(length-len(code), shortestDate) && strings.ContainsAny(value, digits)
}

// scanned reads what a scanner sends: the kind of symbol, such as "]C1",
// then elements with a group separator after those of varying length.
func (p parser) scanned(text string) (identifier, error) {
	symbol := text[:min(len(text), len("]C1"))]
	if !slices.Contains([]string{"]C1", "]e0", "]d2", "]Q3", "]J1"}, symbol) {
		return nil, ErrNotIdentifier
	}
	var elements []element
	for group := range strings.SplitSeq(text[len(symbol):], groupSeparator) {
		for len(group) >= 2 {
			end := len(group)
			if length, isFixed := fixedLengths[group[:2]]; isFixed {
				end = min(end, length)
			}
			if size := codeLength(group); size > 0 {
				elements = append(elements, element{group[:size], group[size:end]})
			}
			group = group[end:]
		}
	}
	return p.identifierAmong(elements)
}

// identifierAmong leaves out dates, weights and whatever else names nothing.
func (p parser) identifierAmong(elements []element) (identifier, error) {
	for _, given := range keysByRank {
		at, code := slices.IndexFunc(elements, func(e element) bool { return e.code == given }), p.keyCode(given)
		if at < 0 || code == "" {
			continue
		}
		id := identifier{{code, elements[at].value}}
		for _, e := range elements {
			if slices.Contains(keys[code].qualifiers, e.code) {
				id = append(id, e)
			}
		}
		return id, nil
	}
	return nil, ErrNotIdentifier
}
