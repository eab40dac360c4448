package postgres

import (
	"context"
	"testing"
	"time"
)

// OpenCramped returns a store in which small data has many batches, lists and pages.
func OpenCramped(t testing.TB, url string, kept time.Duration) *Store {
	t.Helper()
	store, err := open(t.Context(), url, true, limits{batch: 40, inline: 2, list: 3, page: 16, cache: 16 << 10, kept: kept})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { store.Close() })
	return store
}

// Collide leaves few hashes until the test ends. No store may be open at either time.
func Collide(t testing.TB) {
	hashMask = 7
	t.Cleanup(func() { hashMask = ^uint64(0) })
}

func (s *Store) Sweep(ctx context.Context) error      { return s.sweep(ctx) }
func (s *Store) RenewLease(ctx context.Context) error { return s.renewLease(ctx) }
