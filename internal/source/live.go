package source

import (
	"context"
	"sync/atomic"

	"pets/internal/rdf"
)

// Live is a Source that is replaced whole, each time by one that never changes.
type Live struct{ now atomic.Pointer[edition] }

type edition struct {
	Source
	version uint64
}

// NewLive begins with some data.
func NewLive(data Source) *Live {
	live := new(Live)
	live.now.Store(&edition{data, 1})
	return live
}

// Replace is for one goroutine at a time. Whoever has pinned the old data keeps it.
func (l *Live) Replace(data Source) { l.now.Store(&edition{data, l.now.Load().version + 1}) }

// Pinned returns what a Live source holds just now, and any other as it is.
func Pinned(data Source) Source {
	if live, ok := data.(*Live); ok {
		return live.now.Load().Source
	}
	return data
}

// Changes implements Source.
func (l *Live) Changes(since uint64) Changes {
	version := l.now.Load().version
	return Changes{Version: version, Listed: since == version}
}

// Match implements Source.
func (l *Live) Match(ctx context.Context, pattern rdf.Triple, limit int) ([]rdf.Triple, error) {
	return Pinned(l).Match(ctx, pattern, limit)
}

// Names implements Source.
func (l *Live) Names(ctx context.Context, search Search) ([]rdf.Term, error) {
	return Pinned(l).Names(ctx, search)
}

// NewReader implements Source.
func (l *Live) NewReader() Reader { return Pinned(l).NewReader() }

// Prefixes implements Source.
func (l *Live) Prefixes(ctx context.Context) (rdf.Prefixes, error) { return Pinned(l).Prefixes(ctx) }

// EachName implements Source.
func (l *Live) EachName(ctx context.Context, each func(rdf.Term) error) error {
	return Pinned(l).EachName(ctx, each)
}

// Ping implements Source.
func (l *Live) Ping(ctx context.Context) error { return Pinned(l).Ping(ctx) }
