package rdffile

import (
	"bufio"
	"compress/flate"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	utf16 "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const (
	// headSize is how much of a file is looked at to tell what it is.
	headSize      = 16 << 10
	gzipMagic     = "\x1F\x8B"
	byteOrderMark = "\uFEFF"
)

// openText unpacks gzip, turns UTF-16 and UTF-32 into UTF-8, and drops a
// byte-order mark. The head is a copy of the start of the text.
func openText(r io.Reader) (text io.Reader, head string, err error) {
	text, head, err = peek(r)
	if err == nil && strings.HasPrefix(head, gzipMagic) {
		text, head, err = peek(&gunzipper{source: text})
	}
	if err != nil {
		return nil, "", err
	}
	if err := binaryFormat(head); err != nil {
		return nil, "", err
	}
	if wide := wideEncoding(head); wide != nil {
		text, head, err = peek(wide.NewDecoder().Reader(text))
	}
	for err == nil && strings.HasPrefix(head, byteOrderMark) {
		head = head[len(byteOrderMark):]
		_, err = io.CopyN(io.Discard, text, int64(len(byteOrderMark)))
	}
	return text, head, err
}

func peek(r io.Reader) (io.Reader, string, error) {
	buffered := bufio.NewReaderSize(r, headSize)
	head, err := buffered.Peek(headSize)
	if errors.Is(err, io.EOF) {
		// A terminal would wait for a second end of input.
		return strings.NewReader(string(head)), string(head), nil
	}
	return buffered, string(head), err
}

// gunzipper says so when it is the packing that is at fault.
type gunzipper struct {
	source   io.Reader
	unpacked *gzip.Reader
}

func (g *gunzipper) Read(buffer []byte) (n int, err error) {
	if g.unpacked == nil {
		g.unpacked, err = gzip.NewReader(g.source)
	}
	if err == nil {
		n, err = g.unpacked.Read(buffer)
	}
	_, corrupt := errors.AsType[flate.CorruptInputError](err)
	if corrupt || errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, gzip.ErrChecksum) || errors.Is(err, gzip.ErrHeader) {
		err = fmt.Errorf("the gzip data is damaged or cut short: %w", err)
	}
	return n, err
}

// wideEncoding goes by a byte-order mark, or else by the zero bytes that the
// first two characters have if they are Latin.
func wideEncoding(head string) encoding.Encoding {
	start := (head + "....")[:4]
	switch {
	case start[2:] == "\x00\x00":
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case start[:2] == "\x00\x00":
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case start[:2] == "\xFF\xFE", start[1] == 0 && start[3] == 0:
		return utf16.UTF16(utf16.LittleEndian, utf16.IgnoreBOM)
	case start[:2] == "\xFE\xFF", start[0] == 0 && start[2] == 0:
		return utf16.UTF16(utf16.BigEndian, utf16.IgnoreBOM)
	default:
		return nil
	}
}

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
