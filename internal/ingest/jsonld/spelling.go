package jsonld

import (
	"net/url"
	"regexp"
	"strings"
	"unicode/utf8"

	"pets/internal/ingest/format"
)

var escapedLetters = regexp.MustCompile(`(%[89A-Fa-f][0-9A-Fa-f])+`)

// spelling undoes the escapes that the library gives to letters beyond ASCII when
// it resolves a relative IRI: Mjöl must be the node that it is in Turtle. It holds
// the escapes that the author wrote, which stay.
type spelling map[string]bool

func spellingOf(data []byte, options format.Options) spelling {
	written := spelling{}
	note := func(text []byte) {
		for _, escapes := range escapedLetters.FindAll(text, -1) {
			written[string(escapes)] = true
		}
	}
	note(data)
	note([]byte(options.Base))
	for _, context := range options.Contexts {
		note(context)
	}
	return written
}

func (written spelling) restore(iri string) string {
	if !strings.Contains(iri, "%") {
		return iri
	}
	return escapedLetters.ReplaceAllStringFunc(iri, func(escapes string) string {
		if letters, _ := url.PathUnescape(escapes); !written[escapes] && utf8.ValidString(letters) {
			return letters
		}
		return escapes
	})
}
