package graphdb

import (
	"context"
	"sync"
	"time"

	gocache "github.com/patrickmn/go-cache"
)

// entryOverhead is about what an entry takes besides its key and value.
const entryOverhead = 200

// key names a value. A value under the wider name will do as well.
type key struct{ name, wider string }

// cache adds to go-cache a bound on its size, and the merging of concurrent
// misses. When it is full, the oldest entries go. A nil cache keeps nothing.
type cache[V any] struct {
	lifetime time.Duration
	limit    int
	weigh    func(V) int

	mu      sync.Mutex
	entries *gocache.Cache // of *entry[V]
	byAge   []*entry[V]
	bytes   int
	flights map[string]*flight[V]
}

type entry[V any] struct {
	name  string
	value V
	bytes int
}

// flight is a fetch under way, which others can wait for.
type flight[V any] struct {
	done      chan struct{}
	values    map[string]V
	err       error
	abandoned bool // its caller left, which says nothing of the endpoint
}

func newCache[V any](lifetime time.Duration, limit int, weigh func(V) int) *cache[V] {
	if lifetime == Forever {
		lifetime = gocache.NoExpiration
	}
	// All entries live equally long, so evict does a janitor's work.
	return &cache[V]{lifetime: lifetime, limit: limit, weigh: weigh, entries: gocache.New(lifetime, 0), flights: map[string]*flight[V]{}}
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
	open := make([]int, len(keys))
	for i := range open {
		open[i] = i
	}
	if c == nil {
		return fetch(open)
	}
	values := make([]V, len(keys))
	for len(open) > 0 {
		own := &flight[V]{done: make(chan struct{})}
		missing, awaited := c.claim(keys, open, values, own)
		if len(missing) > 0 {
			fetched, err := fetch(missing)
			own.err, own.abandoned = err, err != nil && ctx.Err() != nil
			c.land(own, pick(keys, missing), fetched)
			if err != nil {
				return nil, err
			}
		}
		var err error
		if open, err = collect(ctx, keys, awaited, values); err != nil {
			return nil, err
		}
	}
	return values, nil
}

// claim fills in the values that are known. Every other key gets a flight to
// wait for; those that no one was fetching get own, and are missing.
func (c *cache[V]) claim(keys []key, open []int, values []V, own *flight[V]) (missing []int, awaited map[int]*flight[V]) {
	c.mu.Lock()
	defer c.mu.Unlock()
	awaited = map[int]*flight[V]{}
	for _, i := range open {
		known := c.entry(keys[i].name)
		if known == nil {
			known = c.entry(keys[i].wider)
		}
		if known != nil {
			values[i] = known.value
			continue
		}
		if c.flights[keys[i].name] == nil {
			c.flights[keys[i].name], missing = own, append(missing, i)
		}
		awaited[i] = c.flights[keys[i].name]
	}
	return missing, awaited
}

// collect waits for flights, and returns the indexes that need a new one.
func collect[V any](ctx context.Context, keys []key, awaited map[int]*flight[V], values []V) (open []int, err error) {
	for i, flight := range awaited {
		select {
		case <-flight.done:
		case <-ctx.Done():
			return nil, ctx.Err()
		}
		switch {
		case flight.abandoned:
			open = append(open, i)
		case flight.err != nil:
			return nil, flight.err
		default:
			values[i] = flight.values[keys[i].name]
		}
	}
	return open, nil
}

func (c *cache[V]) land(own *flight[V], keys []key, fetched []V) {
	c.mu.Lock()
	defer c.mu.Unlock()
	defer close(own.done)
	own.values = make(map[string]V, len(keys))
	for i, key := range keys {
		delete(c.flights, key.name)
		if own.err == nil {
			own.values[key.name] = fetched[i]
			c.keep(key.name, fetched[i])
		}
	}
	c.evict()
}

// put keeps a value that was not fetched for the cache.
func (c *cache[V]) put(name string, value V) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.keep(name, value)
	c.evict()
}

// peek returns the zero value for a name that is not known.
func (c *cache[V]) peek(name string) (value V) {
	if known := c.entry(name); known != nil {
		return known.value
	}
	return value
}

func (c *cache[V]) entry(name string) *entry[V] {
	stored, _ := c.entries.Get(name)
	known, _ := stored.(*entry[V])
	return known
}

func (c *cache[V]) keep(name string, value V) {
	added := &entry[V]{name: name, value: value, bytes: entryOverhead + len(name) + c.weigh(value)}
	if added.bytes <= c.limit {
		c.entries.Set(name, added, c.lifetime)
		c.byAge, c.bytes = append(c.byAge, added), c.bytes+added.bytes
	}
}

// evict drops what has expired, and then the oldest until the rest fits.
func (c *cache[V]) evict() {
	for len(c.byAge) > 0 {
		oldest := c.byAge[0]
		current := c.entry(oldest.name)
		if current == oldest && c.bytes <= c.limit {
			return
		}
		if current == oldest || current == nil {
			c.entries.Delete(oldest.name)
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
