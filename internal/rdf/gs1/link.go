package gs1

import (
	"cmp"
	"errors"
	"slices"
	"strings"
)

// shortNames are what the first versions of Digital Link allowed for numbers.
var shortNames = map[string]string{
	"sscc": aiSSCC, "gtin": aiGTIN, "gdti": "253", "gcn": "255", "ginc": "401", "gsin": "402",
	"gln": aiPlace, "party": aiParty, "payto": aiPayee, "grai": "8003", "giai": "8004", "itip": "8006", "cpid": "8010",
	"gmn": "8013", "gsrnp": "8017", "gsrn": "8018",
	"lot": aiLot, "ser": aiSerial, "cpv": aiVariant, "glnx": aiExtension, "cpsn": "8011", "srin": "8019", "refno": "8020",
}

func codeOf(segment string) string { return cmp.Or(shortNames[segment], segment) }

// link looks for a key anywhere in the path. On a host other than GS1's, "/01/" may well be a month
// or a line: only a value with a key's digits makes the claim, and without a word of GS1's it is doubtful.
func (p parser) link(link string) (id identifier, isDoubtful bool, err error) {
	_, link, _ = strings.Cut(link, "//")
	link, _, hasFragment := strings.Cut(link, "#")
	link, query, _ := strings.Cut(link, "?")
	host, path, _ := strings.Cut(strings.TrimSuffix(link, "/"), "/")
	onResolver := strings.EqualFold(host, "id.gs1.org")
	for path != "" {
		segment, rest, _ := strings.Cut(path, "/")
		value, _, _ := strings.Cut(rest, "/")
		if code := p.keyCode(codeOf(segment)); code != "" && (onResolver || looksLikeKey(element{codeOf(segment), value})) {
			if hasFragment {
				return nil, false, errors.New("a Digital Link has no fragment")
			}
			if id, err = parsePath(path); err != nil || p.frozen {
				return id, false, err
			}
			id[0].code = code
			hasOwnWord := shortNames[segment] != "" && segment != "party" || strings.Contains(link, "/gtin") || strings.Contains(path, "/cpv/")
			id, err = id.withQuery(query)
			return id, !onResolver && !hasOwnWord, err
		}
		path = rest
	}
	return nil, false, ErrNotIdentifier
}

func looksLikeKey(e element) bool {
	const shortestGTIN = 8
	if code := otherGTINs[e.code]; code != "" {
		return keys[code].check(e.value) == nil
	}
	lead := min(keys[e.code].digits, shortestGTIN)
	return len(e.value) >= lead && isDigits(e.value[:lead])
}

// isRestricted reports whether a GTIN is of the ranges that each firm may use for itself.
// A date of this century is, and one date in ten ends in a right check digit.
func isRestricted(e element) bool {
	return e.code == aiGTIN && (len(e.value) < 14 && e.value[0] == '2' || strings.HasPrefix(e.value, "202"))
}

// withQuery adds the qualifiers that the path lacks, as in "?10=L7".
func (id identifier) withQuery(query string) (identifier, error) {
	inPath := id
	for pair := range strings.FieldsFuncSeq(query, func(r rune) bool { return r == '&' || r == ';' }) {
		name, escaped, _ := strings.Cut(pair, "=")
		code := codeOf(name)
		if escaped == "" || !slices.Contains(keys[id[0].code].qualifiers, code) || slices.ContainsFunc(inPath, func(e element) bool { return e.code == code }) {
			continue
		}
		value, err := unescape(escaped)
		if err != nil {
			return nil, err
		}
		id = append(id, element{code, value})
	}
	return id, nil
}

func parsePath(path string) (identifier, error) {
	segments := strings.Split(path, "/")
	if len(segments)%2 != 0 {
		return nil, errors.New("the path must be pairs of a number and a value, and a / within a value is written %2F")
	}
	id := make(identifier, 0, len(segments)/2)
	for i := 0; i < len(segments); i += 2 {
		value, err := unescape(segments[i+1])
		if err != nil {
			return nil, err
		}
		id = append(id, element{codeOf(segments[i]), value})
	}
	return id, nil
}
