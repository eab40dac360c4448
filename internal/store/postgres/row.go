package postgres

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"iter"
	"slices"

	"github.com/cespare/xxhash/v2"

	"pets/internal/rdf"
)

// side is the edges out of a node, or those into it.
type side int

const forward, backward side = 0, 1

func (s side) triple(node, predicate, other rdf.Term) rdf.Triple {
	if s == backward {
		node, other = other, node
	}
	return rdf.Triple{S: node, P: predicate, O: other}
}

// row is the edges of one node in one feed. A node without any has none.
type row struct {
	id        int64 // 0 until it is stored
	feed      int32
	isChanged bool
	name      rdf.Term
	sides     [2][]group // by predicate
}

// group is the edges of one side along one predicate.
type group struct {
	predicate rdf.Term
	others    []rdf.Term
	listed    int // more of them, which are in the rows of a list
}

func (g group) isEmpty() bool { return len(g.others)+g.listed == 0 }

func (r *row) isEmpty() bool { return len(r.sides[forward])+len(r.sides[backward]) == 0 }

func (r *row) place(s side, predicate rdf.Term) (at int, exists bool) {
	return slices.BinarySearchFunc(r.sides[s], predicate, func(g group, predicate rdf.Term) int { return cmp.Compare(g.predicate, predicate) })
}

// along returns the groups that fit a predicate, which may be left out. A nil row has none.
func (r *row) along(s side, predicate rdf.Term) []group {
	if r == nil {
		return nil
	} else if predicate == "" {
		return r.sides[s]
	}
	if at, exists := r.place(s, predicate); exists {
		return r.sides[s][at : at+1]
	}
	return nil
}

func inFeed(rows []*row, feed int32) *row {
	for _, r := range rows {
		if r.feed == feed {
			return r
		}
	}
	return nil
}

// shape is 0 for a node that is no subject.
func (r *row) shape() int64 {
	if len(r.sides[forward]) == 0 {
		return 0
	}
	var digest xxhash.Digest
	digest.ResetWithSeed(uint64(r.feed))
	for _, g := range r.sides[forward] {
		_, _ = digest.WriteString(string(g.predicate)) // it never fails
	}
	return int64(digest.Sum64()&hashMask | 1)
}

// appendSide gives each group's predicate, the count of its listed edges, and the length and the spellings of the others.
func (r *row) appendSide(data []byte, s side) []byte {
	var before rdf.Term
	var room [512]byte
	for _, g := range r.sides[s] {
		others := appendTerms(room[:0], r.name, g.others)
		data = appendBytes(appendNumber(appendTerm(data, before, g.predicate), g.listed), others)
		before = g.predicate
	}
	return data
}

// eachGroup undoes appendSide, but for the others. It lends the predicate.
func eachGroup(data []byte, room *[]byte, each func(predicate []byte, listed int, others []byte) error) error {
	d := decoder{data: data}
	for *room = (*room)[:0]; d.hasMore(); {
		*room = d.term(*room)
		if listed, others := d.number(), d.bytes(); d.err == nil {
			if err := each(*room, listed, others); err != nil {
				return err
			}
		}
	}
	return d.err
}

const rowColumns = "id, feed, name, forward, backward"

func number64(value []byte) int64 { return int64(binary.BigEndian.Uint64(value)) }

// storedRow is a row as the table has it.
type storedRow struct {
	id    int64
	feed  int32
	name  []byte
	sides [2][]byte
}

// storedOf takes the values of rowColumns.
func storedOf(values [][]byte) storedRow {
	return storedRow{number64(values[0]), int32(binary.BigEndian.Uint32(values[1])), values[2], [2][]byte{values[3], values[4]}}
}

func decodeRow(values [][]byte) (*row, error) { return storedOf(values).decode() }

func (stored storedRow) decode() (*row, error) {
	r := &row{id: stored.id, feed: stored.feed, name: rdf.Term(stored.name)}
	var room []byte
	for s, data := range stored.sides {
		err := eachGroup(data, &room, func(predicate []byte, listed int, spelt []byte) error {
			others, err := decodeTerms(nil, r.name, spelt)
			r.sides[s] = append(r.sides[s], group{rdf.Term(predicate), others, listed})
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	return r, nil
}

// packedRows holds the rows under one hash, in one piece of memory.
type packedRows []byte

func (p packedRows) with(r storedRow) packedRows {
	const numbers = 16
	p = slices.Grow(p, numbers+len(r.name)+len(r.sides[forward])+len(r.sides[backward]))
	p = appendNumber(binary.AppendUvarint(p, uint64(r.id)), int(r.feed))
	return appendBytes(appendBytes(appendBytes(p, r.name), r.sides[forward]), r.sides[backward])
}

// of passes over those of other names.
func (p packedRows) of(name rdf.Term) iter.Seq[storedRow] {
	return func(yield func(storedRow) bool) {
		for d := (decoder{data: p}); d.hasMore(); {
			r := storedRow{int64(d.number()), int32(d.number()), d.bytes(), [2][]byte{d.bytes(), d.bytes()}}
			if lent(r.name) == name && !yield(r) {
				return
			}
		}
	}
}

// list spells whose edges some rows of the table lists have.
type list string

func listOf(feed int32, node rdf.Term, s side, predicate rdf.Term) list {
	return list(fmt.Sprintf("%d %d %s %s", feed, s, predicate, node))
}
