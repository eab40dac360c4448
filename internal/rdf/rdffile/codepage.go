package rdffile

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// decodeTable takes what is not UTF-8 as Windows-1252, which is what Excel
// saves in the West, but only if the result looks like such text.
func decodeTable(raw string) (string, error) {
	raw = strings.TrimRight(raw, "\x00\x1A")
	if at := strings.IndexByte(raw, 0); at >= 0 {
		return "", errorOn(lineAt(raw, at), `this is not text: save the sheet as "CSV UTF-8"`)
	}
	if utf8.ValidString(raw) {
		return raw, nil
	}
	for at, r := range raw {
		if r >= utf8.RuneSelf && r != utf8.RuneError || !isLikelyWindows1252(raw, at) {
			return "", errorOn(lineAt(raw, at), `the text is neither all UTF-8 nor Windows-1252: save the sheet as "CSV UTF-8"`)
		}
	}
	return charmap.Windows1252.NewDecoder().String(raw)
}

// isLikelyWindows1252 looks for what other code pages turn into: unassigned
// bytes, whole words beyond ASCII, and signs or capitals inside a word.
func isLikelyWindows1252(raw string, at int) bool {
	const longestRun = 4
	if raw[at] < utf8.RuneSelf {
		return true
	}
	near := func(distance int) rune {
		if at+distance < 0 || at+distance >= len(raw) {
			return ' '
		}
		return charmap.Windows1252.DecodeByte(raw[at+distance])
	}
	run := 0
	for near(run) >= utf8.RuneSelf && unicode.IsLetter(near(run)) && run <= longestRun {
		run++
	}
	before, r, after := near(-1), near(0), near(1)
	switch {
	case r == utf8.RuneError || unicode.IsControl(r) || run > longestRun:
		return false
	case unicode.IsLetter(r):
		return !unicode.IsUpper(r) || !unicode.IsLower(before) || unicode.IsUpper(after)
	default:
		return !unicode.IsLower(before) || !unicode.IsLower(after) || strings.ContainsRune("’‘´–—…·•×\u00A0\u00AD", r)
	}
}

func lineAt(text string, offset int) int { return 1 + countLineBreaks(text[:offset]) }

func countLineBreaks(text string) int {
	return strings.Count(text, "\n") + strings.Count(text, "\r") - strings.Count(text, "\r\n")
}
