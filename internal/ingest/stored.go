package ingest

import (
	"context"

	"pets/internal/rdf"
	"pets/internal/source"
)

// Matcher is data that can be searched.
type Matcher = source.Matcher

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

// NamedIn returns Options.Named for data that is at hand.
func NamedIn(ctx context.Context, data Matcher) func(rdf.Triple, int) ([]rdf.Triple, error) {
	return func(pattern rdf.Triple, limit int) ([]rdf.Triple, error) { return data.Match(ctx, pattern, limit) }
}

// NamedAfar is NamedIn for data that takes a request to ask. It fetches all the
// triples of a predicate once, and answers for each subject from those.
func NamedAfar(fetch func(pattern rdf.Triple) ([]rdf.Triple, error)) func(rdf.Triple, int) ([]rdf.Triple, error) {
	fetched := map[rdf.Triple][]rdf.Triple{} // by pattern
	events := &eventsAfar{fetch: fetch}
	return func(pattern rdf.Triple, _ int) ([]rdf.Triple, error) {
		whole := rdf.Triple{P: pattern.P}
		if pattern.P == "" {
			return events.about(pattern.S)
		}
		if _, has := fetched[whole]; !has {
			all, err := fetch(whole)
			if err != nil {
				return nil, err
			}
			fetched[whole] = all
			for _, triple := range all {
				own := rdf.Triple{S: triple.S, P: triple.P}
				fetched[own] = append(fetched[own], triple)
			}
		}
		return fetched[pattern], nil
	}
}

// askedSingly is how many events of a load are asked for before it pays to list the data's.
const askedSingly = 200

// eventsAfar fetches stored events by their IDs.
type eventsAfar struct {
	fetch  func(pattern rdf.Triple) ([]rdf.Triple, error)
	asked  int
	listed map[rdf.Term]bool // nil until they are, and if they are too many
	failed error
}

func (e *eventsAfar) about(event rdf.Term) (found []rdf.Triple, err error) {
	if e.asked++; e.asked == askedSingly {
		if all, err := e.fetch(rdf.Triple{P: rdf.Type, O: rdf.Event}); err == nil {
			e.listed = make(map[rdf.Term]bool, len(all))
			for _, t := range all {
				e.listed[t.S] = true
			}
		}
	}
	if event != "" && e.failed == nil && (e.listed == nil || e.listed[event]) {
		found, e.failed = e.fetch(rdf.Triple{S: event})
	}
	return found, e.failed
}
