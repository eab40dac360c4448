package turtle

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"
)

const (
	windowSize = 64 << 10
	endOfInput = -1
)

// input is a window on a stream. Offsets count from the first byte not yet
// taken, and a token is taken only when it is whole, so it lies in one piece.
type input struct {
	source  io.Reader
	stopped error // why source gives no more
	window  []byte
	taken   int
	origin  place // of window[0]
	err     error
}

// place counts from 0.
type place struct{ line, column int }

func (p place) after(text []byte) place {
	if lastBreak := bytes.LastIndexByte(text, '\n'); lastBreak >= 0 {
		p = place{line: p.line + bytes.Count(text, []byte{'\n'})}
		text = text[lastBreak+1:]
	}
	for _, c := range text {
		if utf8.RuneStart(c) {
			p.column++
		}
	}
	return p
}

// byteSet holds the bytes that a scan passes without a second look.
type byteSet [256]bool

func bytesWhere(belongs func(c byte) bool) *byteSet {
	var set byteSet
	for c := range set {
		set[c] = belongs(byte(c))
	}
	return &set
}

func newInput(source io.Reader) input {
	return input{source: source, window: make([]byte, 0, windowSize)}
}

// at returns the byte at an offset, or endOfInput.
func (in *input) at(offset int) int {
	if offset += in.taken; offset < len(in.window) {
		return int(in.window[offset])
	}
	return in.fetch(offset - in.taken)
}

func (in *input) fetch(offset int) int {
	for in.taken+offset >= len(in.window) {
		if !in.readMore() {
			return endOfInput
		}
	}
	return int(in.window[in.taken+offset])
}

func (in *input) readMore() bool {
	if in.stopped != nil && !errors.Is(in.stopped, io.EOF) {
		in.stop(in.stopped)
	}
	if len(in.window)-in.taken >= maxTermBytes {
		in.failAt(0, "this term is longer than %d MB: is its closing quote missing?", maxTermBytes>>20)
	}
	if in.err != nil || in.stopped != nil {
		return false
	}
	if len(in.window) == cap(in.window) {
		in.slide()
	}
	n, err := in.source.Read(in.window[len(in.window):min(cap(in.window), in.taken+maxTermBytes)])
	in.window, in.stopped = in.window[:len(in.window)+n], err
	return true
}

// slide drops what was taken, and grows the window if a token fills it.
func (in *input) slide() {
	in.origin = in.origin.after(in.window[:in.taken])
	kept := copy(in.window, in.window[in.taken:])
	in.window, in.taken = slices.Grow(in.window[:kept], kept), 0
}

// runeAt returns the character at an offset, or endOfInput.
func (in *input) runeAt(offset int) (r rune, size int) {
	if c := in.at(offset); c < utf8.RuneSelf {
		return rune(c), 1
	}
	r, size = utf8.DecodeRune(in.bytes(offset, offset+utf8.UTFMax))
	if size <= 1 {
		in.failAt(offset, "the text is not UTF-8: save the file as UTF-8")
		return endOfInput, 1
	}
	return r, size
}

// span returns the first offset, from the one given, of a byte outside set.
func (in *input) span(offset int, set *byteSet) int {
	for in.at(offset) != endOfInput {
		for i, c := range in.window[in.taken+offset:] {
			if !set[c] {
				return offset + i
			}
		}
		offset = len(in.window) - in.taken
	}
	return offset
}

// bytes returns what there is between two offsets. It is valid until the
// input is next looked at.
func (in *input) bytes(from, to int) []byte {
	if in.taken+to > len(in.window) {
		in.fetch(to - 1)
	}
	rest := in.window[in.taken:]
	return rest[min(from, len(rest)):min(to, len(rest))]
}

func (in *input) take(count int) { in.taken = min(in.taken+count, len(in.window)) }

// next skips white space and comments, and returns the byte after them.
func (in *input) next() int {
	for {
		switch c := in.at(0); c {
		case ' ', '\t', '\n', '\r':
			in.taken++
		case '#':
			for ; c != '\n' && c != '\r' && c != endOfInput; c = in.at(0) {
				in.taken++
			}
		default:
			return c
		}
	}
}

func (in *input) accept(symbol int) bool {
	if in.next() != symbol {
		return false
	}
	in.taken++
	return true
}

func (in *input) expect(symbol int, description string) {
	if !in.accept(symbol) {
		in.expected(description)
	}
}

// expected fails at the next token, and names it.
func (in *input) expected(what string) {
	const longest = 40
	if in.next() == endOfInput {
		in.failAt(0, "expected %s, found the end of the file", what)
		return
	}
	in.runeAt(0)
	token := strings.ToValidUTF8(string(in.bytes(0, longest)), "")
	if end := strings.IndexAny(token, " \t\r\n"); end >= 0 {
		token = token[:end]
	}
	if feature := featureOfRDF12(token); feature != "" {
		in.failAt(0, "%q starts %s of RDF 1.2, which is not supported", token, feature)
	}
	in.failAt(0, "expected %s, found %q", what, token)
}

func featureOfRDF12(token string) string {
	word, _, _ := strings.Cut(strings.ReplaceAll(token, "'", `"`), `"`)
	switch {
	case strings.EqualFold(word, "VERSION") || word == "@version":
		return "a version directive"
	case strings.HasPrefix(token, "{|"):
		return "an annotation"
	case strings.HasPrefix(token, "~"):
		return "a reifier"
	case strings.HasPrefix(token, "@") && (strings.Contains(token, "--ltr") || strings.Contains(token, "--rtl")):
		return "a language with a text direction"
	default:
		return ""
	}
}

func (in *input) failAt(offset int, format string, args ...any) {
	if in.err == nil {
		where := in.origin.after(in.window[:min(in.taken+offset, len(in.window))])
		in.stop(&Error{Message: fmt.Sprintf(format, args...), Line: where.line + 1, Column: where.column + 1})
	}
}

// stop keeps the first error, and ends the input.
func (in *input) stop(err error) {
	if in.err == nil {
		in.err, in.window, in.taken = err, nil, 0
	}
}
