package rdf

import (
	"strings"
	"unicode"
)

// nameLetters is PN_CHARS_BASE of the Turtle grammar, beyond ASCII.
var nameLetters = &unicode.RangeTable{
	R16: []unicode.Range16{
		{Lo: 0xC0, Hi: 0xD6, Stride: 1},
		{Lo: 0xD8, Hi: 0xF6, Stride: 1},
		{Lo: 0xF8, Hi: 0x2FF, Stride: 1},
		{Lo: 0x370, Hi: 0x37D, Stride: 1},
		{Lo: 0x37F, Hi: 0x1FFF, Stride: 1},
		{Lo: 0x200C, Hi: 0x200D, Stride: 1},
		{Lo: 0x2070, Hi: 0x218F, Stride: 1},
		{Lo: 0x2C00, Hi: 0x2FEF, Stride: 1},
		{Lo: 0x3001, Hi: 0xD7FF, Stride: 1},
		{Lo: 0xF900, Hi: 0xFDCF, Stride: 1},
		{Lo: 0xFDF0, Hi: 0xFFFD, Stride: 1},
	},
	R32: []unicode.Range32{
		{Lo: 0x10000, Hi: 0xEFFFF, Stride: 1},
	},
}

// IsNameLetter reports whether r may begin a prefix (PN_CHARS_BASE in Turtle).
func IsNameLetter(r rune) bool {
	if r < 0x80 {
		return 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z'
	}
	return unicode.Is(nameLetters, r)
}

// IsNameStart reports whether r may begin a local name or a blank node's label.
func IsNameStart(r rune) bool {
	return IsNameLetter(r) || r == '_' || '0' <= r && r <= '9'
}

// IsNameChar reports whether r may continue a name (PN_CHARS in Turtle).
func IsNameChar(r rune) bool {
	return IsNameStart(r) || r == '-' || r == 0xB7 || 0x300 <= r && r <= 0x36F || r == 0x203F || r == 0x2040
}

// IsPrefix reports whether name may stand before the colon of a prefixed name.
func IsPrefix(name string) bool {
	return name == "" || isPlainName(name) && strings.IndexFunc(name, IsNameLetter) == 0
}

// isPlainName reports whether name is a local name that needs no escape.
func isPlainName(name string) bool {
	for i, r := range name {
		if isCommon := 'a' <= r && r <= 'z' || '0' <= r && r <= '9'; !isCommon && (i == 0 && !IsNameStart(r) || !IsNameChar(r) && r != '.') {
			return false
		}
	}
	return name != "" && !strings.HasSuffix(name, ".")
}
