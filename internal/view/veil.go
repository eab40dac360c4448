// Package view is a server's data as one caller may see it.
package view

import (
	"context"
	"slices"

	"pets/internal/rdf"
	"pets/internal/refs"
	"pets/internal/result"
	"pets/internal/source"
)

// Veil knows which terms are private. A term is private if it is marked so, or
// inherits it: from its class, a superclass or a superproperty, and for a blank
// node from the subject and predicate of any edge into it.
//
// A nil veil hides nothing. A term must be classified before it is asked about.
type Veil struct {
	source source.Catalog
	terms  *refs.Terms

	prepared bool
	drawn    bool // the data has private marks
	secrecy  refs.Table[secrecy]
}

type secrecy uint8

const (
	unclassified secrecy = iota
	public
	private
)

// NewVeil returns a veil over the data that terms reads.
func NewVeil(data source.Catalog, terms *refs.Terms) *Veil { return &Veil{source: data, terms: terms} }

// Prepare finds out whether there is anything to hide. Mostly there is not, and
// the veil costs nothing more.
func (v *Veil) Prepare(ctx context.Context) error {
	if v != nil && !v.prepared {
		marked, err := source.Has(ctx, v.source, rdf.Triple{P: rdf.Private})
		if err != nil {
			return err
		}
		v.prepared, v.drawn = true, marked
	}
	if v.IsDrawn() {
		result.ConcealStoreRequests(ctx)
	}
	return nil
}

// IsDrawn reports whether the veil, once prepared, has anything to hide.
func (v *Veil) IsDrawn() bool { return v != nil && v.drawn }

// Hides reports whether a term is private.
func (v *Veil) Hides(ref refs.Ref) bool {
	return v.IsDrawn() && *v.secrecy.At(v.terms.Original(ref)) != public
}

// HidesArc reports whether an arc has a private predicate, or leads to a private term.
func (v *Veil) HidesArc(arc source.Arc) bool {
	return v.IsDrawn() && (v.Hides(v.terms.OfID(arc.Predicate)) || v.Hides(v.terms.OfID(arc.Other)))
}

// Describe words a source's error, which could quote the private names it was asked for.
func (v *Veil) Describe(err error) string {
	if v.IsDrawn() {
		return "the data source could not answer; the server's log has the cause"
	}
	return err.Error()
}

// ClassifyArcs classifies a frontier and its arcs.
func (v *Veil) ClassifyArcs(ctx context.Context, nodes []rdf.ID, arcs []source.Arc) error {
	if !v.IsDrawn() {
		return nil
	}
	met := make([]refs.Ref, 0, len(nodes)+2*len(arcs))
	for _, id := range nodes {
		met = append(met, v.terms.OfID(id))
	}
	for _, arc := range arcs {
		met = append(met, v.terms.OfID(arc.Predicate), v.terms.OfID(arc.Other))
	}
	return v.Classify(ctx, met)
}

// Classify reads what it takes to tell which of some terms are private.
func (v *Veil) Classify(ctx context.Context, terms []refs.Ref) error {
	if err := v.Prepare(ctx); err != nil || !v.IsDrawn() {
		return err
	}
	s := survey{Veil: v, heirs: map[refs.Ref][]refs.Ref{}, met: map[refs.Ref]bool{}}
	for _, ref := range terms {
		s.meet(ref)
	}
	for len(s.queue) > 0 {
		batch := s.queue[:min(len(s.queue), source.FrontierSize)]
		s.queue = s.queue[len(batch):]
		if err := s.readMarks(ctx, batch); err != nil {
			return err
		}
		blanks := slices.DeleteFunc(slices.Clone(batch), func(ref refs.Ref) bool { return !v.terms.Local(ref).IsBlank() })
		if err := s.readOwners(ctx, blanks); err != nil {
			return err
		}
	}
	s.conclude()
	return nil
}
