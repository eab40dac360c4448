package rdf

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// EncodeForIRI percent-encodes what cannot stand between < and >, such as a space.
func EncodeForIRI(text string) string {
	if isFreeOf(text, &escapedInIRI) {
		return text
	}
	var encoded []byte
	for i := range len(text) {
		if AllowedInIRI(text[i]) {
			encoded = append(encoded, text[i])
		} else {
			encoded = appendEncoded(encoded, text[i:i+1])
		}
	}
	return string(encoded)
}

// ValidIRI puts an IRI in NFC and percent-encodes what RFC 3987 does not allow
// where it stands. The first bytes, a namespace, are kept as they are.
func ValidIRI(iri string, kept int) string {
	if isPlain(iri[kept:]) {
		return iri
	}
	valid := []byte(iri[:kept])
	inFragment, hostEnd := strings.Contains(iri[:kept], "#"), endOfHost(iri)
	rest := norm.NFC.String(iri[kept:])
	for at, r := range rest {
		isAllowed := isIRICharacter(r)
		switch r {
		case '%':
			isAllowed = len(rest) > at+2 && strings.Trim(rest[at+1:at+3], "0123456789ABCDEFabcdef") == ""
		case '#':
			isAllowed, inFragment = !inFragment, true
		case '[', ']':
			isAllowed = kept == 0 && at < hostEnd
		}
		if isAllowed {
			valid = utf8.AppendRune(valid, r)
		} else {
			valid = appendEncoded(valid, string(r))
		}
	}
	return string(valid)
}

func isPlain(text string) bool {
	for i := range len(text) {
		if c := text[i]; c >= 0x7F || c == '%' || c == '#' || c == '[' || c == ']' {
			return false
		}
	}
	return true
}

// endOfHost is past the brackets of an IPv6 address, if there are any.
func endOfHost(iri string) int {
	if start := strings.Index(iri, "://["); start >= 0 && !strings.Contains(iri[:start], "/") {
		return strings.IndexByte(iri, ']') + 1
	}
	return 0
}

func isIRICharacter(r rune) bool {
	switch {
	case r < 0x7F:
		return true
	case r <= 0xFFFF:
		return 0xA0 <= r && r <= 0xD7FF || 0xF900 <= r && r <= 0xFDCF || 0xFDF0 <= r && r <= 0xFFEF
	default:
		return r&0xFFFF <= 0xFFFD && (r < 0xE0000 || 0xE1000 <= r && r < 0xF0000)
	}
}

func appendEncoded(iri []byte, text string) []byte {
	for _, c := range []byte(text) {
		iri = fmt.Appendf(iri, "%%%02X", c)
	}
	return iri
}
