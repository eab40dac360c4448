package postgres

import (
	"sync"

	"pets/internal/source"
)

// entryBytes is what the cache takes for an entry, beside its contents.
const entryBytes = 96

// cache keeps rows for the states that have them, since a query asks about most nodes several times. When it is full, it starts again.
type cache struct {
	limit int

	mu     sync.RWMutex
	bytes  int
	latest source.Revision
	// Every node that has changed after floor has an entry. Earlier states make no use of the cache.
	floor source.Revision
	nodes map[int64]cachedNode
	lists map[listVersion][][]byte
}

// cachedNode holds from one state to the latest.
type cachedNode struct {
	from source.Revision
	rows packedRows // nil if they have not been read
}

// listVersion never changes, since a change to a list replaces its node's row.
type listVersion struct {
	list list
	row  int64
}

func (c *cache) empty() {
	c.bytes, c.floor, c.nodes, c.lists = 0, c.latest, map[int64]cachedNode{}, map[listVersion][][]byte{}
}

// advance comes before any use of the next state.
func (c *cache) advance(next source.Revision, changed *delta) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.latest, c.bytes = next, c.bytes+entryBytes*len(changed.nodes)
	if changed.touchesAll || c.bytes > c.limit {
		c.empty()
		return
	}
	for _, node := range changed.nodes {
		if old, isKnown := c.nodes[node]; isKnown {
			c.bytes -= entryBytes + len(old.rows)
		}
		c.nodes[node] = cachedNode{from: next}
	}
}

// hasRoom reports whether a state may add an entry.
func (c *cache) hasRoom(at source.Revision, bytes int) bool {
	if at < c.floor || bytes > c.limit/8 {
		return false
	}
	if c.bytes+entryBytes+bytes > c.limit {
		c.empty()
	}
	c.bytes += entryBytes + bytes
	return at >= c.floor
}

// getRows leaves nil for the nodes that it does not know. A nil cache knows none.
func (c *cache) getRows(at source.Revision, nodes []int64) []packedRows {
	found := make([]packedRows, len(nodes))
	if c == nil {
		return found
	}
	c.mu.RLock()
	defer c.mu.RUnlock()
	for i, node := range nodes {
		if known := c.nodes[node]; known.from <= at {
			found[i] = known.rows
		}
	}
	return found
}

func (c *cache) putRows(at source.Revision, read map[int64]packedRows) {
	if c == nil {
		return
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	for node, rows := range read {
		if known := c.nodes[node]; known.rows == nil && known.from <= at && c.hasRoom(at, len(rows)) {
			c.nodes[node] = cachedNode{max(known.from, c.floor), rows}
		}
	}
}

func (c *cache) getList(at source.Revision, version listVersion) [][]byte {
	c.mu.RLock()
	defer c.mu.RUnlock()
	if at < c.floor { // the database may have gone back since, and used the row's number again
		return nil
	}
	return c.lists[version]
}

func (c *cache) putList(at source.Revision, version listVersion, stretches [][]byte) {
	bytes := len(version.list)
	for _, stretch := range stretches {
		bytes += len(stretch)
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.hasRoom(at, bytes) {
		c.lists[version] = stretches
	}
}
