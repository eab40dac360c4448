package page

import (
	"context"
	"sync"

	"pets/internal/walk"
)

// HeaderWatch carries a key that the caller has made up, by which it can ask whom that request waits for.
const HeaderWatch = "Pets-Watch"

// Watches are the requests under way that have such a key.
type Watches struct{ byKey sync.Map }

// WatchKey is a key, which holds only for the caller that gave it.
type WatchKey struct{ Caller, Key string }

// Begin watches the walks made under the context that it returns, until end is called.
func (w *Watches) Begin(ctx context.Context, key WatchKey) (_ context.Context, end func()) {
	if key.Key == "" {
		return ctx, func() {}
	}
	ctx, awaited := walk.WithAwaited(ctx)
	w.byKey.Store(key, awaited)
	return ctx, func() { w.byKey.CompareAndDelete(key, awaited) }
}

// Awaited names the servers that a request is waiting for, if it is under way.
func (w *Watches) Awaited(key WatchKey) []string {
	if awaited, isUnderWay := w.byKey.Load(key); isUnderWay {
		return awaited.(*walk.Awaited).Servers()
	}
	return []string{}
}
