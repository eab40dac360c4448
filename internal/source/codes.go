package source

import (
	"context"
	"net/url"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/width"

	"pets/internal/rdf"
	"pets/internal/rdf/gs1"
)

// Delimiters part a name into segments.
const Delimiters = "/#:"

// LooseKey is the same for codes that differ in case, width, punctuation and leading zeros.
func LooseKey(code string) string {
	if strings.ContainsFunc(code, func(r rune) bool { return r >= utf8.RuneSelf }) {
		code = width.Fold.String(code)
	}
	return strings.TrimLeft(strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, code), "0")
}

func lastSegment(text string) string { return text[strings.LastIndexAny(text, Delimiters)+1:] }

func unescaped(text string) string {
	if plain, err := url.PathUnescape(text); err == nil {
		return strings.ToValidUTF8(plain, "\uFFFD")
	}
	return text
}

// KeysOfCode returns some keys, of which each name that ends in a code has one.
func KeysOfCode(code string) []string { return []string{LooseKey(code), LooseKey(lastSegment(code))} }

// EachKey passes the keys under which an index of codes has a name, some perhaps twice:
// the LooseKey of what it ends in, and the link of its GS1 product.
func EachKey(name rdf.Term, each func(key string)) {
	if !name.IsIRI() || name.Owner() != name {
		return
	}
	iri := string(name[1 : len(name)-1])
	segment := lastSegment(iri)
	each(LooseKey(segment))
	if strings.Contains(iri, "%") {
		each(LooseKey(unescaped(segment)))
		each(LooseKey(lastSegment(unescaped(segment))))
		each(LooseKey(lastSegment(unescaped(iri))))
	}
	if product, found := gs1.Product(iri); found {
		each(product)
	} else if rest := iri[:len(iri)-len(segment)]; strings.HasSuffix(rest, "/") { // a part number such as HUB/32
		each(LooseKey(unescaped(lastSegment(rest[:len(rest)-1]) + segment)))
	}
	if parts := strings.SplitN(unescaped(segment), ".", 3); len(parts) == 3 && strings.HasPrefix(iri, "urn:") { // the lot of an EPC class
		each(LooseKey(parts[2]))
		each(LooseKey(lastSegment(parts[2])))
	}
}

// IndexCodes has a state make its index of codes, if it keeps one, so that no search waits for that.
func IndexCodes(ctx context.Context, data Catalog) error {
	_, err := data.Names(ctx, Search{Keys: map[string]bool{"-": true}, Thorough: true}) // no name has that key
	return err
}
