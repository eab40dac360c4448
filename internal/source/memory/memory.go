// Package memory holds triples that never change: those of --data, and copies that others make for their own use.
package memory

import (
	"context"
	"iter"
	"slices"
	"sync"

	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/source/index"
)

// Data is a source.Source with one state, and so its own source.Snapshot.
type Data struct {
	source.Unheld
	terms  source.Numbering
	orders [index.OrderCount]index.Index
	// ops is a fourth order, in which the edges into a node lie together by
	// predicate, as those out of it do in SPO.
	ops      index.Index
	prefixes rdf.Prefixes
	leftOut  []source.LeftOut
	// codes is made when it is first needed.
	codes    index.Codes
	indexing sync.Once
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
func (m *Data) NewReader() source.Reader { return &reader{m.terms, m} }

// Prefixes implements source.Snapshot.
func (m *Data) Prefixes(context.Context) (rdf.Prefixes, error) { return m.prefixes.Over(nil), nil }

// Ping implements source.Source.
func (m *Data) Ping(context.Context) error { return nil }

// Match implements source.Catalog.
func (m *Data) Match(ctx context.Context, pattern rdf.Triple, limit int) ([]rdf.Triple, error) {
	return index.Take(ctx, m.matching(pattern), limit)
}

// Names implements source.Catalog.
func (m *Data) Names(ctx context.Context, search source.Search) ([]rdf.Term, error) {
	if search.Keys == nil {
		return index.Names(ctx, m.termsLeading(index.SPO, index.OSP, index.POS), search)
	}
	m.indexing.Do(func() { m.codes = index.NewCodes(int(m.terms.Edition().Terms), m.terms.Term) })
	return index.Names(ctx, func(yield func(rdf.Term) bool) {
		for _, id := range m.codes.Find(search.Keys) {
			if m.leads(id, index.SPO, index.OSP, index.POS) && !yield(m.terms.Term(id)) {
				return
			}
		}
	}, search)
}

func (m *Data) leads(id rdf.ID, orders ...index.Order) bool {
	return slices.ContainsFunc(orders, func(o index.Order) bool { return len(m.orders[o].Of(id)) > 0 })
}

// termsLeading lists the terms that start a row of any of some orders.
func (m *Data) termsLeading(orders ...index.Order) iter.Seq[rdf.Term] {
	return func(yield func(rdf.Term) bool) {
		for id := range m.terms.Edition().Terms {
			if m.leads(id, orders...) && !yield(m.terms.Term(id)) {
				return
			}
		}
	}
}

func (m *Data) matching(pattern rdf.Triple) iter.Seq[rdf.Triple] {
	o, leading := index.Plan(pattern)
	return func(yield func(rdf.Triple) bool) {
		var least [3]rdf.ID
		for i, term := range leading {
			var known bool
			if least[i], known = m.terms.Find(term); !known {
				return
			}
		}
		x, term := &m.orders[o], m.terms.Term
		end := x.IDCount()
		if len(leading) > 0 {
			end = least[0] + 1
		}
		for first := least[0]; first < end; first++ {
			for _, t := range index.From(x.Of(first), index.Tail{Second: least[1], Third: least[2]}) {
				past := len(leading) > 1 && t.Second != least[1] || len(leading) > 2 && t.Third != least[2]
				if past || !yield(o.Triple([3]rdf.Term{term(first), term(t.Second), term(t.Third)})) {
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
	return index.EachName(ctx, m.termsLeading(index.SPO, index.OSP), each)
}
