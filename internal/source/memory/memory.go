// Package memory holds triples that never change: those of --data, and copies that others make for their own use.
package memory

import (
	"context"
	"iter"

	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/source/index"
)

// Data is a source.Source with one state, and so its own source.Snapshot.
type Data struct {
	source.Unheld
	dictionary rdf.Dictionary
	edition    source.Edition
	orders     [index.OrderCount]index.Index
	// ops is a fourth order, in which the edges into a node lie together by
	// predicate, as those out of it do in SPO.
	ops      index.Index
	prefixes rdf.Prefixes
	leftOut  []source.LeftOut
}

// New returns some triples. For many, use a Builder.
func New(triples []rdf.Triple, prefixes rdf.Prefixes) *Data {
	builder := NewBuilder()
	for _, t := range triples {
		builder.add(t)
	}
	return builder.Build(prefixes)
}

// NewReader implements source.Snapshot.
func (m *Data) NewReader() source.Reader {
	return &reader{memory: m, known: m.edition.Terms}
}

// Prefixes implements source.Snapshot.
func (m *Data) Prefixes(context.Context) (rdf.Prefixes, error) { return m.prefixes.Over(nil), nil }

// Ping implements source.Source.
func (m *Data) Ping(context.Context) error { return nil }

// Match implements source.Catalog.
func (m *Data) Match(ctx context.Context, pattern rdf.Triple, limit int) ([]rdf.Triple, error) {
	return index.Match(ctx, m, pattern, limit)
}

// Names implements source.Catalog.
func (m *Data) Names(ctx context.Context, search source.Search) ([]rdf.Term, error) {
	return index.Names(ctx, m, search)
}

// Terms implements index.Graph.
func (m *Data) Terms() iter.Seq[rdf.Term] {
	return func(yield func(rdf.Term) bool) {
		for id := range rdf.ID(m.dictionary.Len()) {
			if !yield(m.dictionary.Term(id)) {
				return
			}
		}
	}
}

// Rows implements index.Graph.
func (m *Data) Rows(o index.Order, leading []rdf.Term) iter.Seq[[3]rdf.Term] {
	return func(yield func([3]rdf.Term) bool) {
		var least [3]rdf.ID
		for i, term := range leading {
			var known bool
			if least[i], known = m.dictionary.Find(term); !known {
				return
			}
		}
		x, term := &m.orders[o], m.dictionary.Term
		end := x.IDCount()
		if len(leading) > 0 {
			end = least[0] + 1
		}
		for first := least[0]; first < end; first++ {
			for _, t := range index.From(x.Of(first), index.Tail{Second: least[1], Third: least[2]}) {
				past := len(leading) > 1 && t.Second != least[1] || len(leading) > 2 && t.Third != least[2]
				if past || !yield([3]rdf.Term{term(first), term(t.Second), term(t.Third)}) {
					return
				}
			}
		}
	}
}

// Snapshot implements source.Source.
func (m *Data) Snapshot(context.Context) (source.Snapshot, error) { return m, nil }

// Clone implements source.Snapshot.
func (m *Data) Clone() source.Snapshot { return m }

// Revision implements source.Snapshot.
func (m *Data) Revision() source.Revision { return 1 }

// EachName implements source.Snapshot.
func (m *Data) EachName(ctx context.Context, each func(rdf.Term) error) error {
	return index.EachName(ctx, func(yield func(rdf.Term) bool) {
		for id := range rdf.ID(m.dictionary.Len()) {
			if len(m.orders[index.SPO].Of(id))+len(m.orders[index.OSP].Of(id)) > 0 && !yield(m.dictionary.Term(id)) {
				return
			}
		}
	}, each)
}
