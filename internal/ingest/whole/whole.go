// Package whole serves the formats that are read whole into memory, by
// libraries that neither limit their input nor say where it is wrong.
package whole

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"unicode/utf8"

	"pets/internal/ingest/format"
)

// Cost is about the most memory that a library takes for each object or element of a text, and for each further value.
type Cost struct{ Object, Value int }

// bytesPerByte covers the text as it is gathered, and the strings in it.
const bytesPerByte = 6

// payingReader pays for what the text will become, as it comes.
type payingReader struct {
	io.Reader
	cost Cost
	keep func(bytes int) error
}

func (r payingReader) Read(buffer []byte) (int, error) {
	n, err := r.Reader.Read(buffer)
	count := func(mark string) int { return bytes.Count(buffer[:n], []byte(mark)) }
	return n, cmp.Or(r.keep(n*bytesPerByte+(count("{")+count("<"))*r.cost.Object+(count(",")+count("["))*r.cost.Value), err)
}

// Read returns all of a text, unless it has more megabytes than the limit, or costs more than the options can pay.
func Read(text io.Reader, kind string, megabytes int64, cost Cost, options format.Options) ([]byte, error) {
	if options.Keep != nil {
		text = payingReader{text, cost, options.Keep}
	}
	data, err := io.ReadAll(io.LimitReader(text, megabytes<<20+1))
	if int64(len(data)) > megabytes<<20 {
		return nil, fmt.Errorf("%s is read in memory, and may be at most %d MB when unpacked: split the file", kind, megabytes)
	}
	return data, err
}

// LineAt returns the line, from 1, of the byte at an offset.
func LineAt(data []byte, offset int) int {
	return 1 + bytes.Count(data[:max(0, min(offset, len(data)))], []byte("\n"))
}

// CheckUTF8 refuses bytes that a decoder would replace in silence.
func CheckUTF8(data []byte) error {
	if utf8.Valid(data) {
		return nil
	}
	for offset := 0; ; {
		letter, size := utf8.DecodeRune(data[offset:])
		if letter == utf8.RuneError && size == 1 {
			return format.ErrorOn(LineAt(data, offset), "this is not UTF-8: save the file as UTF-8")
		}
		offset += size
	}
}
