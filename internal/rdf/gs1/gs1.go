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

// Name is what one spelling says of a thing.
type Name struct {
	Link string
	// Lot is the link of a serial's lot, where both are given.
	Lot string
	// Mended is the link with the right check digit, where a wrong one is given.
	Mended string
}

// Parse reads an EPC URN, a Digital Link on any host, or a bar code's text. Any error
// but ErrNotIdentifier says why text, which claims to be one of these, is not valid.
// With ErrNotIdentifier, Mended is set for what would be a lot or serial but for its check digit.
func Parse(text string) (Name, error) { return parser{}.parse(text) }

// Canonical returns the link that Parse gives.
func Canonical(text string) (link string, err error) {
	name, err := Parse(text)
	return name.Link, err
}

// Frozen is Canonical by rules that never change, since event hashes and older
// stores hold their results. It gives some different things one link.
func Frozen(text string) (link string, err error) {
	name, err := parser{frozen: true}.parse(text)
	return name.Link, err
}

type parser struct{ frozen bool }

func (p parser) parse(text string) (name Name, err error) {
	var id identifier
	isDoubtful := false
	switch {
	case hasPrefixFold(text, epcPrefix):
		id, err = p.epc(text[len(epcPrefix):])
	case hasPrefixFold(text, "https://"), hasPrefixFold(text, "http://"):
		id, isDoubtful, err = p.link(text)
	case strings.HasPrefix(text, "("):
		id, err = p.identifierAmong(p.bracketed(text))
	case strings.HasPrefix(text, "]"):
		id, err = p.scanned(text)
	default:
		err = ErrNotIdentifier
	}
	if err == nil {
		name, err = id.name()
	}
	switch {
	case err == nil && isDoubtful && len(id) > 1 && name.Mended != "":
		return Name{Mended: name.Mended}, ErrNotIdentifier
	case err == nil && isDoubtful && len(id) == 1 && (name.Mended != "" || isRestricted(id[0])):
		return Name{}, ErrNotIdentifier
	case err != nil && !errors.Is(err, ErrNotIdentifier):
		return Name{}, fmt.Errorf("%.200q is not a valid GS1 identifier: %w", text, err)
	default:
		return name, err
	}
}

func hasPrefixFold(text, prefix string) bool {
	return len(text) >= len(prefix) && strings.EqualFold(text[:len(prefix)], prefix)
}
