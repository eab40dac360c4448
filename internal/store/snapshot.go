package store

import (
	"iter"
	"slices"

	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/source/index"
)

// snapshot is one state of a store. Writes go on beside it, and leave it as it is.
type snapshot struct {
	stack    // all the triples, which is what a query reads
	feeds    *feedList
	prefixes rdf.Prefixes
	revision source.Revision // counts from the opening of the store
	serial   int             // also counts the merges between writes
}

func emptySnapshot() *snapshot { return &snapshot{feeds: newFeedList(nil)} }

// clone returns a snapshot that holds the layers until its own release.
func (s *snapshot) clone() *snapshot {
	held := *s
	held.stack = s.stack.clone()
	s.feeds.holders.Add(1)
	return &held
}

// copy is a clone that may be changed.
func (s *snapshot) copy() *snapshot {
	own := *s
	own.stack, own.feeds = s.stack.clone(), newFeedList(s.feeds.all)
	return &own
}

func (s *snapshot) release() {
	s.stack.release()
	s.feeds.release()
}

// stacks lists that of all the triples, and then those of the feeds.
func (s *snapshot) stacks() []*stack {
	all := []*stack{&s.stack}
	for _, f := range s.feeds.all {
		all = append(all, &f.stack)
	}
	return all
}

// allLayers has each once, though stacks share them.
func (s *snapshot) allLayers() map[*layer]bool {
	all := map[*layer]bool{}
	for _, own := range s.stacks() {
		for _, l := range own.layers {
			all[l] = true
		}
	}
	return all
}

// matching lists the triples that fit a pattern.
func (s *stack) matching(pattern rdf.Triple) iter.Seq[rdf.Triple] {
	o, leading := index.Plan(pattern)
	return func(yield func(rdf.Triple) bool) {
		var runs []run[[3]rdf.Term]
		for _, l := range s.layers {
			if ids, known := l.terms.ids(leading); known {
				runs = append(runs, l.terms.spelt(l.orders[o].rows(ids...), ids, leading))
			}
		}
		for copies := range merged(runs, compareRows) {
			if len(copies)%2 == 1 && !yield(o.Triple(copies[0].value)) {
				return
			}
		}
	}
}

func (t *layerTerms) ids(terms []rdf.Term) (ids []rdf.ID, known bool) {
	for _, term := range terms {
		id, known := t.id(hashOf(term))
		if !known {
			return nil, false
		}
		ids = append(ids, id)
	}
	return ids, true
}

// spelt spells only the places in which a row differs from the one before, or from the leading terms.
func (t *layerTerms) spelt(rows run[[3]rdf.ID], ids []rdf.ID, leading []rdf.Term) run[[3]rdf.Term] {
	var last [3]rdf.ID
	var terms [3]rdf.Term
	copy(last[:], ids)
	copy(terms[:], leading)
	return func() ([3]rdf.Term, bool) {
		row, more := rows()
		for place, id := range row {
			if more && (id != last[place] || terms[place] == "") {
				terms[place], last[place] = t.term(id), id
			}
		}
		return terms, more
	}
}

func (s *stack) has(pattern rdf.Triple) bool {
	for range s.matching(pattern) {
		return true
	}
	return false
}

// namesLeading lists the IRIs that start a row of any of some orders.
func (s *snapshot) namesLeading(orders ...order) iter.Seq[rdf.Term] {
	return func(yield func(rdf.Term) bool) {
		runs := make([]run[numbered], len(s.layers))
		for i, l := range s.layers {
			runs[i] = l.terms.from("<")
		}
		for group := range merged(runs, numbered.compare) {
			name := group[0].value.term
			if !name.IsIRI() || slices.ContainsFunc(orders, func(o order) bool { return s.leads(o, group) }) && !yield(name) {
				return
			}
		}
	}
}

// leads takes one term, as each layer that has it numbers it.
func (s *snapshot) leads(o order, term []found[numbered]) bool {
	layers := 0
	for _, in := range term {
		if s.layers[in.run].orders[o].has(in.value.id) {
			layers++
		}
	}
	return layers == 1 || layers > 1 && (s.removed == 0 || s.has(o.Triple([3]rdf.Term{term[0].value.term})))
}
