package store

import (
	"bytes"
	"fmt"
	"iter"
	"slices"

	"pets/internal/rdf"
)

// batch is some triples, sorted as the tables on disk are.
type batch struct {
	dictionary *dictionary
	ranked     []rankedTerm      // by digest
	orders     [orderCount]index // of places in ranked
}

type rankedTerm struct {
	digest digest
	id     rdf.ID
}

// sortBatch uses up a builder.
func sortBatch(b *Builder) *batch {
	ranked := make([]rankedTerm, b.terms.len())
	for id := range rdf.ID(len(ranked)) {
		ranked[id] = rankedTerm{digestOf(b.terms.term(id)), id}
	}
	slices.SortFunc(ranked, func(a, b rankedTerm) int { return bytes.Compare(a.digest[:], b.digest[:]) })
	ranks := make([]rdf.ID, len(ranked))
	for rank, term := range ranked {
		ranks[term.id] = rdf.ID(rank)
	}
	for i, t := range b.triples {
		b.triples[i] = [3]rdf.ID{ranks[t[0]], ranks[t[1]], ranks[t[2]]}
	}
	return &batch{dictionary: &b.terms.dictionary, ranked: ranked, orders: sortRows(b.triples, len(ranked))}
}

// entries lists a table's keys in order. A key lasts until the next one.
func (b *batch) entries(t table) iter.Seq2[[]byte, []byte] {
	if t == termTable {
		return b.termEntries
	}
	return func(yield func(key, value []byte) bool) {
		var key []byte
		for first, term := range b.ranked {
			for _, rest := range b.orders[t].of(rdf.ID(first)) {
				key = appendKey(key[:0], term.digest, b.ranked[rest.second].digest, b.ranked[rest.third].digest)
				if !yield(key, nil) {
					return
				}
			}
		}
	}
}

func (b *batch) termEntries(yield func(key, value []byte) bool) {
	for i, term := range b.ranked {
		if !yield(b.ranked[i].digest[:], []byte(b.dictionary.term(term.id))) {
			return
		}
	}
}

// checkSame compares two values that have one key.
func checkSame(key, kept, other []byte) error {
	switch {
	case bytes.Equal(kept, other):
		return nil
	case digestOf(kept) != digest(key) || digestOf(other) != digest(key):
		return damaged("a term is altered")
	default:
		return fmt.Errorf("the terms %.200s and %.200s have the same digest, so one store cannot hold both", kept, other)
	}
}
