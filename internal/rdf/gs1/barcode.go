package gs1

import (
	"slices"
	"strings"
)

// keysByRank decides among the keys of one bar code: a pallet's label also
// names its goods, and a product's may name a place.
var keysByRank = []string{"00", aiGTIN, "8006", "8003", "8004", "8010", "8013", "253", "255", "401", "402", "8017", "8018", "414", "417"}

// parseBracketed reads the text printed below a bar code: "(01)04012345111118(10)L7".
func parseBracketed(text string) (identifier, error) {
	var elements []element
	for code := bracketedCode(text); code != ""; code = bracketedCode(text) {
		text = text[len(code)+len("()"):]
		end := 0
		for end < len(text) && bracketedCode(text[end:]) == "" {
			end++
		}
		// No value holds a space, but labels set digits in groups.
		value := strings.TrimSpace(text[:end])
		if joined := strings.ReplaceAll(value, " ", ""); keys[code] != nil && isDigits(joined) {
			value = joined
		}
		elements = append(elements, element{code, value})
		text = text[end:]
	}
	return identifierAmong(elements)
}

func bracketedCode(text string) string {
	inside, opens := strings.CutPrefix(text[:min(len(text), len("(8006)"))], "(")
	code, _, closes := strings.Cut(inside, ")")
	if !opens || !closes || len(code) < 2 || !isDigits(code) {
		return ""
	}
	return code
}

// fixedLengths has, by their first two digits, the elements that no separator ends.
var fixedLengths = map[string]int{
	"00": 20, "01": 16, "02": 16, "03": 16, "11": 8, "12": 8, "13": 8, "15": 8, "16": 8, "17": 8,
	"20": 4, "31": 10, "32": 10, "33": 10, "34": 10, "35": 10, "36": 10, "41": 16,
}

// parseScanned reads what a scanner sends: the kind of symbol, such as "]C1",
// then elements with a group separator after those of varying length.
func parseScanned(text string) (identifier, error) {
	symbol := text[:min(len(text), len("]C1"))]
	if !slices.Contains([]string{"]C1", "]e0", "]d2", "]Q3", "]J1"}, symbol) {
		return nil, ErrNotIdentifier
	}
	var elements []element
	for group := range strings.SplitSeq(text[len(symbol):], "\x1D") {
		for len(group) >= 2 {
			end := len(group)
			if length, isFixed := fixedLengths[group[:2]]; isFixed {
				end = min(end, length)
			}
			for size := 2; size <= min(4, end); size++ {
				if code := group[:size]; keys[code] != nil || qualifiers[code].name != "" {
					elements = append(elements, element{code, group[size:end]})
				}
			}
			group = group[end:]
		}
	}
	return identifierAmong(elements)
}

// identifierAmong leaves out dates, weights and whatever else names nothing.
func identifierAmong(elements []element) (identifier, error) {
	for _, code := range keysByRank {
		at := slices.IndexFunc(elements, func(e element) bool { return e.code == code })
		if at < 0 {
			continue
		}
		id := identifier{elements[at]}
		for _, e := range elements {
			if slices.Contains(keys[code].qualifiers, e.code) {
				id = append(id, e)
			}
		}
		return id, nil
	}
	return nil, ErrNotIdentifier
}
