package table

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"pets/internal/input/format"
)

const nameTheCodePage = `save the sheet as "CSV UTF-8", or name its code page with --encoding`

// decodeTable turns a table into UTF-8. Nothing in one says what it is in.
func decodeTable(raw string, options format.Options) (string, error) {
	raw = strings.TrimRight(raw, "\x00\x1A")
	switch at := strings.IndexByte(raw, 0); {
	case at >= 0:
		return "", format.ErrorOn(lineAt(raw, at), `this is not text: save the sheet as "CSV UTF-8"`)
	case utf8.ValidString(raw):
		return raw, nil
	case options.CodePage == nil:
		return guessWindows1252(raw, options.Warn)
	}
	text, err := options.CodePage.NewDecoder().String(raw)
	if at := strings.IndexRune(text, utf8.RuneError); at >= 0 {
		return "", format.ErrorOn(lineAt(text, at), "the text is neither UTF-8 nor in the code page of --encoding")
	}
	return text, err
}

// guessWindows1252 tries what Excel saves in the West. A short word in another
// code page can look like it, so the guess is shown with what it gave.
func guessWindows1252(raw string, warn func(error)) (string, error) {
	for at, r := range raw {
		if r >= utf8.RuneSelf && r != utf8.RuneError || !isLikelyWindows1252(raw, at) {
			return "", format.ErrorOn(lineAt(raw, at), "the text is neither all UTF-8 nor Windows-1252: %s", nameTheCodePage)
		}
	}
	text, err := charmap.Windows1252.NewDecoder().String(raw)
	if err == nil {
		at := strings.IndexFunc(text, func(r rune) bool { return r >= utf8.RuneSelf })
		warn(format.ErrorOn(lineAt(text, at), "not UTF-8, so read as Windows-1252, which gives %.40q; if that is wrong, %s", wordAt(text, at), nameTheCodePage))
	}
	return text, err
}

func wordAt(text string, offset int) string {
	const gaps = delimiters + "\" \r\n"
	word := text[strings.LastIndexAny(text[:offset], gaps)+1:]
	return word[:strings.IndexAny(word+" ", gaps)]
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
