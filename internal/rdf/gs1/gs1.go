// Package gs1 gives every spelling of a GS1 identifier one name: its canonical
// Digital Link, on https://id.gs1.org, with a GTIN of 14 digits, numbers for
// short names, only the finest qualifier, no query and one way of escaping.
//
// A check digit that is given is kept, right or wrong, as GS1's event hash does.
package gs1

import (
	"errors"
	"fmt"
	"strings"
)

const resolver = "https://id.gs1.org"

// ErrNotIdentifier is for text that does not claim to be a GS1 identifier.
var ErrNotIdentifier = errors.New("not a GS1 identifier")

// Canonical returns the canonical link for an EPC URN, a Digital Link on any
// host, or a bar code's text. Any error but ErrNotIdentifier says why text,
// which claims to be one of these, is not valid.
func Canonical(text string) (link string, err error) {
	var id identifier
	switch {
	case hasPrefixFold(text, epcPrefix):
		id, err = parseEPC(text[len(epcPrefix):])
	case hasPrefixFold(text, "https://"), hasPrefixFold(text, "http://"):
		id, err = parseLink(text)
	case strings.HasPrefix(text, "("):
		id, err = parseBracketed(text)
	case strings.HasPrefix(text, "]"):
		id, err = parseScanned(text)
	default:
		err = ErrNotIdentifier
	}
	if err == nil {
		link, err = id.link()
	}
	if err != nil && !errors.Is(err, ErrNotIdentifier) {
		return "", fmt.Errorf("%.200q is not a valid GS1 identifier: %w", text, err)
	}
	return link, err
}

// Product returns the link of the product that a canonical link is a lot or a
// serial of. It reports false for any other text.
func Product(link string) (product string, found bool) {
	path, isCanonical := strings.CutPrefix(link, resolver+"/")
	code, rest, _ := strings.Cut(path, "/")
	value, _, isQualified := strings.Cut(rest, "/")
	if key := keys[code]; !isCanonical || !isQualified || key == nil || !key.isProduct {
		return "", false
	}
	return link[:len(resolver)+len(code)+len(value)+len("//")], true
}

func hasPrefixFold(text, prefix string) bool {
	return len(text) >= len(prefix) && strings.EqualFold(text[:len(prefix)], prefix)
}
