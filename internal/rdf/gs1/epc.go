package gs1

import (
	"errors"
	"fmt"
	"net/url"
	"strings"
)

const epcPrefix = "urn:epc:"

// scheme says how the fields of an EPC URN make a key. The first two are always
// a company prefix and a reference.
type scheme struct {
	code string
	// digits is how many those two have together, before the check digit. It
	// is 0 for a key that has no check digit.
	digits int
	fields int
	// leads is set where the reference's first digit goes before the company prefix.
	leads bool
	// qualifier is what the last field is. Without one, it is part of the key.
	qualifier string
}

var schemes = map[string]scheme{
	"sgtin": {aiGTIN, 13, 3, true, aiSerial},
	"lgtin": {aiGTIN, 13, 3, true, aiLot},
	"upui":  {aiGTIN, 13, 3, true, aiUnitPack},
	"itip":  {"8006", 13, 5, true, aiSerial},
	"sscc":  {"00", 17, 2, true, ""},
	"sgln":  {"414", 12, 3, false, aiExtension},
	"pgln":  {"417", 12, 2, false, ""},
	"grai":  {"8003", 12, 3, false, ""},
	"giai":  {"8004", 0, 2, false, ""},
	"gsrn":  {"8018", 17, 2, false, ""},
	"gsrnp": {"8017", 17, 2, false, ""},
	"gdti":  {"253", 12, 3, false, ""},
	"sgcn":  {"255", 12, 3, false, ""},
	"cpi":   {"8010", 0, 3, false, "8011"},
	"ginc":  {"401", 0, 2, false, ""},
	"gsin":  {"402", 16, 2, false, ""},
}

// epc reads what follows "urn:epc:". Schemes such as gid and imovn have no GS1 key.
func (p parser) epc(urn string) (identifier, error) {
	kind, rest, _ := strings.Cut(urn, ":")
	name, body, _ := strings.Cut(rest, ":")
	if !p.frozen {
		kind, name = strings.ToLower(kind), strings.ToLower(name)
	}
	switch kind {
	case "id", "class", "idpat":
	case "tag": // the scheme has a size in bits, and a filter value comes first
		name, _, _ = strings.Cut(name, "-")
		_, body, _ = strings.Cut(body, ".")
	default:
		return nil, ErrNotIdentifier
	}
	scheme, known := schemes[name]
	if !known {
		return nil, ErrNotIdentifier
	}
	fields := strings.SplitN(body, ".", scheme.fields)
	if kind == "idpat" && len(fields) == scheme.fields-1 && len(fields) > 1 {
		fields = append(fields, "*") // master data often leaves it out
	}
	if len(fields) < scheme.fields {
		return nil, fmt.Errorf("the scheme %s has %d parts with dots between them", name, scheme.fields)
	}
	return scheme.identifier(fields, kind == "idpat")
}

func (s scheme) identifier(fields []string, isPattern bool) (identifier, error) {
	if isPattern && fields[1] == "*" {
		return nil, errors.New("the pattern stands for more than one product")
	}
	for i, field := range fields {
		var err error
		if fields[i], err = unescape(field); err != nil {
			return nil, err
		}
	}
	value, err := s.key(fields[0], fields[1])
	if err != nil {
		return nil, err
	}
	rest := fields[2:]
	switch last := len(rest) - 1; {
	case last < 0:
	case isPattern && rest[last] == "*":
		rest = rest[:last]
	case s.qualifier != "":
		return identifier{{s.code, value + strings.Join(rest[:last], "")}, {s.qualifier, rest[last]}}, nil
	}
	return identifier{{s.code, value + strings.Join(rest, "")}}, nil
}

func (s scheme) key(company, reference string) (string, error) {
	number := company + reference
	switch {
	case len(company) < 4 || len(company) > 12 || !isDigits(company):
		return "", errors.New("the company prefix must have 4 to 12 digits")
	case s.digits == 0:
		return number, nil
	case !isDigits(reference):
		return "", errors.New("the reference after the company prefix must be digits")
	case len(number) != s.digits:
		return "", fmt.Errorf("the company prefix and the reference must have %d digits together, not %d", s.digits, len(number))
	case s.leads:
		number = reference[:1] + company + reference[1:]
	case s.code == "8003":
		number = "0" + number
	}
	return number + checkDigit(number), nil
}

func checkDigit(number string) string {
	sum := 0
	for i := range len(number) {
		sum += int(number[len(number)-1-i]-'0') * (3 - i%2*2)
	}
	check := (10 - sum%10) % 10
	return digits[check : check+1]
}

func unescape(text string) (string, error) {
	plain, err := url.PathUnescape(text)
	if err != nil {
		return "", errors.New("a % must be followed by two hexadecimal digits")
	}
	return plain, nil
}
