// Package view is one state of a server's data as one caller may see it. A walk
// reads nothing else, and package policy decides what is in it.
package view

import (
	"context"
	"time"

	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/walk/protocol"
	"pets/internal/walk/refs"
)

// CallerView does not change.
type CallerView struct {
	Caller string // empty without a token
	// Data is what is walked. Listed is what may be asked of it without a walk.
	Data, Listed source.Snapshot
	// Private is set if the caller may see what NewFilter hides.
	Private   bool
	NewFilter func(data source.Catalog, terms *refs.Terms) PrivacyFilter
	Grant     *Grant // if the data is only what a grant shows
	Age       Age
	// NewTrade is set if any partner has a role.
	NewTrade func() Trade
	// Prefixes returns those that the caller may know. With an error, it still returns the built-in ones.
	Prefixes func(context.Context) (rdf.Prefixes, error)
}

// Age is how fresh the data is.
type Age struct {
	Loaded time.Time // the last time; zero if that is not known
	Stale  []string  // why it lacks what it should have by now
}

// Whole returns the view that hides nothing of some data.
func Whole(data source.Snapshot) *CallerView {
	whole := &CallerView{Data: data, Listed: data, Private: true}
	whole.NewFilter = func(source.Catalog, *refs.Terms) PrivacyFilter { return NoFilter }
	whole.Prefixes = func(ctx context.Context) (rdf.Prefixes, error) {
		prefixes, err := data.Prefixes(ctx)
		return rdf.Prefixes{}.OverData(prefixes), err
	}
	return whole
}

// Grant is what binds a caller besides the data of its view.
type Grant struct {
	// Holds reports whether the caller may see a node, which may have no triple in the view.
	Holds        func(node rdf.Term) bool
	Steps        protocol.Steps
	VerdictsOnly bool
	// IsRole is set if each walk has a Scope of its own, which Holds does not know.
	IsRole bool
	// Lapsed is set if a query of from has matched, and no longer does.
	Lapsed bool
	// AsksNothing is for a partner without rights. All that it may do is hand back a walk that passed this server.
	AsksNothing bool
}

// Vouching is a reader of a grant's view that remembers what it has come to. A reader need not offer it.
type Vouching interface {
	// Vouches reports whether the grant is sure to hold a node. That is much quicker than Holds.
	Vouches(node rdf.ID) bool
}

// GivesOnlyVerdicts reports whether the caller is granted nothing else.
func (v *CallerView) GivesOnlyVerdicts() bool { return v.Grant != nil && v.Grant.VerdictsOnly }

// Catalog returns what the caller may list.
func (v *CallerView) Catalog() source.Catalog {
	if v.Private {
		return source.Metered{Catalog: v.Listed}
	}
	return source.Metered{Catalog: publicCatalog{v}}
}

// publicCatalog takes a new filter for each question, and so is safe for concurrent use.
type publicCatalog struct{ *CallerView }

func (c publicCatalog) filtered() source.Catalog {
	return c.NewFilter(c.Listed, refs.NewTerms(c.Listed.NewReader(), "")).Catalog(c.Listed)
}

func (c publicCatalog) Match(ctx context.Context, pattern rdf.Triple, limit int) ([]rdf.Triple, error) {
	return c.filtered().Match(ctx, pattern, limit)
}

func (c publicCatalog) Names(ctx context.Context, search source.Search) ([]rdf.Term, error) {
	return c.filtered().Names(ctx, search)
}

// PrivacyFilter knows which terms are private, once they are classified. It is for one goroutine.
type PrivacyFilter interface {
	// Prepare finds out whether the data has any private mark, which HasMarks then tells.
	Prepare(ctx context.Context) error
	HasMarks() bool
	Classify(ctx context.Context, nodes []refs.Ref) error
	ClassifyArcs(ctx context.Context, nodes []rdf.ID, arcs []source.Arc) error
	Hides(node refs.Ref) bool
	// HidesArc reports whether an arc has a private predicate, or leads to a private term.
	HidesArc(arc source.Arc) bool
	// Describe words a source's error, which could quote the private names it was asked for.
	Describe(err error) string
	// Catalog leaves out of some data what has a private term.
	Catalog(data source.Catalog) source.Catalog
}

// NoFilter hides nothing.
var NoFilter PrivacyFilter = noFilter{}

type noFilter struct{}

func (noFilter) Prepare(context.Context) error                              { return nil }
func (noFilter) HasMarks() bool                                             { return false }
func (noFilter) Classify(context.Context, []refs.Ref) error                 { return nil }
func (noFilter) ClassifyArcs(context.Context, []rdf.ID, []source.Arc) error { return nil }
func (noFilter) Hides(refs.Ref) bool                                        { return false }
func (noFilter) HidesArc(source.Arc) bool                                   { return false }
func (noFilter) Describe(err error) string                                  { return err.Error() }
func (noFilter) Catalog(data source.Catalog) source.Catalog                 { return data }
