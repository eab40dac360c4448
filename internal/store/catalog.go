package store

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
	// cancelInterval is how many rows pass between looks at the context.
	cancelInterval = 4096
)

// graph is one unchanging state of a store, in memory or on disk.
type graph interface {
	// rows lists the rows of an order that start with some terms.
	rows(o order, leading []rdf.Term) iter.Seq[[3]rdf.Term]
	// terms lists each IRI once, and may list other terms.
	terms() iter.Seq[rdf.Term]
}

func match(ctx context.Context, g graph, pattern rdf.Triple, limit int) ([]rdf.Triple, error) {
	budget.CountStoreRequest(ctx)
	o, leading := plan(placesOf(pattern))
	var found []rdf.Triple
	for row := range g.rows(o, leading) {
		if len(found)%cancelInterval == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if found = append(found, tripleOf(restore(o, row))); len(found) == limit {
			break
		}
	}
	return found, nil
}

func names(ctx context.Context, g graph, search source.Search) ([]rdf.Term, error) {
	fragment := strings.ToLower(search.Fragment)
	var found []rdf.Term
	searched := 0
	for term := range g.terms() {
		if searched%cancelInterval == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if searched++; searched > maxNamesSearched && !search.Thorough {
			break
		}
		if term.IsIRI() && strings.Contains(strings.ToLower(term.Value()), fragment) {
			if found = append(found, term); len(found) == search.Limit {
				break
			}
		}
	}
	return found, nil
}
