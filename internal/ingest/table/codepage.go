package table

import (
	"bytes"
	"io"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"pets/internal/ingest/format"
)

const nameTheCodePage = `save the sheet as "CSV UTF-8", or name its code page with --encoding`

// decodeTable returns a way to read a table as UTF-8, from its start. Nothing
// in a table says what it is in, so all of it is looked at first.
func decodeTable(raw *io.SectionReader, options format.Options) (open func() io.Reader, err error) {
	size, err := sizeWithoutPadding(raw)
	if err != nil {
		return nil, err
	}
	asItIs := func() io.Reader { return io.NewSectionReader(raw, 0, size) }
	isUTF8 := true
	err = eachLine(asItIs(), func(number int, line []byte) error {
		if isUTF8 = isUTF8 && utf8.Valid(line); bytes.IndexByte(line, 0) >= 0 {
			return format.ErrorOn(number, `this is not text: save the sheet as "CSV UTF-8"`)
		}
		return nil
	})
	switch {
	case err != nil || isUTF8:
		return asItIs, err
	case options.CodePage == nil:
		open = func() io.Reader { return charmap.Windows1252.NewDecoder().Reader(asItIs()) }
		return open, guessWindows1252(asItIs(), options.Warn)
	}
	open = func() io.Reader { return options.CodePage.NewDecoder().Reader(asItIs()) }
	return open, eachLine(open(), func(number int, line []byte) error {
		if bytes.ContainsRune(line, utf8.RuneError) {
			return format.ErrorOn(number, "the text is neither UTF-8 nor in the code page of --encoding")
		}
		return nil
	})
}

// sizeWithoutPadding leaves out what old programs put after a file's end.
func sizeWithoutPadding(raw *io.SectionReader) (int64, error) {
	block := make([]byte, 4<<10)
	for end := raw.Size(); end > 0; {
		start := max(0, end-int64(len(block)))
		if _, err := raw.ReadAt(block[:end-start], start); err != nil {
			return 0, err
		}
		if kept := len(bytes.TrimRight(block[:end-start], "\x00\x1A")); kept > 0 {
			return start + int64(kept), nil
		}
		end = start
	}
	return 0, nil
}

func eachLine(text io.Reader, visit func(number int, line []byte) error) error {
	lines := newLineScanner(text)
	for lines.Scan() {
		if err := visit(lines.number, lines.Bytes()); err != nil {
			return err
		}
	}
	return lines.failure()
}

// guessWindows1252 tries what Excel saves in the West. A short word in another
// code page can look like it, so the guess is shown with what it gave.
func guessWindows1252(raw io.Reader, warn func(error)) error {
	var guess error
	err := eachLine(raw, func(number int, content []byte) error {
		line := string(content)
		for at, r := range line {
			if r >= utf8.RuneSelf && r != utf8.RuneError || !isLikelyWindows1252(line, at) {
				return format.ErrorOn(number, "the text is neither all UTF-8 nor Windows-1252: %s", nameTheCodePage)
			}
		}
		if guess != nil || utf8.Valid(content) {
			return nil
		}
		text, err := charmap.Windows1252.NewDecoder().String(line)
		at := strings.IndexFunc(text, func(r rune) bool { return r >= utf8.RuneSelf })
		guess = format.ErrorOn(number, "not UTF-8, so read as Windows-1252, which gives %.40q; if that is wrong, %s", wordAt(text, at), nameTheCodePage)
		return err
	})
	if err == nil {
		warn(guess)
	}
	return err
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
