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

// IsPlainText reports whether text is printable ASCII with no quote or backslash,
// which no format escapes. It looks at eight bytes at a time.
func IsPlainText(text string) bool {
	const ones, highs = 0x0101010101010101, 0x8080808080808080
	var odd uint64
	for len(text) >= 8 {
		word := uint64(text[0]) | uint64(text[1])<<8 | uint64(text[2])<<16 | uint64(text[3])<<24 |
			uint64(text[4])<<32 | uint64(text[5])<<40 | uint64(text[6])<<48 | uint64(text[7])<<56
		// Each term sets the high bit of a byte that is too high, too low, or equal.
		odd |= word | (word + ones) | (word - ' '*ones) | (word ^ '"'*ones - ones) | (word ^ '\\'*ones - ones)
		text = text[8:]
	}
	for i := range len(text) {
		if c := text[i]; c < ' ' || c >= 0x7F || c == '"' || c == '\\' {
			return false
		}
	}
	return odd&highs == 0
}
