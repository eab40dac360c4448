package source

import (
	"context"
	"slices"

	"pets/internal/rdf"
)

// Scanner is a Snapshot that can list triples in the order of their spellings, and so need not hold them all. A source need not offer it.
type Scanner interface {
	// Scan passes the triples that fit a pattern with a subject or a predicate, in the order of ByPredicate, until each returns false.
	Scan(ctx context.Context, pattern rdf.Triple, each func(rdf.Triple) bool) error
}

// ByPredicate orders triples by predicate, object and subject.
func ByPredicate(a, b rdf.Triple) int {
	return rdf.Triple{S: a.P, P: a.O, O: a.S}.Compare(rdf.Triple{S: b.P, P: b.O, O: b.S})
}

// Scan is that of a Scanner, for any data. What comes first does not turn on the triples that are passed over.
func Scan(ctx context.Context, data Catalog, pattern rdf.Triple, each func(rdf.Triple) bool) error {
	if scanner, scans := data.(Scanner); scans {
		return scanner.Scan(ctx, pattern, each)
	}
	triples, err := data.Match(ctx, pattern, 0)
	slices.SortFunc(triples, ByPredicate)
	for _, triple := range triples {
		if !each(triple) {
			break
		}
	}
	return err
}
