package store

import (
	"slices"

	"pets/internal/rdf"
	"pets/internal/source/index"
)

// maxBatchText ends a batch of long terms early.
const maxBatchText = 32 << 20

// batch is as many triples as a write holds in memory at once.
type batch struct {
	terms   rdf.TermList
	triples [][3]rdf.ID
	hashes  []uint64 // of the terms, once they are needed
}

func fills(rows *index.Rows, limit int) bool {
	return len(rows.Triples) >= limit || len(rows.Terms.List().Text()) >= maxBatchText
}

// cut takes the triples out of some rows, which start again.
func cut(rows *index.Rows) *batch {
	taken := &batch{terms: *rows.Terms.List(), triples: rows.Triples}
	*rows = index.Rows{}
	return taken
}

func (b *batch) triple(ids [3]rdf.ID) rdf.Triple {
	return rdf.Triple{S: b.terms.Term(ids[subject]), P: b.terms.Term(ids[predicate]), O: b.terms.Term(ids[object])}
}

// split parts the triples that a stack has from those that it lacks. It looks a term up in a layer at most once.
func (b *batch) split(s *stack, step func(work int) error) (had, lacked *batch, err error) {
	if len(s.layers) == 0 || len(b.triples) == 0 {
		return b.emptied(), b, nil
	}
	if b.hashes == nil {
		b.hashes = make([]uint64, b.terms.Len())
		for id := range b.hashes {
			b.hashes[id] = hashOf(b.terms.Term(rdf.ID(id))).hash
		}
	}
	const unasked, absent, firstID = 0, 1, 2
	held, answers, hashes := make([]bool, len(b.triples)), make([]rdf.ID, b.terms.Len()), b.hashes
	for _, l := range s.layers {
		clear(answers)
		find := func(own rdf.ID) (rdf.ID, bool) {
			if answers[own] == unasked {
				answers[own] = absent
				if id, known := l.terms.id(hashed{b.terms.Term(own), hashes[own]}); known {
					answers[own] = firstID + id
				}
			}
			return answers[own] - firstID, answers[own] != absent
		}
		for i, t := range b.triples {
			var row [3]rdf.ID
			known := l.mayHold(hashes[t[subject]], hashes[t[predicate]], hashes[t[object]])
			for place := 0; known && place < len(row); place++ {
				row[place], known = find(t[place])
			}
			held[i] = held[i] != (known && l.orders[spo].has(row[:]...))
			if err := step(1); err != nil {
				return nil, nil, err
			}
		}
	}
	if !slices.Contains(held, true) {
		return b.emptied(), b, nil
	}
	had, lacked = b.emptied(), b.emptied()
	for i, t := range b.triples {
		if held[i] {
			had.triples = append(had.triples, t)
		} else {
			lacked.triples = append(lacked.triples, t)
		}
	}
	return had, lacked, nil
}

// emptied has the same terms, and no triples.
func (b *batch) emptied() *batch { return &batch{terms: b.terms, hashes: b.hashes} }

// contents sorts the triples and the terms that they use. It uses up the batch.
func (b *batch) contents() contents {
	ranks := make([]rdf.ID, b.terms.Len())
	for _, t := range b.triples {
		ranks[t[0]], ranks[t[1]], ranks[t[2]] = 1, 1, 1
	}
	sorted := make([]numbered, 0, len(ranks))
	for id, used := range ranks {
		if used != 0 {
			sorted = append(sorted, numbered{b.terms.Term(rdf.ID(id)), rdf.ID(id)})
		}
	}
	slices.SortFunc(sorted, numbered.compare)
	for rank, term := range sorted {
		ranks[term.id] = rdf.ID(rank)
	}
	for i, t := range b.triples {
		b.triples[i] = [3]rdf.ID{ranks[t[0]], ranks[t[1]], ranks[t[2]]}
	}
	orders := index.Sort(b.triples, len(sorted))
	return contents{
		maxTerms: len(sorted), maxTriples: len(orders[spo].Tails),
		terms: func(yield func(rdf.Term) bool) {
			for _, next := range sorted {
				if !yield(next.term) {
					return
				}
			}
		},
		rows: func(o order) rowRun { return rowsOf(&orders[o]) },
	}
}
