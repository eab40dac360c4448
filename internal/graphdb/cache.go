package graphdb

import (
	"context"
	"sync"
	"time"
)

// entryOverhead is about what an entry takes besides its key and value.
const entryOverhead = 200

// key names a value. A value under the wider name will do as well.
type key struct{ name, wider string }

// cache keeps values for a time, and merges concurrent misses. When it is full,
// the oldest entries go. A nil cache keeps nothing.
type cache[V any] struct {
	lifetime time.Duration
	limit    int
	weigh    func(V) int

	mu      sync.Mutex
	entries map[string]*entry[V]
	byAge   []*entry[V] // those that have their values
	bytes   int
}

type entry[V any] struct {
	name   string
	flight *flight // set until the value has come
	value  V
	bytes  int
	kept   time.Time
}

// flight is a fetch under way, which others can wait for.
type flight struct {
	done      chan struct{}
	err       error
	abandoned bool // its caller left, which says nothing of the endpoint
}

func newCache[V any](lifetime time.Duration, limit int, weigh func(V) int) *cache[V] {
	return &cache[V]{lifetime: lifetime, limit: limit, weigh: weigh, entries: map[string]*entry[V]{}}
}

// emptied returns a new cache like c. Fetches under way land in the old one.
func (c *cache[V]) emptied() *cache[V] {
	if c == nil {
		return nil
	}
	return newCache(c.lifetime, c.limit, c.weigh)
}

func (c *cache[V]) get(ctx context.Context, name string, fetch func() (V, error)) (value V, err error) {
	values, err := c.getAll(ctx, []key{{name: name}}, func([]int) ([]V, error) {
		value, err := fetch()
		return []V{value}, err
	})
	if err != nil {
		return value, err
	}
	return values[0], nil
}

// getAll returns a value for each key. It calls fetch with the indexes of the
// keys that are neither known nor being fetched, for their values in that order.
func (c *cache[V]) getAll(ctx context.Context, keys []key, fetch func(missing []int) ([]V, error)) ([]V, error) {
	if c == nil {
		all := make([]int, len(keys))
		for i := range all {
			all[i] = i
		}
		return fetch(all)
	}
	own := &flight{done: make(chan struct{})}
	entries, missing, awaited := c.claim(keys, own)
	if len(missing) > 0 {
		fetched, err := fetch(missing)
		own.err, own.abandoned = err, err != nil && ctx.Err() != nil
		if c.land(own, pick(entries, missing), fetched); err != nil {
			return nil, err
		}
	}
	for other := range awaited {
		select {
		case <-other.done:
		case <-ctx.Done():
			return nil, ctx.Err()
		}
		if other.abandoned {
			return c.getAll(ctx, keys, fetch)
		} else if other.err != nil {
			return nil, other.err
		}
	}
	values := make([]V, len(keys))
	for i, e := range entries {
		values[i] = e.value
	}
	return values, nil
}

// claim returns an entry for each key. The missing are new, and wait for own.
func (c *cache[V]) claim(keys []key, own *flight) (entries []*entry[V], missing []int, awaited map[*flight]bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.evict()
	entries, awaited = make([]*entry[V], len(keys)), map[*flight]bool{}
	for i, key := range keys {
		switch exact, wider := c.entries[key.name], c.entries[key.wider]; {
		case exact != nil && exact.flight == nil:
			entries[i] = exact
		case wider != nil && wider.flight == nil:
			entries[i] = wider
		case exact != nil:
			entries[i], awaited[exact.flight] = exact, true
		default:
			entries[i], missing = &entry[V]{name: key.name, flight: own}, append(missing, i)
			c.entries[key.name] = entries[i]
		}
	}
	return entries, missing, awaited
}

func (c *cache[V]) land(own *flight, entries []*entry[V], fetched []V) {
	c.mu.Lock()
	defer c.mu.Unlock()
	defer close(own.done)
	for i, e := range entries {
		if delete(c.entries, e.name); own.err == nil {
			e.value, e.flight = fetched[i], nil
			c.keep(e)
		}
	}
}

// put keeps a value that was not fetched for the cache.
func (c *cache[V]) put(name string, value V) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.keep(&entry[V]{name: name, value: value})
}

// peek returns the zero value for a name that is not known.
func (c *cache[V]) peek(name string) (value V) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.evict(); c.entries[name] != nil {
		return c.entries[name].value
	}
	return value
}

func (c *cache[V]) keep(e *entry[V]) {
	if e.bytes, e.kept = entryOverhead+len(e.name)+c.weigh(e.value), time.Now(); e.bytes <= c.limit {
		c.entries[e.name], c.byAge, c.bytes = e, append(c.byAge, e), c.bytes+e.bytes
		c.evict()
	}
}

// evict drops the oldest entries for as long as they have expired, or the rest does not fit.
func (c *cache[V]) evict() {
	for len(c.byAge) > 0 && (c.bytes > c.limit || time.Since(c.byAge[0].kept) > c.lifetime) {
		oldest := c.byAge[0]
		if c.entries[oldest.name] == oldest { // else put has replaced it
			delete(c.entries, oldest.name)
		}
		c.byAge[0] = nil
		c.byAge, c.bytes = c.byAge[1:], c.bytes-oldest.bytes
	}
}

func pick[T any](items []T, indexes []int) []T {
	picked := make([]T, len(indexes))
	for i, index := range indexes {
		picked[i] = items[index]
	}
	return picked
}
