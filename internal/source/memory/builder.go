package memory

import (
	"errors"
	"math"

	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/source/index"
)

// maxBuilt keeps the numbers of rows and of terms within 32 bits.
const maxBuilt = math.MaxInt32 / 3

var errTooLarge = errors.New("too many triples to hold in memory; load them into a store")

// Builder makes Data from a stream of triples. It keeps none of the strings that it is given.
type Builder struct {
	rows      index.Rows
	withdrawn rdf.Withdrawals
}

// NewBuilder returns a builder with no triples.
func NewBuilder() *Builder { return &Builder{withdrawn: rdf.Withdrawals{}} }

// Add takes a triple, which may be a repeat.
func (b *Builder) Add(t rdf.Triple) error {
	if len(b.rows.Triples) >= maxBuilt {
		return errTooLarge
	}
	b.add(t)
	return nil
}

func (b *Builder) add(t rdf.Triple) {
	b.withdrawn.Note(t)
	b.rows.Add(t)
}

// Build returns the data, without withdrawn events. The builder must not be used again.
func (b *Builder) Build(prefixes rdf.Prefixes) *Data {
	rows := b.withoutWithdrawn()
	m := &Data{terms: source.NewNumbering(rows.Terms, true), orders: index.Sort(rows.Triples, rows.Terms.Len()), prefixes: prefixes.Over(nil)}
	m.ops = m.orders[index.POS].Swapped()
	*b = Builder{}
	return m
}

func (b *Builder) withoutWithdrawn() (kept index.Rows) {
	if len(b.withdrawn) == 0 {
		return b.rows
	}
	term := b.rows.Terms.Term
	for _, ids := range b.rows.Triples {
		if t := (rdf.Triple{S: term(ids[0]), P: term(ids[1]), O: term(ids[2])}); !b.withdrawn.Removes(t) {
			kept.Add(t)
		}
	}
	return kept
}
