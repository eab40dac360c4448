package ingest

import (
	"context"

	"pets/internal/rdf"
)

// Matcher is data that can be searched. A limit above 0 is the most that it returns.
type Matcher interface {
	Match(ctx context.Context, pattern rdf.Triple, limit int) ([]rdf.Triple, error)
}

// StoredIn returns Options.Stored for data that a load adds to. For data that
// cannot be searched from here, pass nil: then nothing is known of it.
func StoredIn(ctx context.Context, data Matcher) func(rdf.Triple) (held, known bool) {
	holds := func(pattern rdf.Triple) (held, known bool) {
		if data == nil {
			return false, false
		}
		found, err := data.Match(ctx, pattern, 1)
		return len(found) > 0, err == nil
	}
	if hasAny, known := holds(rdf.Triple{}); known && !hasAny {
		return nil
	}
	return holds
}
