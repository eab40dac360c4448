// Package whole serves the formats that are read whole into memory, by
// libraries that neither limit their input nor say where it is wrong.
package whole

import (
	"bytes"
	"fmt"
	"io"
	"unicode/utf8"

	"pets/internal/ingest/format"
)

// Read returns all of a text, unless it has more megabytes than the limit.
func Read(text io.Reader, kind string, megabytes int64) ([]byte, error) {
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
