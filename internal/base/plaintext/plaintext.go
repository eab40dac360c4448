// Package plaintext fits text from elsewhere into a line for people to read.
package plaintext

import (
	"fmt"
	"strings"
	"unicode"
)

// longestNote is the most characters that Printable keeps.
const longestNote = 300

// Count puts a number before a noun whose plural ends in s.
func Count(count int, noun string) string {
	if count == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", count, noun)
}

// Fold trims a text, and makes one space of each run of white space.
func Fold(text string) string { return strings.Join(strings.Fields(text), " ") }

// Clip cuts a text after some characters, and marks the cut.
func Clip(text string, most int) string {
	if runes := []rune(text); len(runes) > most {
		return string(runes[:most]) + "…"
	}
	return text
}

// OneLine blanks what would end a line or steer a terminal. It is for data, and keeps all else.
func OneLine(text string) string {
	return blank(text, func(r rune) bool {
		return r < ' ' || r > '~' && unicode.In(r, unicode.Cc, unicode.Zl, unicode.Zp, unicode.Bidi_Control)
	})
}

// Printable is for messages: it blanks all that cannot be seen, and keeps the line short.
func Printable(text string) string {
	return Clip(blank(text, func(r rune) bool { return !unicode.IsGraphic(r) }), longestNote)
}

func blank(text string, unwanted func(rune) bool) string {
	return strings.Map(func(r rune) rune {
		if unwanted(r) {
			return ' '
		}
		return r
	}, text)
}
