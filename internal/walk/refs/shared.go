package refs

import (
	"slices"
	"sync/atomic"

	"pets/internal/rdf"
	"pets/internal/source"
)

// Hint goes beside a term between a walk and a link, and spares each a look at its text.
// It is never sent, and the zero Hint says nothing.
type Hint struct {
	// Handle, on the way out, is the same for no other term.
	Handle source.Handle
	// Memo, on the way in, comes with the same term each time. It keeps the term's handle.
	Memo *atomic.Uint64
}

// HintOf returns the hint for a term that AppendShared has spelt.
func (t *Terms) HintOf(ref Ref, shared rdf.Term) Hint {
	if id := t.ids[ref]; id < t.edition.Terms && !shared.IsBlank() {
		return Hint{Handle: t.edition.Handle(id)}
	}
	return Hint{}
}

// find returns a term's ID in the edition, or the first beyond it.
func (t *Terms) find(term rdf.Term, hint Hint) rdf.ID {
	if hint.Memo != nil {
		if id, own := t.edition.ID(source.Handle(hint.Memo.Load())); own {
			return id
		}
	}
	id, known := t.lasting.Find(term)
	if !known {
		id = t.edition.Terms
	}
	if hint.Memo != nil {
		hint.Memo.Store(uint64(t.edition.Handle(id)))
	}
	return id
}

// Edition returns that of the reader, which may have no terms.
func (t *Terms) Edition() source.Edition { return t.edition }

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
