package store

import (
	"errors"
	"math"
	"slices"

	"pets/internal/rdf"
	"pets/internal/source"
)

// maxBuilt keeps the numbers of rows and of terms within 32 bits.
const maxBuilt = math.MaxInt32 / 3

var errTooLarge = errors.New("too many triples to hold in memory; load them into a store")

// Builder makes a Memory from a stream of triples. It copies each new term and
// keeps none of the strings that it is given.
type Builder struct {
	terms     rdf.Dictionary
	triples   [][3]rdf.ID
	withdrawn rdf.Withdrawals
}

// NewBuilder returns a builder with no triples.
func NewBuilder() *Builder {
	return &Builder{withdrawn: rdf.Withdrawals{}}
}

// Add takes a triple, which may be a repeat.
func (b *Builder) Add(t rdf.Triple) error {
	if len(b.triples) >= maxBuilt {
		return errTooLarge
	}
	b.add(t)
	return nil
}

func (b *Builder) add(t rdf.Triple) {
	b.withdrawn.Note(t)
	b.triples = appendDoubling(b.triples, [3]rdf.ID{b.id(subject, t.S), b.id(predicate, t.P), b.terms.ID(t.O)})
}

// appendDoubling copies less in all than append, which adds only a quarter.
func appendDoubling[T any](list []T, value T) []T {
	if len(list) == cap(list) {
		list = slices.Grow(list, len(list))
	}
	return append(list, value)
}

// id spares a look-up where a file repeats a place of the triple before.
func (b *Builder) id(place int, term rdf.Term) rdf.ID {
	if len(b.triples) > 0 {
		if last := b.triples[len(b.triples)-1][place]; b.terms.Term(last) == term {
			return last
		}
	}
	return b.terms.ID(term)
}

// Build returns the store, without withdrawn events. The builder must not be used again.
func (b *Builder) Build(prefixes rdf.Prefixes) *Memory {
	b.sift(b.withdrawn)
	b.terms.Trim()
	m := &Memory{dictionary: b.terms, edition: source.NewEdition(b.terms.Len(), true), orders: sortRows(b.triples, b.terms.Len()), prefixes: prefixes.Over(nil)}
	m.ops = m.orders[pos].swapped()
	*b = Builder{}
	return m
}
