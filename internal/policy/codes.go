package policy

import (
	"context"
	"time"

	"pets/internal/source"
)

// indexPause is how long a search may be left to index what was written, or merged, by itself.
const indexPause = 5 * time.Second

// KeepCodesIndexed is for a server that lasts. It spares a recall by lot number the making of the index.
func (g *Guard) KeepCodesIndexed() {
	g.indexing.Store(true)
	g.followers.Go(g.keepCodesIndexed)
}

func (g *Guard) keepCodesIndexed(ctx context.Context) {
	for ctx.Err() == nil {
		var written <-chan struct{}
		_ = source.Read(ctx, g.config.Data, func(now source.Snapshot) error { // a search meets the failure too
			written = g.config.Data.Watch(now.Revision())
			return source.IndexCodes(ctx, now)
		})
		g.indexing.Store(false)
		select {
		case <-written:
		case <-ctx.Done():
		}
		select {
		case <-time.After(indexPause):
		case <-ctx.Done():
		}
	}
}
