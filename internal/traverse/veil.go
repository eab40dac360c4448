package traverse

import (
	"context"
	"slices"

	"pets/internal/rdf"
	"pets/internal/result"
	"pets/internal/source"
)

// veil knows which terms are private. A term is private if it is marked so, or
// inherits it: from its class, a superclass or a superproperty, and for a blank
// node from the subject and predicate of any edge into it.
//
// A nil veil hides nothing. A term must be classified before it is asked about.
type veil struct {
	source source.Source
	terms  *terms

	prepared bool
	drawn    bool // the data has private marks
	secrecy  table[secrecy]
}

type secrecy uint8

const (
	unclassified secrecy = iota
	public
	private
)

func newVeil(data source.Source, terms *terms) *veil { return &veil{source: data, terms: terms} }

// prepare finds out whether there is anything to hide. Mostly there is not, and
// the veil costs nothing more.
func (v *veil) prepare(ctx context.Context) error {
	if v != nil && !v.prepared {
		marked, err := source.Has(ctx, v.source, rdf.Triple{P: rdf.Private})
		if err != nil {
			return err
		}
		v.prepared, v.drawn = true, marked
	}
	if v.isDrawn() {
		result.ConcealStoreRequests(ctx)
	}
	return nil
}

func (v *veil) isDrawn() bool { return v != nil && v.drawn }

func (v *veil) hides(ref Ref) bool {
	return v.isDrawn() && *v.secrecy.at(v.terms.original(ref)) != public
}

func (v *veil) hidesArc(arc source.Arc) bool {
	return v.isDrawn() && (v.hides(v.terms.ofID(arc.Predicate)) || v.hides(v.terms.ofID(arc.Other)))
}

// describe words a source's error, which could quote the private names it was asked for.
func (v *veil) describe(err error) string {
	if v.isDrawn() {
		return "the data source could not answer; the server's log has the cause"
	}
	return err.Error()
}

func (v *veil) classifyArcs(ctx context.Context, nodes []rdf.ID, arcs []source.Arc) error {
	if !v.isDrawn() {
		return nil
	}
	refs := make([]Ref, 0, len(nodes)+2*len(arcs))
	for _, id := range nodes {
		refs = append(refs, v.terms.ofID(id))
	}
	for _, arc := range arcs {
		refs = append(refs, v.terms.ofID(arc.Predicate), v.terms.ofID(arc.Other))
	}
	return v.classify(ctx, refs)
}

func (v *veil) classify(ctx context.Context, refs []Ref) error {
	if err := v.prepare(ctx); err != nil || !v.isDrawn() {
		return err
	}
	s := survey{veil: v, heirs: map[Ref][]Ref{}, met: map[Ref]bool{}}
	for _, ref := range refs {
		s.meet(ref)
	}
	for len(s.queue) > 0 {
		batch := s.queue[:min(len(s.queue), frontierSize)]
		s.queue = s.queue[len(batch):]
		if err := s.readMarks(ctx, batch); err != nil {
			return err
		}
		blanks := slices.DeleteFunc(slices.Clone(batch), func(ref Ref) bool { return !v.terms.local(ref).IsBlank() })
		if err := s.readOwners(ctx, blanks); err != nil {
			return err
		}
	}
	s.conclude()
	return nil
}
