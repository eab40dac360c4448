package budget

import (
	"context"
	"sync/atomic"
	"time"
)

// Stats is what a query cost the whole network.
type Stats struct {
	PeerRequests  int
	StoreRequests int
	Elapsed       time.Duration
}

// Cost counts the requests made on behalf of one context.
type Cost struct {
	peerRequests, storeRequests atomic.Int64 // anywhere
	ownStoreRequests            atomic.Int64
	concealed                   atomic.Bool
}

type costKey struct{}

// WithCost returns a context whose requests are counted apart from its parent's.
func WithCost(ctx context.Context) (context.Context, *Cost) {
	cost := new(Cost)
	return context.WithValue(ctx, costKey{}, cost), cost
}

func costOf(ctx context.Context) *Cost {
	if cost, counted := ctx.Value(costKey{}).(*Cost); counted {
		return cost
	}
	return new(Cost)
}

// Stats returns the counts so far.
func (c *Cost) Stats() Stats {
	stats := Stats{PeerRequests: int(c.peerRequests.Load()), StoreRequests: int(c.storeRequests.Load())}
	if !c.concealed.Load() {
		stats.StoreRequests += int(c.ownStoreRequests.Load())
	}
	return stats
}

// CountRequests adds requests to peers, and what their answers cost them.
func CountRequests(ctx context.Context, stats Stats) {
	cost := costOf(ctx)
	cost.peerRequests.Add(int64(stats.PeerRequests))
	cost.storeRequests.Add(int64(stats.StoreRequests))
}

// CountStoreRequest is called by a source for each request that reaches its
// data. An answer from a cache is no request.
func CountStoreRequest(ctx context.Context) { costOf(ctx).ownStoreRequests.Add(1) }

// ConcealStoreRequests leaves this server's store requests out of the count,
// which would tell a private name from one that is not in the data.
func ConcealStoreRequests(ctx context.Context) { costOf(ctx).concealed.Store(true) }
