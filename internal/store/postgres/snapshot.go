package postgres

import (
	"context"
	"slices"
	"strings"
	"sync/atomic"

	"pets/internal/rdf"
	"pets/internal/source"
)

// snapshot is a source.Fed. The store renews the lease of its state until it is released.
type snapshot struct {
	store      *Store
	state      *state
	view       view
	isReleased atomic.Bool
}

func (s *Store) hold(now *state) *snapshot {
	s.holding.Lock()
	defer s.holding.Unlock()
	s.held[now]++
	return &snapshot{store: s, state: now, view: view{db: s.db, revision: now.revision, stamp: now.stamp, page: s.limits.page, cache: &s.cache, seen: now.seen}}
}

func (s *snapshot) Clone() source.Snapshot { return s.store.hold(s.state) }

func (s *snapshot) Release() {
	if s.isReleased.Swap(true) {
		return
	}
	s.store.holding.Lock()
	defer s.store.holding.Unlock()
	if s.store.held[s.state]--; s.store.held[s.state] == 0 {
		delete(s.store.held, s.state)
	}
}

func (s *snapshot) Revision() source.Revision { return s.state.seen }

func (s *snapshot) NewReader() source.Reader { return &reader{view: &s.view} }

func (s *snapshot) Prefixes(context.Context) (rdf.Prefixes, error) {
	return s.state.Prefixes.Over(nil), nil
}

func (s *snapshot) Match(ctx context.Context, pattern rdf.Triple, limit int) (found []rdf.Triple, err error) {
	if len(s.state.Feeds) == 0 { // a first load asks about each event
		return nil, ctx.Err()
	}
	isAskedOften := limit == 1 && pattern == rdf.Triple{P: pattern.P}
	if first, isKnown := s.state.firsts.Load(pattern.P); isAskedOften && isKnown && ctx.Err() == nil {
		return slices.Clone(first.([]rdf.Triple)), nil
	}
	met := map[rdf.Triple]bool{}
	err = unlessEnough(s.view.eachTriple(ctx, pattern, func(t rdf.Triple) error {
		if met[t] {
			return nil
		} else if len(s.state.Feeds) > 1 {
			met[t] = true
		}
		if found = append(found, t); len(found) == limit {
			return errEnough
		}
		return nil
	}))
	if err != nil {
		return nil, err
	}
	if isAskedOften && s.state.firstCount.Add(1) <= mostFirsts {
		s.state.firsts.Store(rdf.Term(strings.Clone(string(pattern.P))), slices.Clone(found))
	}
	return found, nil
}

// Prefetch implements source.Prefetcher.
func (s *snapshot) Prefetch(ctx context.Context, nodes []rdf.Term) {
	_, _ = s.view.packedRowsOf(ctx, hashesOf(nodes)) // the reads that follow meet any failure
}

func (s *snapshot) Feeds() (feeds []source.Feed) {
	for _, f := range s.state.Feeds {
		feeds = append(feeds, f.told())
	}
	return feeds
}

func (s *snapshot) FeedsOf(ctx context.Context, pattern rdf.Triple) ([]string, error) {
	having := map[int32]bool{}
	var err error
	if pattern.S != "" || pattern.O != "" {
		err = s.view.eachSide(ctx, pattern, func(r *row, at side) (err error) {
			having[r.feed], err = s.view.hasEdge(ctx, r, at, pattern)
			return err
		})
		return s.namesOf(having), err
	}
	for _, f := range s.state.Feeds {
		if having[f.ID] = f.Triples > 0; pattern.P != "" && having[f.ID] && err == nil {
			having[f.ID], err = s.view.feedUses(ctx, f.ID, pattern.P)
		}
	}
	return s.namesOf(having), err
}

func (s *snapshot) namesOf(feeds map[int32]bool) (names []string) {
	for _, f := range s.state.Feeds {
		if feeds[f.ID] {
			names = append(names, f.Name)
		}
	}
	return names
}

func (s *snapshot) EachIn(ctx context.Context, name string, each func(rdf.Triple) error) error {
	at, exists := s.state.find(name)
	if !exists {
		return source.ErrNoFeed
	}
	return s.view.eachIn(ctx, s.state.Feeds[at].ID, each)
}
