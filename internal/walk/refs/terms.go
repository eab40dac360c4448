// Package refs numbers the terms of one query, so that the parts of a walk can
// keep what they know of a node in arrays.
package refs

import (
	"context"
	"strings"

	"pets/internal/rdf"
	"pets/internal/source"
)

// Ref numbers a term within one run, or within one answer. 0 is no term.
type Ref uint32

// Terms numbers the terms that one query meets on one server. A store's IDs
// spread over all its data; these numbers stay close together.
type Terms struct {
	reader     source.Reader
	lasting    source.Lasting // the reader, if it is one
	edition    source.Edition
	blankScope string
	refs       refTable
	ids        []rdf.ID
	foreign    Table[bool] // blank nodes that another server has scoped
	text       int         // bytes of the terms that came as text
}

// NewTerms numbers the terms of a reader. The scope begins the shared spelling of its blank nodes.
func NewTerms(reader source.Reader, blankScope string) *Terms {
	t := &Terms{reader: reader, blankScope: blankScope, refs: refTable{slots: make([]refSlot, firstTableSize)}, ids: make([]rdf.ID, 1, pageSize)}
	if lasting, lasts := reader.(source.Lasting); lasts {
		t.lasting, t.edition = lasting, lasting.Edition()
	}
	return t
}

// OfID numbers a term of the reader.
func (t *Terms) OfID(id rdf.ID) Ref {
	ref := t.refs.get(id)
	if ref == 0 {
		ref = t.Alias(id)
		t.refs.add(id, ref)
	}
	return ref
}

// Alias returns a new number for a term, which look-ups do not find.
func (t *Terms) Alias(id rdf.ID) Ref {
	t.ids = Append(t.ids, id)
	return Ref(len(t.ids) - 1)
}

// Original undoes Alias.
func (t *Terms) Original(ref Ref) Ref { return t.OfID(t.ids[ref]) }

// OfLocal numbers a term as this server's data spells it.
func (t *Terms) OfLocal(term rdf.Term) Ref {
	before := len(t.ids)
	ref := t.OfID(t.reader.ID(term))
	if len(t.ids) > before {
		t.text += len(term)
	}
	return ref
}

// OfText numbers a message or the name of a server.
func (t *Terms) OfText(text string) Ref {
	return t.OfLocal(rdf.Text(strings.ToValidUTF8(text, "\uFFFD")))
}

// OfShared undoes Shared.
func (t *Terms) OfShared(term rdf.Term) Ref {
	if !term.IsBlank() {
		return t.OfLocal(term)
	}
	if label, own := strings.CutPrefix(string(term), t.blankScope); own {
		return t.OfLocal(rdf.Blank(label))
	}
	ref := t.OfLocal(term)
	*t.foreign.At(ref) = true
	return ref
}

// Local undoes OfLocal.
func (t *Terms) Local(ref Ref) rdf.Term { return t.reader.Term(t.ids[ref]) }

// Shared spells a term for the world outside, where a blank node of this server
// must differ from those of every other.
func (t *Terms) Shared(ref Ref) rdf.Term {
	term := t.Local(ref)
	if term.IsBlank() && !*t.foreign.At(ref) {
		return rdf.Term(t.blankScope) + term[len("_:"):]
	}
	return term
}

// Text undoes OfText.
func (t *Terms) Text(ref Ref) string { return t.Local(ref).Value() }

// IDsOf returns the reader's IDs of some terms.
func (t *Terms) IDsOf(list ...rdf.Term) []rdf.ID {
	ids := make([]rdf.ID, len(list))
	for i, term := range list {
		ids[i] = t.reader.ID(term)
	}
	return ids
}

// IDsAt returns the reader's IDs of some numbers.
func (t *Terms) IDsAt(refs []Ref) []rdf.ID {
	ids := make([]rdf.ID, len(refs))
	for i, ref := range refs {
		ids[i] = t.ids[ref]
	}
	return ids
}

// ID undoes OfID.
func (t *Terms) ID(ref Ref) rdf.ID { return t.ids[ref] }

// Arcs asks the reader, unless the query has been stopped: one fetch of a walk may be many requests.
func (t *Terms) Arcs(ctx context.Context, frontier source.Frontier, buffer []source.Arc) ([]source.Arc, error) {
	if err := ctx.Err(); err != nil {
		return buffer, err
	}
	return t.reader.Arcs(ctx, frontier, buffer)
}

// Reader returns the reader whose terms these are.
func (t *Terms) Reader() source.Reader { return t.reader }

// bytesPerTerm stands for a term's number here, and for what the reader keeps of it.
const bytesPerTerm = 96

// Bytes estimates the memory of the terms.
func (t *Terms) Bytes() int { return t.refs.bytes() + len(t.ids)*bytesPerTerm + t.text }

// Len counts the numbers given out.
func (t *Terms) Len() int { return len(t.ids) }
