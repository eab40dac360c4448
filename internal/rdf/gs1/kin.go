package gs1

import "strings"

// split takes a canonical link apart. The key is nil for any other text.
func split(link string) (k *key, value, qualifier string) {
	path, isCanonical := strings.CutPrefix(link, resolver+"/")
	code, rest, _ := strings.Cut(path, "/")
	value, qualifier, _ = strings.Cut(rest, "/")
	if k = keys[code]; !isCanonical || k == nil || len(value) < k.digits {
		return nil, "", ""
	}
	return k, value, qualifier
}

// Product returns the link of the product that a canonical link is a lot or a serial
// of, or of the class of a crate, document or coupon. It reports false for any other text.
func Product(link string) (product string, found bool) {
	switch k, value, qualifier := split(link); {
	case k != nil && k.serial == inQualifier && qualifier != "":
		return link[:len(link)-len(qualifier)-len("/")], true
	case k != nil && k.serial == inKey && qualifier == "" && len(value) > k.digits:
		return link[:len(link)-len(value)+k.digits], true
	default:
		return "", false
	}
}

// IsProduct reports whether a canonical link is one that Product can return.
func IsProduct(link string) bool {
	k, value, qualifier := split(link)
	return k != nil && qualifier == "" && (k.serial == inQualifier || k.serial == inKey && len(value) == k.digits)
}

// IsSerial reports whether a canonical link is of one item of a product that can have lots.
func IsSerial(link string) bool {
	k, _, qualifier := split(link)
	return k != nil && k.hasLots() && qualifier != "" && !strings.HasPrefix(qualifier, aiLot+"/")
}

// Lot returns the link of a lot, given that of its product or of one of its serials.
// The number need not be one that a bar code could hold.
func Lot(link, number string) (lot string, found bool) {
	k, _, qualifier := split(link)
	if k == nil || !k.hasLots() || strings.HasPrefix(qualifier, aiLot+"/") {
		return "", false
	}
	product := strings.TrimSuffix(link[:len(link)-len(qualifier)], "/")
	return string(element{aiLot, number}.appendTo([]byte(product))), true
}

// NearTwins returns the links that differ from a canonical one only in the check digit.
func NearTwins(link string) (twins []string) {
	k, value, _ := split(link)
	if k == nil || k.checked == 0 {
		return nil
	}
	at := len(resolver) + 1 + strings.Index(link[len(resolver)+1:], "/") + k.checked
	for _, digit := range []byte(digits) {
		if digit != value[k.checked-1] {
			twins = append(twins, link[:at]+string(digit)+link[at+1:])
		}
	}
	return twins
}

// IsGLN reports whether a canonical link is of a place or a party.
func IsGLN(link string) bool {
	k, _, _ := split(link)
	return k != nil && k.name == "GLN"
}

// Spellings lists how a lot, serial or pallet may be spelt in data whose names were not made canonical:
// as an EPC URN with a company prefix of any length, and a lot also as a bar code with (02) or (03).
func Spellings(link string) (spellings []string) {
	k, value, qualifier := split(link)
	code, escaped, _ := strings.Cut(qualifier, "/")
	number, _ := unescape(escaped)
	var kind, tail string
	switch {
	case k == keys[aiSSCC]:
		kind = "urn:epc:id:sscc:"
	case k == keys[aiGTIN] && code == aiSerial:
		kind, tail = "urn:epc:id:sgtin:", "."+escaped
	case k == keys[aiGTIN] && code == aiLot:
		kind, tail = "urn:epc:class:lgtin:", "."+escaped
		spellings = []string{"(02)" + value + "(10)" + number, "(03)" + value + "(10)" + number}
	default:
		return nil
	}
	for company := 6; company <= 12; company++ {
		body := value[1:1+company] + "." + value[:1] + value[1+company:k.digits-1] + tail
		spellings = append(spellings, kind+body, strings.ToUpper(kind)+body)
	}
	return spellings
}
