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

// Take implements source.Catalog's Match over the triples that fit.
func Take(ctx context.Context, matching iter.Seq[rdf.Triple], limit int) ([]rdf.Triple, error) {
	budget.CountStoreRequest(ctx)
	var found []rdf.Triple
	for triple := range matching {
		if len(found)%CancelInterval == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if found = append(found, triple); len(found) == limit {
			break
		}
	}
	return found, nil
}

// Names implements source.Catalog over a list that has each IRI once.
func Names(ctx context.Context, terms iter.Seq[rdf.Term], search source.Search) ([]rdf.Term, error) {
	search.Fragment = strings.ToLower(search.Fragment)
	var found []rdf.Term
	searched := 0
	for term := range terms {
		if searched%CancelInterval == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if searched++; searched > maxNamesSearched && !search.Thorough {
			break
		}
		if search.Finds(term) {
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
