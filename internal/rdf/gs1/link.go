package gs1

import (
	"cmp"
	"errors"
	"strings"
)

// shortNames are what the first versions of Digital Link allowed for numbers.
var shortNames = map[string]string{
	"sscc": "00", "gtin": aiGTIN, "gdti": "253", "gcn": "255", "ginc": "401", "gsin": "402",
	"gln": "414", "party": "417", "grai": "8003", "giai": "8004", "itip": "8006", "cpid": "8010",
	"gmn": "8013", "gsrnp": "8017", "gsrn": "8018",
	"lot": aiLot, "ser": aiSerial, "cpv": aiVariant, "glnx": aiExtension, "cpsn": "8011", "srin": "8019",
}

func codeOf(segment string) string { return cmp.Or(shortNames[segment], segment) }

// parseLink looks for a key anywhere in the path. On a host other than GS1's,
// "/01/" may well be a month: only a value with a key's digits makes the claim.
func parseLink(link string) (identifier, error) {
	_, link, _ = strings.Cut(link, "//")
	link, _, hasFragment := strings.Cut(link, "#")
	link, _, _ = strings.Cut(link, "?")
	host, path, _ := strings.Cut(strings.TrimSuffix(link, "/"), "/")
	onResolver := strings.EqualFold(host, "id.gs1.org")
	for path != "" {
		segment, rest, _ := strings.Cut(path, "/")
		value, _, _ := strings.Cut(rest, "/")
		if code := codeOf(segment); keys[code] != nil && (onResolver || looksLikeKey(element{code, value})) {
			if hasFragment {
				return nil, errors.New("a Digital Link has no fragment")
			}
			return parsePath(path)
		}
		path = rest
	}
	return nil, ErrNotIdentifier
}

func looksLikeKey(e element) bool {
	const shortestGTIN = 8
	lead := min(keys[e.code].digits, shortestGTIN)
	return len(e.value) >= lead && isDigits(e.value[:lead])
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
