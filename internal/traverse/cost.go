package traverse

import (
	"context"
	"sync/atomic"
)

// Cost counts the requests made on behalf of one context.
type Cost struct {
	peerRequests, storeRequests atomic.Int64
}

type costKey struct{}

// WithCost returns a context whose requests are counted apart from its parent's.
func WithCost(ctx context.Context) (context.Context, *Cost) {
	cost := new(Cost)
	return context.WithValue(ctx, costKey{}, cost), cost
}

// Stats returns the counts so far.
func (c *Cost) Stats() Stats {
	return Stats{PeerRequests: int(c.peerRequests.Load()), StoreRequests: int(c.storeRequests.Load())}
}

// CountRequests adds to the cost of a context, if it has one.
func CountRequests(ctx context.Context, stats Stats) {
	if cost, counted := ctx.Value(costKey{}).(*Cost); counted {
		cost.peerRequests.Add(int64(stats.PeerRequests))
		cost.storeRequests.Add(int64(stats.StoreRequests))
	}
}

// CountStoreRequest is called by a source for each request that reaches its
// data. An answer from a cache is no request.
func CountStoreRequest(ctx context.Context) { CountRequests(ctx, Stats{StoreRequests: 1}) }
