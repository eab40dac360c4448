package walk

import (
	"context"
	"slices"
	"sync"
)

// Awaited counts the requests that some walks have open, by the server that each went to.
type Awaited struct {
	mu   sync.Mutex
	open map[string]int
}

type awaitedKey struct{}

// WithAwaited has the walks under a context say whom they wait for.
func WithAwaited(ctx context.Context) (context.Context, *Awaited) {
	awaited := &Awaited{open: map[string]int{}}
	return context.WithValue(ctx, awaitedKey{}, awaited), awaited
}

// Servers lists those that have yet to answer. They may themselves be waiting for others.
func (a *Awaited) Servers() []string {
	a.mu.Lock()
	defer a.mu.Unlock()
	servers := []string{}
	for server, requests := range a.open {
		if requests > 0 {
			servers = append(servers, server)
		}
	}
	slices.Sort(servers)
	return servers
}

// countAwaited names no one under a grant, of which a server's other partners are no part.
func (c *dispatcher) countAwaited(q *request, change int) {
	if awaited, isWatched := q.ctx.Value(awaitedKey{}).(*Awaited); isWatched && !c.job.IsGranted() {
		awaited.mu.Lock()
		defer awaited.mu.Unlock()
		awaited.open[q.line.Name] += change
	}
}
