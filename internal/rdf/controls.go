package rdf

import (
	"bytes"
	"fmt"
	"unicode/utf8"
)

// steersTerminal reports a character that a term holds as it is, and that a
// terminal may obey: a control, a line separator, or a change of direction.
// None can be part of a prefixed name or of a blank node's label.
func steersTerminal(r rune) bool {
	return 0x7F <= r && r <= 0x9F || r == 0x200E || r == 0x200F || 0x2028 <= r && r <= 0x202E || 0x2066 <= r && r <= 0x2069
}

// EscapeControls writes such characters as \uXXXX, which means the same in JSON
// and in the terms of Turtle, N-Triples and queries. It returns text itself if
// there are none.
func EscapeControls(text []byte) []byte {
	// Their first bytes are much faster to look for.
	if bytes.IndexByte(text, 0x7F) < 0 && bytes.IndexByte(text, 0xC2) < 0 && bytes.IndexByte(text, 0xE2) < 0 {
		return text
	}
	var escaped []byte
	for {
		at := bytes.IndexFunc(text, steersTerminal)
		switch {
		case at < 0 && escaped == nil:
			return text
		case at < 0:
			return append(escaped, text...)
		}
		r, size := utf8.DecodeRune(text[at:])
		escaped, text = fmt.Appendf(append(escaped, text[:at]...), `\u%04X`, r), text[at+size:]
	}
}
