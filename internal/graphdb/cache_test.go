package graphdb

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"testing"
	"testing/synctest"
	"time"
)

// counted is a cache of each name's length, which records what it fetches.
type counted struct {
	*cache[int]
	mu      sync.Mutex
	fetched []string
}

func newCounted(lifetime time.Duration, entries int) *counted {
	return &counted{cache: newCache(lifetime, entries*(entryOverhead+10), func(int) int { return 5 })}
}

// lengths takes a second for each fetch, and fails with the name "bad".
func (c *counted) lengths(ctx context.Context, names ...string) ([]int, error) {
	keys := make([]key, len(names))
	for i, name := range names {
		keys[i].name = name
	}
	return c.getAll(ctx, keys, func(missing []int) (lengths []int, err error) {
		c.mu.Lock()
		c.fetched = append(c.fetched, pick(names, missing)...)
		c.mu.Unlock()
		if !pause(ctx, time.Second) || slices.Contains(names, "bad") {
			return nil, errors.New("failed")
		}
		for _, name := range pick(names, missing) {
			lengths = append(lengths, len(name))
		}
		return lengths, nil
	})
}

func (c *counted) want(t *testing.T, names ...string) {
	t.Helper()
	lengths, err := c.lengths(t.Context(), names...)
	if err != nil || !slices.EqualFunc(lengths, names, func(n int, name string) bool { return n == len(name) }) {
		t.Errorf("lengths of %q = %v, %v", names, lengths, err)
	}
}

func (c *counted) wantFetched(t *testing.T, names ...string) {
	t.Helper()
	if slices.Sort(c.fetched); !slices.Equal(c.fetched, names) {
		t.Errorf("fetched %q, want %q", c.fetched, names)
	}
	c.fetched = nil
}

func TestCacheExpires(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		brief, lasting := newCounted(time.Minute, 10), newCounted(Forever, 10)
		for _, wait := range []time.Duration{30 * time.Second, 1000 * time.Hour, 0} {
			brief.want(t, "a", "bb")
			lasting.want(t, "a")
			time.Sleep(wait)
		}
		brief.wantFetched(t, "a", "a", "bb", "bb")
		lasting.wantFetched(t, "a")
		if len(brief.byAge) != 2 {
			t.Errorf("%d entries are held, expired ones too", len(brief.byAge))
		}
	})
}

func TestCacheIsBounded(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := newCounted(Forever, 10)
		for i := range 100 {
			c.want(t, fmt.Sprint(i))
		}
		if c.fetched = nil; len(c.entries) != 10 {
			t.Errorf("%d entries are held", len(c.entries))
		}
		c.want(t, "0", "90", "99")
		c.wantFetched(t, "0")
	})
}

func TestCacheForgetsErrors(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := newCounted(Forever, 10)
		var callers sync.WaitGroup
		for range 3 {
			callers.Go(func() {
				if _, err := c.lengths(t.Context(), "a", "bad"); err == nil {
					t.Error("a caller missed the error")
				}
			})
		}
		callers.Wait()
		c.want(t, "a")
		c.wantFetched(t, "a", "a", "bad")
	})
}

func TestCacheMergesOverlappingMisses(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := newCounted(Forever, 1) // what others wait for need not fit
		var callers sync.WaitGroup
		for range 10 {
			callers.Go(func() { c.want(t, "a", "bb") })
			callers.Go(func() { c.want(t, "ccc", "bb") })
		}
		callers.Wait()
		c.wantFetched(t, "a", "bb", "ccc")
	})
}

func TestCallerThatLeavesFailsNoOther(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := newCounted(Forever, 10)
		impatient, cancel := context.WithTimeout(t.Context(), time.Millisecond)
		defer cancel()
		go func() { _, _ = c.lengths(impatient, "a") }()
		synctest.Wait()
		c.want(t, "a")
		c.wantFetched(t, "a", "a")
	})
}
