package rdf

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"
)

const (
	escapedChars  = "\t\b\n\r\f\"\\'"
	escapeLetters = `tbnrf"\'`
)

var escapedInIRI, escapedInText = escapeTables()

func escapeTables() (iri, text [256]bool) {
	for c := range byte(' ') {
		iri[c], text[c] = true, true
	}
	for _, c := range []byte(" <>\"{}|^`\\") {
		iri[c] = true
	}
	text['"'], text['\\'], text[0x7f] = true, true, true
	return iri, text
}

// AllowedInIRI reports whether a byte may stand unescaped between < and >.
func AllowedInIRI(c byte) bool { return !escapedInIRI[c] }

func escapeIRI(iri string) string {
	return escape(iri, &escapedInIRI, "")
}

func escapeText(text string) string {
	return escape(text, &escapedInText, escapedChars)
}

// escape writes the bytes in short with a letter, and the rest of table as \u.
func escape(s string, table *[256]bool, short string) string {
	if isFreeOf(s, table) {
		return s
	}
	var out strings.Builder
	for _, c := range []byte(s) {
		if !table[c] {
			out.WriteByte(c)
		} else if i := strings.IndexByte(short, c); i >= 0 {
			out.WriteByte('\\')
			out.WriteByte(escapeLetters[i])
		} else {
			fmt.Fprintf(&out, `\u%04X`, c)
		}
	}
	return out.String()
}

func isFreeOf(s string, table *[256]bool) bool {
	for i := range len(s) {
		if table[s[i]] {
			return false
		}
	}
	return true
}

// Unescape resolves the backslash escapes of Turtle and SPARQL strings.
func Unescape(s string) (string, error) {
	if !strings.Contains(s, `\`) {
		return s, nil
	}
	var out strings.Builder
	for {
		before, after, found := strings.Cut(s, `\`)
		out.WriteString(before)
		if !found {
			return out.String(), nil
		}
		r, size, err := decodeEscape(after)
		if err != nil {
			return "", err
		}
		out.WriteRune(r)
		s = after[size:]
	}
}

// decodeEscape reads what follows a backslash.
func decodeEscape(s string) (r rune, size int, err error) {
	if s == "" {
		return 0, 0, errors.New("a backslash with nothing after it")
	}
	if i := strings.IndexByte(escapeLetters, s[0]); i >= 0 {
		return rune(escapedChars[i]), 1, nil
	}
	switch s[0] {
	case 'u':
		size = 5
	case 'U':
		size = 9
	default:
		letter, _ := utf8.DecodeRuneInString(s)
		return 0, 0, fmt.Errorf(`unknown escape \%c`, letter)
	}
	digits := s[1:min(size, len(s))]
	code, err := strconv.ParseUint(digits, 16, 31)
	if err != nil || len(s) < size || !utf8.ValidRune(rune(code)) {
		return 0, 0, fmt.Errorf(`\%c%s is not a character`, s[0], digits)
	}
	return rune(code), size, nil
}

// unescapeTrusted is for the inside of a Term, whose escapes are well formed.
func unescapeTrusted(s string) string {
	value, _ := Unescape(s)
	return value
}
