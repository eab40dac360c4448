package postgres

import (
	"crypto/sha256"
	"encoding/binary"

	"pets/internal/rdf"
)

// hashMask lets a test make hashes collide. A row also spells what it is of, so a collision costs only time.
var hashMask = ^uint64(0)

func hash[T ~string](text T) int64 {
	digest := sha256.Sum256([]byte(text))
	return int64(binary.BigEndian.Uint64(digest[:]) & hashMask)
}

func appendNumber(data []byte, number int) []byte { return binary.AppendUvarint(data, uint64(number)) }

func appendBytes(data, value []byte) []byte { return append(appendNumber(data, len(value)), value...) }

// appendTerm spells a term as the count of bytes that it shares with one before, and the rest.
func appendTerm(data []byte, before, term rdf.Term) []byte {
	shared := 0
	for shared < min(len(before), len(term)) && before[shared] == term[shared] {
		shared++
	}
	return append(appendNumber(appendNumber(data, shared), len(term)-shared), term[shared:]...)
}

func appendTerms(data []byte, before rdf.Term, terms []rdf.Term) []byte {
	for _, term := range terms {
		data, before = appendTerm(data, before, term), term
	}
	return data
}

// decoder gives nothing more once it has met damage.
type decoder struct {
	data []byte
	err  error
}

func (d *decoder) hasMore() bool { return len(d.data) > 0 }

func (d *decoder) fail() { d.data, d.err = nil, errDamaged }

func (d *decoder) number() int {
	number, size := binary.Uvarint(d.data)
	if size <= 0 || int(number) < 0 {
		d.fail()
		return 0
	}
	d.data = d.data[size:]
	return int(number)
}

// bytes reads a length, and so many.
func (d *decoder) bytes() (taken []byte) {
	size := d.number()
	if size > len(d.data) {
		d.fail()
		return nil
	}
	taken, d.data = d.data[:size], d.data[size:]
	return taken
}

// term writes over the one before.
func (d *decoder) term(before []byte) []byte {
	shared := d.number()
	if shared > len(before) {
		d.fail()
		return before
	}
	return append(before[:shared], d.bytes()...)
}

func decodeTerms(terms []rdf.Term, before rdf.Term, data []byte) ([]rdf.Term, error) {
	d, term := decoder{data: data}, []byte(before)
	for d.hasMore() {
		term = d.term(term)
		terms = append(terms, rdf.Term(term))
	}
	return terms, d.err
}
