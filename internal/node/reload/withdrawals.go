package reload

import (
	"context"
	"maps"
	"slices"

	"pets/internal/rdf"
	"pets/internal/source"
)

// withdrawals are the store's tombstones. One takes its event out of every feed, so when it goes, only reading the files again brings that back.
type withdrawals struct {
	revision source.Revision
	known    map[rdf.Triple]bool
}

// follow reports whether any has gone since it was last called.
func (w *withdrawals) follow(ctx context.Context, now source.Snapshot) (isTakenBack bool, err error) {
	if w.known != nil && now.Revision() == w.revision {
		return false, nil
	}
	all, err := now.Match(ctx, rdf.Triple{P: rdf.Withdrawn, O: rdf.True}, 0)
	if err != nil {
		return false, err
	}
	earlier := w.known
	w.revision, w.known = now.Revision(), make(map[rdf.Triple]bool, len(all))
	for _, t := range all {
		w.known[t] = true
	}
	return slices.ContainsFunc(slices.Collect(maps.Keys(earlier)), func(t rdf.Triple) bool { return !w.known[t] }), nil
}
