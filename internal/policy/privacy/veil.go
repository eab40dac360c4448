// Package privacy is a server's data as one caller may see it.
package privacy

import (
	"context"
	"slices"

	"pets/internal/base/budget"
	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/walk/refs"
)

// Veil knows which terms are private. A term is private if it is marked so, or
// inherits it: from its class, a superclass or a superproperty, and for a blank
// node from the subject and predicate of any edge into it. A name that the data
// has only through private predicates is hidden too, but passes nothing on.
//
// A nil veil hides nothing. A term must be classified before it is asked about.
type Veil struct {
	source source.Catalog
	terms  *refs.Terms

	prepared bool
	drawn    bool // the data has private marks
	secrecy  refs.Table[secrecy]
	exposure refs.Table[exposure]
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
		budget.ConcealStoreRequests(ctx)
	}
	return nil
}

// IsDrawn reports whether the veil, once prepared, has anything to hide.
func (v *Veil) IsDrawn() bool { return v != nil && v.drawn }

// Hides reports whether a node is private.
func (v *Veil) Hides(ref refs.Ref) bool {
	return v.IsMarked(ref) || v.IsDrawn() && *v.exposure.At(v.terms.Original(ref)) == behindPrivate
}

// IsMarked reports whether a term has a mark, or inherits one.
func (v *Veil) IsMarked(ref refs.Ref) bool {
	return v.IsDrawn() && *v.secrecy.At(v.terms.Original(ref)) != public
}

// HidesArc reports whether an arc has a private predicate, or leads to a private term.
func (v *Veil) HidesArc(arc source.Arc) bool {
	return v.IsDrawn() && (v.IsMarked(v.terms.OfID(arc.Predicate)) || v.IsMarked(v.terms.OfID(arc.Other)))
}

const sourceFailed = "the data source could not answer; the server's log has the cause"

// Describe words a source's error, which could quote the private names it was asked for.
func (v *Veil) Describe(err error) string {
	if v.IsDrawn() {
		return sourceFailed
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
		met = append(met, v.terms.OfID(arc.Other))
	}
	ends := len(met)
	for _, arc := range arcs {
		met = append(met, v.terms.OfID(arc.Predicate))
	}
	if err := v.ClassifyMarks(ctx, met); err != nil {
		return err
	}
	v.noteExposed(nodes, arcs)
	return v.examine(ctx, met[:ends])
}

// Classify reads what it takes to tell which of some nodes are private.
func (v *Veil) Classify(ctx context.Context, nodes []refs.Ref) error {
	if err := v.ClassifyMarks(ctx, nodes); err != nil || !v.IsDrawn() {
		return err
	}
	return v.examine(ctx, nodes)
}

// HiddenAmong reports for each of some nodes whether it is private.
func HiddenAmong(ctx context.Context, data source.Source, nodes []rdf.Term) ([]bool, error) {
	if len(nodes) == 0 {
		return nil, nil
	}
	terms, met := refs.NewTerms(data.NewReader(), ""), make([]refs.Ref, len(nodes))
	for i, node := range nodes {
		met[i] = terms.OfLocal(node)
	}
	veil := NewVeil(data, terms)
	if err := veil.Classify(ctx, met); err != nil {
		return nil, err
	}
	hidden := make([]bool, len(nodes))
	for i, node := range met {
		hidden[i] = veil.Hides(node)
	}
	return hidden, nil
}

// ClassifyMarks is enough of Classify for IsMarked.
func (v *Veil) ClassifyMarks(ctx context.Context, terms []refs.Ref) error {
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
