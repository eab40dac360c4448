package source

import (
	"context"

	"pets/internal/base/budget"
	"pets/internal/rdf"
)

// bytesPerTriple covers a triple, its text, and a sorted copy.
const bytesPerTriple = 320

// Metered is a catalog whose lists of triples are paid for before they are read.
type Metered struct{ Catalog }

// Match implements Catalog.
func (m Metered) Match(ctx context.Context, pattern rdf.Triple, limit int) ([]rdf.Triple, error) {
	return budget.List(ctx, bytesPerTriple, limit, func(limit int) ([]rdf.Triple, error) { return m.Catalog.Match(ctx, pattern, limit) })
}
