package index

import (
	"context"
	"iter"
	"strings"

	"pets/internal/base/budget"
	"pets/internal/rdf"
	"pets/internal/source"
)

const (
	// maxNamesSearched bounds the time that a hint may take.
	maxNamesSearched = 500_000
	// CancelInterval is how many rows pass between looks at the context.
	CancelInterval = 4096
)

// Graph is one unchanging state of a store, in memory or on disk.
type Graph interface {
	// Rows lists the rows of an order that start with some terms.
	Rows(o Order, leading []rdf.Term) iter.Seq[[3]rdf.Term]
	// Terms lists each IRI once, and may list other terms.
	Terms() iter.Seq[rdf.Term]
}

// Match implements source.Catalog.
func Match(ctx context.Context, g Graph, pattern rdf.Triple, limit int) ([]rdf.Triple, error) {
	budget.CountStoreRequest(ctx)
	o, leading := Plan(pattern)
	var found []rdf.Triple
	for row := range g.Rows(o, leading) {
		if len(found)%CancelInterval == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if found = append(found, TripleOf(Restore(o, row))); len(found) == limit {
			break
		}
	}
	return found, nil
}

// Names implements source.Catalog.
func Names(ctx context.Context, g Graph, search source.Search) ([]rdf.Term, error) {
	fragment := strings.ToLower(search.Fragment)
	var found []rdf.Term
	searched := 0
	for term := range g.Terms() {
		if searched%CancelInterval == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if searched++; searched > maxNamesSearched && !search.Thorough {
			break
		}
		if term.IsIRI() && (fragment == "" || strings.Contains(strings.ToLower(term.Value()), fragment)) && (search.Fits == nil || search.Fits(term)) {
			if found = append(found, term); len(found) == search.Limit {
				break
			}
		}
	}
	return found, nil
}

// EachName implements source.Snapshot over the terms that are a subject or an object.
func EachName(ctx context.Context, nodes iter.Seq[rdf.Term], each func(rdf.Term) error) error {
	count := 0
	for term := range nodes {
		if count++; count%CancelInterval == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if term.IsIRI() {
			if err := each(term); err != nil {
				return err
			}
		}
	}
	return nil
}
