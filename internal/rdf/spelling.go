package rdf

import (
	"strings"
	"unicode"

	"github.com/package-url/packageurl-go"
)

// NameIn returns the name that a table's cell, or a text that someone typed, has in a namespace.
func NameIn(namespace, text string) Term {
	return IRI(ValidIRI(namespace+LocalNameOf(text), len(namespace)))
}

// LocalNameOf joins words with "_", so that a query can name them.
func LocalNameOf(text string) string {
	if strings.ContainsFunc(text, unicode.IsSpace) {
		text = strings.Join(strings.Fields(text), "_")
	}
	return EncodeForIRI(text)
}

// Purl returns the one name of a package URL, however it is spelt.
func Purl(spelling string) (Term, error) {
	purl, err := packageurl.FromString(strings.TrimSpace(spelling))
	if err != nil {
		return "", err
	}
	return IRI(purl.ToString()), nil
}
