package traverse

import (
	"strings"

	"pets/internal/rdf"
	"pets/internal/source"
)

// terms numbers the terms that one query meets on one server. A store's IDs
// spread over all its data; these numbers stay close together.
type terms struct {
	reader     source.Reader
	blankScope string
	refs       refTable
	ids        []rdf.ID
	foreign    table[bool] // blank nodes that another server has scoped
}

func (e *Engine) newTerms() *terms {
	return &terms{
		reader: e.config.Source.NewReader(), blankScope: e.blankScope,
		refs: refTable{slots: make([]refSlot, firstTableSize)}, ids: make([]rdf.ID, 1, pageSize),
	}
}

func (t *terms) ofID(id rdf.ID) Ref {
	ref := t.refs.slot(id).ref
	if ref == 0 {
		ref = t.alias(id)
		t.refs.add(id, ref)
	}
	return ref
}

// alias returns a new number for a term, which look-ups do not find.
func (t *terms) alias(id rdf.ID) Ref {
	t.ids = append(t.ids, id)
	return Ref(len(t.ids) - 1)
}

// original undoes alias.
func (t *terms) original(ref Ref) Ref { return t.ofID(t.ids[ref]) }

// ofLocal numbers a term as this server's data spells it.
func (t *terms) ofLocal(term rdf.Term) Ref { return t.ofID(t.reader.ID(term)) }

func (t *terms) ofText(text string) Ref {
	return t.ofLocal(rdf.Text(strings.ToValidUTF8(text, "\uFFFD")))
}

// ofShared undoes shared.
func (t *terms) ofShared(term rdf.Term) Ref {
	if !term.IsBlank() {
		return t.ofLocal(term)
	}
	if label, own := strings.CutPrefix(string(term), t.blankScope); own {
		return t.ofLocal(rdf.Blank(label))
	}
	ref := t.ofLocal(term)
	*t.foreign.at(ref) = true
	return ref
}

func (t *terms) local(ref Ref) rdf.Term { return t.reader.Term(t.ids[ref]) }

// shared spells a term for the world outside, where a blank node of this server
// must differ from those of every other.
func (t *terms) shared(ref Ref) rdf.Term {
	term := t.local(ref)
	if term.IsBlank() && !*t.foreign.at(ref) {
		return rdf.Term(t.blankScope) + term[len("_:"):]
	}
	return term
}

func (t *terms) text(ref Ref) string { return t.local(ref).Value() }

func (t *terms) idsOf(list ...rdf.Term) []rdf.ID {
	ids := make([]rdf.ID, len(list))
	for i, term := range list {
		ids[i] = t.reader.ID(term)
	}
	return ids
}

func (t *terms) idsAt(refs []Ref) []rdf.ID {
	ids := make([]rdf.ID, len(refs))
	for i, ref := range refs {
		ids[i] = t.ids[ref]
	}
	return ids
}
