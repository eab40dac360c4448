// Package privacy hides what is marked private.
package privacy

import (
	"context"
	"log/slog"
	"slices"

	"pets/internal/base/budget"
	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/walk/refs"
	"pets/internal/walk/view"
)

// Filter knows which terms are private. A term is private if it is marked so, or
// inherits it: from its class, a superclass or a superproperty, and for a blank
// node from the subject and predicate of any edge into it. A name that the data
// has only through private predicates is hidden too, but passes nothing on.
//
// A term must be classified before it is asked about.
type Filter struct {
	source source.Catalog
	terms  *refs.Terms

	logger   *slog.Logger
	prepared bool
	hasMarks bool // the data has private marks
	secrecy  refs.Table[secrecy]
	exposure refs.Table[exposure]
}

type secrecy uint8

const (
	unclassified secrecy = iota
	public
	private
)

// NewFilter returns a filter over the data that terms reads.
func NewFilter(data source.Catalog, terms *refs.Terms) *Filter {
	return &Filter{source: data, terms: terms, logger: slog.Default()}
}

// View returns some data as a caller with or without the right private may see it. The logger is told what the caller is not.
func View(data source.Snapshot, private bool, logger *slog.Logger) *view.CallerView {
	shown := view.Whole(data)
	shown.Private = private
	shown.NewFilter = func(data source.Catalog, terms *refs.Terms) view.PrivacyFilter {
		return &Filter{source: data, terms: terms, logger: logger}
	}
	return shown
}

// Prepare finds out whether there is anything to hide. Mostly there is not, and
// the filter costs nothing more.
func (f *Filter) Prepare(ctx context.Context) error {
	if !f.prepared {
		marked, err := source.Has(ctx, f.source, rdf.Triple{P: rdf.Private})
		if err != nil {
			return err
		}
		f.prepared, f.hasMarks = true, marked
	}
	if f.HasMarks() {
		budget.ConcealStoreRequests(ctx)
	}
	return nil
}

// HasMarks reports whether the filter, once prepared, has anything to hide.
func (f *Filter) HasMarks() bool { return f.hasMarks }

// Hides reports whether a node is private.
func (f *Filter) Hides(ref refs.Ref) bool {
	return f.IsMarked(ref) || f.HasMarks() && *f.exposure.At(f.terms.Original(ref)) == behindPrivate
}

// IsMarked reports whether a term has a mark, or inherits one.
func (f *Filter) IsMarked(ref refs.Ref) bool {
	return f.HasMarks() && *f.secrecy.At(f.terms.Original(ref)) != public
}

// HidesArc reports whether an arc has a private predicate, or leads to a private term.
func (f *Filter) HidesArc(arc source.Arc) bool {
	return f.HasMarks() && (f.IsMarked(f.terms.OfID(arc.Predicate)) || f.IsMarked(f.terms.OfID(arc.Other)))
}

const sourceFailed = "the data source could not answer; the server's log has the cause"

// Describe words a source's error, which could quote the private names it was asked for.
func (f *Filter) Describe(err error) string {
	if f.HasMarks() {
		return sourceFailed
	}
	return err.Error()
}

// ClassifyArcs classifies a frontier and its arcs.
func (f *Filter) ClassifyArcs(ctx context.Context, nodes []rdf.ID, arcs []source.Arc) error {
	if !f.HasMarks() {
		return nil
	}
	met := make([]refs.Ref, 0, len(nodes)+2*len(arcs))
	for _, id := range nodes {
		met = append(met, f.terms.OfID(id))
	}
	for _, arc := range arcs {
		met = append(met, f.terms.OfID(arc.Other))
	}
	ends := len(met)
	for _, arc := range arcs {
		met = append(met, f.terms.OfID(arc.Predicate))
	}
	if err := f.ClassifyMarks(ctx, met); err != nil {
		return err
	}
	f.noteExposed(nodes, arcs)
	return f.examine(ctx, met[:ends])
}

// Classify reads what it takes to tell which of some nodes are private.
func (f *Filter) Classify(ctx context.Context, nodes []refs.Ref) error {
	if err := f.ClassifyMarks(ctx, nodes); err != nil || !f.HasMarks() {
		return err
	}
	return f.examine(ctx, nodes)
}

// HiddenAmong reports for each of some nodes whether it is private.
func HiddenAmong(ctx context.Context, data source.Snapshot, nodes []rdf.Term) ([]bool, error) {
	if len(nodes) == 0 {
		return nil, nil
	}
	terms, met := refs.NewTerms(data.NewReader(), ""), make([]refs.Ref, len(nodes))
	for i, node := range nodes {
		met[i] = terms.OfLocal(node)
	}
	filter := NewFilter(data, terms)
	if err := filter.Classify(ctx, met); err != nil {
		return nil, err
	}
	hidden := make([]bool, len(nodes))
	for i, node := range met {
		hidden[i] = filter.Hides(node)
	}
	return hidden, nil
}

// ClassifyMarks is enough of Classify for IsMarked.
func (f *Filter) ClassifyMarks(ctx context.Context, terms []refs.Ref) error {
	if err := f.Prepare(ctx); err != nil || !f.HasMarks() {
		return err
	}
	s := survey{Filter: f, heirs: map[refs.Ref][]refs.Ref{}, met: map[refs.Ref]bool{}}
	for _, ref := range terms {
		s.meet(ref)
	}
	for len(s.queue) > 0 {
		batch := s.queue[:min(len(s.queue), source.FrontierSize)]
		s.queue = s.queue[len(batch):]
		if err := s.readMarks(ctx, batch); err != nil {
			return err
		}
		blanks := slices.DeleteFunc(slices.Clone(batch), func(ref refs.Ref) bool { return !IsOwned(f.terms.Local(ref)) })
		if err := s.readOwners(ctx, blanks); err != nil {
			return err
		}
	}
	s.conclude()
	return nil
}
