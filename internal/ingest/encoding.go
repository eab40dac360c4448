package ingest

import (
	"bufio"
	"compress/flate"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"strings"

	"pets/internal/ingest/format"

	"golang.org/x/text/encoding"
	utf16 "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const (
	gzipMagic     = "\x1F\x8B"
	zipMagic      = "PK\x03\x04"
	byteOrderMark = "\uFEFF"
)

// unpack undoes gzip. The head is a copy of the start of the content.
func unpack(r io.Reader) (content io.Reader, head string, err error) {
	content, head, err = peek(r)
	if err == nil && strings.HasPrefix(head, gzipMagic) {
		return peek(&gunzipper{source: content})
	}
	return content, head, err
}

// openText turns UTF-16 and UTF-32 into UTF-8, and drops a byte-order mark.
func openText(text io.Reader, head string) (_ io.Reader, _ string, err error) {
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
	buffered := bufio.NewReaderSize(r, format.HeadSize)
	head, err := buffered.Peek(format.HeadSize)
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
