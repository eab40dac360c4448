package graphdb

import (
	"regexp"
	"strconv"
	"strings"
	"testing"
	"unicode/utf8"

	"pets/internal/rdf"
)

var (
	codePointEscape = regexp.MustCompile(`\\u[0-9A-Fa-f]{4}|\\U[0-9A-Fa-f]{8}`)
	stringToken     = regexp.MustCompile(`^"([^"\\\n\r]|\\[^\n])*"$`)
)

// The text must come back whether escapes are resolved before parsing or in it.
func FuzzSpellString(f *testing.F) {
	for _, seed := range []string{`"`, `\`, `\u0022 } #`, `\\u0022`, `\U00000022`, "\r\n\x00\t", `\u005C"`, "é😀"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if !utf8.ValidString(text) {
			t.Skip("terms are valid UTF-8")
		}
		spelt := spellString(text)
		resolved := codePointEscape.ReplaceAllStringFunc(spelt, func(escape string) string {
			code, _ := strconv.ParseUint(escape[2:], 16, 31)
			return string(rune(code))
		})
		for _, token := range []string{spelt, resolved} {
			if got, err := rdf.Unescape(token[1 : len(token)-1]); !stringToken.MatchString(token) || err != nil || got != text {
				t.Errorf("%q is spelt %s, which reads as %q (%v)", text, token, got, err)
			}
		}
		if iri := rdf.IRI("http://example.org/" + text); isPlainIRI(iri) && strings.ContainsAny(string(iri[1:len(iri)-1]), "<>\\\"{} \n") {
			t.Errorf("%s would be written as it is", iri)
		}
	})
}
