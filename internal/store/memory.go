package store

import (
	"context"
	"iter"

	"pets/internal/rdf"
	"pets/internal/source"
)

// Memory is a source.Source that lives in memory and never changes.
type Memory struct {
	dictionary rdf.Dictionary
	edition    source.Edition
	orders     [orderCount]index
	// ops is a fourth order, in which the edges into a node lie together by
	// predicate, as those out of it do in SPO.
	ops      index
	prefixes rdf.Prefixes
}

// NewMemory returns a store of some triples. For many, use a Builder.
func NewMemory(triples []rdf.Triple, prefixes rdf.Prefixes) *Memory {
	builder := NewBuilder()
	for _, t := range triples {
		builder.add(t)
	}
	return builder.Build(prefixes)
}

// NewReader implements source.Source.
func (m *Memory) NewReader() source.Reader {
	return &memoryReader{memory: m, known: m.edition.Terms}
}

// Prefixes implements source.Source.
func (m *Memory) Prefixes(context.Context) (rdf.Prefixes, error) { return m.prefixes.Over(nil), nil }

// Ping implements source.Source.
func (m *Memory) Ping(context.Context) error { return nil }

// Match implements source.Catalog.
func (m *Memory) Match(ctx context.Context, pattern rdf.Triple, limit int) ([]rdf.Triple, error) {
	return match(ctx, m, pattern, limit)
}

// Names implements source.Catalog.
func (m *Memory) Names(ctx context.Context, search source.Search) ([]rdf.Term, error) {
	return names(ctx, m, search)
}

func (m *Memory) terms() iter.Seq[rdf.Term] {
	return func(yield func(rdf.Term) bool) {
		for id := range rdf.ID(m.dictionary.Len()) {
			if !yield(m.dictionary.Term(id)) {
				return
			}
		}
	}
}

func (m *Memory) rows(o order, leading []rdf.Term) iter.Seq[[3]rdf.Term] {
	return func(yield func([3]rdf.Term) bool) {
		var least [3]rdf.ID
		for i, term := range leading {
			var known bool
			if least[i], known = m.dictionary.Find(term); !known {
				return
			}
		}
		x, term := &m.orders[o], m.dictionary.Term
		end := x.idCount()
		if len(leading) > 0 {
			end = least[0] + 1
		}
		for first := least[0]; first < end; first++ {
			for _, t := range from(x.of(first), tail{least[1], least[2]}) {
				past := len(leading) > 1 && t.second != least[1] || len(leading) > 2 && t.third != least[2]
				if past || !yield([3]rdf.Term{term(first), term(t.second), term(t.third)}) {
					return
				}
			}
		}
	}
}
