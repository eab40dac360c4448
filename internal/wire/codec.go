package wire

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"sync"

	"pets/internal/rdf"
	"pets/internal/walk/refs"
)

var errTruncated = errors.New("it ends too soon, or has a number out of range")

func appendNumber[T ~int | ~int64 | ~uint32](buffer []byte, number T) []byte {
	return binary.AppendUvarint(buffer, uint64(max(number, 0)))
}

func appendText[T ~string](buffer []byte, text T) []byte {
	return append(appendNumber(buffer, len(text)), text...)
}

// appendFlags adds a byte with a bit for each switch, from the lowest.
func appendFlags(buffer []byte, switches []*bool) []byte {
	var flags byte
	for bit, on := range switches {
		if *on {
			flags |= 1 << bit
		}
	}
	return append(buffer, flags)
}

func appendWords[T ~uint64](buffer []byte, words []T) []byte {
	buffer = appendNumber(buffer, len(words))
	for _, word := range words {
		buffer = binary.BigEndian.AppendUint64(buffer, uint64(word))
	}
	return buffer
}

func readWords[T ~uint64](d *decoder) (words []T) {
	for range d.count(8) {
		words = append(words, T(d.uint64()))
	}
	return words
}

var readBuffers = sync.Pool{New: func() any { return new(bytes.Buffer) }}

// ReadString reads to the end. It takes memory as the bytes come, not on a
// sender's word, and allocates only the result.
func ReadString(source io.Reader) (string, error) {
	buffer := readBuffers.Get().(*bytes.Buffer)
	defer readBuffers.Put(buffer)
	buffer.Reset()
	_, err := buffer.ReadFrom(source)
	return buffer.String(), err
}

// decoder reads the values of a payload. After an error they are all zero.
type decoder struct {
	rest  string // terms are slices of it, and need no memory of their own
	words NameTable
	err   error
}

func (d *decoder) fail(err error) {
	if d.err == nil {
		d.rest, d.err = "", err
	}
}

func (d *decoder) take(size int) string {
	if size > len(d.rest) {
		d.fail(errTruncated)
		return ""
	}
	taken := d.rest[:size]
	d.rest = d.rest[size:]
	return taken
}

func (d *decoder) byte() byte {
	if taken := d.take(1); taken != "" {
		return taken[0]
	}
	return 0
}

func (d *decoder) flags(switches []*bool) {
	flags := d.byte()
	for bit, on := range switches {
		*on = flags&(1<<bit) != 0
	}
	if flags>>len(switches) != 0 {
		d.fail(errors.New("it sets a flag that this server does not know"))
	}
}

func (d *decoder) uint64() uint64 {
	if taken := d.take(8); taken != "" {
		return binary.BigEndian.Uint64([]byte(taken))
	}
	return 0
}

// number reads a varint of at most 32 bits.
func (d *decoder) number() uint32 {
	if d.rest == "" || d.rest[0] >= 0x80 {
		return d.longNumber()
	}
	value := d.rest[0]
	d.rest = d.rest[1:]
	return uint32(value)
}

func (d *decoder) longNumber() uint32 {
	var value uint64
	for i := range min(len(d.rest), binary.MaxVarintLen32) {
		value |= uint64(d.rest[i]&0x7f) << (7 * i)
		if d.rest[i] < 0x80 && value <= math.MaxUint32 {
			d.rest = d.rest[i+1:]
			return uint32(value)
		}
		if d.rest[i] < 0x80 {
			break
		}
	}
	d.fail(errTruncated)
	return 0
}

// count reads the length of a list, which the bytes that are left must bear out.
func (d *decoder) count(leastItemSize int) int {
	count := uint64(d.number())
	if count*uint64(leastItemSize) > uint64(len(d.rest)) {
		d.fail(errTruncated)
		return 0
	}
	return int(count)
}

func (d *decoder) text() string { return d.take(d.count(1)) }

// mostNumbered bounds a list of terms that are only numbers, which take far more memory than bytes.
const mostNumbered = 32 << 10

// countOfTerms is count for items that each hold a term.
func (d *decoder) countOfTerms(leastItemSize int) int {
	count := d.count(leastItemSize - 1)
	if count > mostNumbered && count > len(d.rest)/leastItemSize {
		d.fail(errTruncated)
		return 0
	}
	return count
}

func (d *decoder) term() (rdf.Term, refs.Hint) {
	if d.words.count > 0 && d.rest != "" && d.rest[0] == 0 {
		d.rest = d.rest[1:]
		if number := d.number(); number < d.words.count {
			return d.words.at(number)
		}
		d.fail(errors.New("it uses the number of no name"))
	}
	term, err := rdf.ParseTerm(d.text())
	if err != nil {
		d.fail(err)
	}
	return term, refs.Hint{}
}
