package refs

import (
	"slices"
	"sync/atomic"

	"pets/internal/rdf"
)

// Hint goes beside a term between a walk and a link, and spares each a look at its text.
// It is never sent, no other package looks into it, and the zero Hint says nothing.
type Hint struct {
	handle handle // on the way out
	memo   *Memo  // on the way in
}

// handle is an edition's serial number and an ID, and so the same for no other term.
type handle uint64

func (t *Terms) handleOf(id rdf.ID) handle { return handle(t.edition.Serial)<<32 | handle(id) }

// Memo lies beside a name that comes in again and again, and keeps its ID.
type Memo struct{ handle atomic.Uint64 }

// Hint returns the hint to go with that name.
func (m *Memo) Hint() Hint { return Hint{memo: m} }

// HintOf returns the hint for a term that AppendShared has spelt.
func (t *Terms) HintOf(ref Ref, shared rdf.Term) Hint {
	if id := t.ids[ref]; id < t.edition.Terms && !shared.IsBlank() {
		return Hint{handle: t.handleOf(id)}
	}
	return Hint{}
}

// find returns a term's ID in the edition, or the first beyond it.
func (t *Terms) find(term rdf.Term, hint Hint) rdf.ID {
	if hint.memo == nil || t.edition.Serial == 0 {
		return t.findByText(term)
	}
	if kept := hint.memo.handle.Load(); uint32(kept>>32) == t.edition.Serial {
		if checking && rdf.ID(kept) != t.findByText(term) {
			panic("refs: a memo has another name's ID for " + term)
		}
		return rdf.ID(kept)
	}
	id := t.findByText(term)
	if id == t.edition.Terms || !t.edition.Lazy {
		hint.memo.handle.Store(uint64(t.handleOf(id)))
	}
	return id
}

func (t *Terms) findByText(term rdf.Term) rdf.ID {
	if id, known := t.lasting.Find(term); known {
		return id
	}
	return t.edition.Terms
}

// KnowsAll reports whether Lacks can tell of every term that the data lacks.
func (t *Terms) KnowsAll() bool { return t.edition.Whole }

// Lacks reports whether a term is sure not to be in the data, and gives it no number.
func (t *Terms) Lacks(term rdf.Term, hint Hint) bool {
	return t.edition.Whole && t.find(term, hint) == t.edition.Terms
}

// IsLacking is Lacks for a term that has a number.
func (t *Terms) IsLacking(ref Ref) bool { return t.edition.Whole && t.ids[ref] >= t.edition.Terms }

// AppendOfShared is OfShared for many terms.
func (t *Terms) AppendOfShared(refs []Ref, count int, at func(int) (rdf.Term, Hint)) []Ref {
	refs = slices.Grow(refs, count)
	for i := range count {
		term, hint := at(i)
		if t.lasting == nil || term.IsBlank() {
			refs = append(refs, t.OfShared(term))
			continue
		}
		id, before := t.find(term, hint), len(t.ids)
		if id == t.edition.Terms {
			id = t.lasting.Beyond(term)
		}
		if refs = append(refs, t.OfID(id)); len(t.ids) > before {
			t.text += len(term)
		}
	}
	return refs
}

// AppendShared is Shared for many terms. The time goes in waiting for memory, and
// in a short loop the processor waits for several reads at once.
func (t *Terms) AppendShared(terms []rdf.Term, refs []Ref) []rdf.Term {
	start := len(terms)
	terms = slices.Grow(terms, len(refs))
	for _, ref := range refs {
		terms = append(terms, t.Local(ref))
	}
	for i, term := range terms[start:] {
		if term.IsBlank() {
			terms[start+i] = t.Shared(refs[i])
		}
	}
	return terms
}
