package postgres

import (
	"context"
	"sync"
	"sync/atomic"

	"pets/internal/source"
)

// Store is a source.Source, a source.Writer, source.Shared and source.Records.
type Store struct {
	db *database

	// A look asks the database for its newest state. They take turns.
	looking   chan struct{}
	looks     atomic.Uint64 // that have begun
	lastLook  uint64        // that has succeeded
	current   atomic.Pointer[state]
	journal   source.Journal
	cache     cache
	written   source.Bell
	saved     source.Signal
	calls     calls
	limits    limits
	holding   sync.Mutex
	held      map[*state]int
	stop      context.CancelFunc
	upkeeping sync.WaitGroup
}

// Open connects to the store at a URL, and brings its schema up to date. With create, it makes one that is not there.
func Open(ctx context.Context, url string, create bool) (*Store, error) {
	return open(ctx, url, create, defaultLimits)
}

func open(ctx context.Context, url string, create bool, limits limits) (*Store, error) {
	db, err := connect(url)
	if err != nil {
		return nil, err
	}
	s := &Store{db: db, looking: make(chan struct{}, 1), held: map[*state]int{}, limits: limits, cache: cache{limit: limits.cache}}
	s.current.Store(new(state))
	if err = db.migrate(ctx, create); err == nil {
		_, err = s.look(ctx)
	}
	if err != nil {
		db.close()
		return nil, err
	}
	db.isOpen = true
	ctx, s.stop = context.WithCancel(context.WithoutCancel(ctx))
	s.upkeeping.Go(func() { s.listen(ctx) })
	s.upkeeping.Go(func() { every(ctx, limits.kept/8, s.renewLease) })
	s.upkeeping.Go(func() { every(ctx, limits.kept/4, s.sweep) })
	return s, nil
}

// Close waits for the statements under way.
func (s *Store) Close() error {
	s.stop()
	s.upkeeping.Wait()
	s.db.close()
	return nil
}

// String is the URL without its secrets.
func (s *Store) String() string { return s.db.name }

// Snapshot implements source.Source. It always asks the database, since word of another server's write may be late.
func (s *Store) Snapshot(ctx context.Context) (source.Snapshot, error) {
	now, err := s.look(ctx)
	if err != nil {
		return nil, err
	}
	return s.hold(now), nil
}

// Changes implements source.Source.
func (s *Store) Changes(since, until source.Revision) ([]source.Change, bool) {
	return s.journal.Changes(since, until)
}

// Watch implements source.Source.
func (s *Store) Watch(after source.Revision) <-chan struct{} { return s.written.After(after) }

// Ping implements source.Source.
func (s *Store) Ping(ctx context.Context) error {
	_, err := s.look(ctx)
	return err
}
