package walk

import (
	"context"
	"slices"
	"strings"
	"sync"
	"time"

	"pets/internal/rdf"
	"pets/internal/walk/refs"
	"pets/internal/walk/view"
)

// Walker walks one caller's view, for one request. It is safe for concurrent use.
type Walker struct {
	*view.CallerView
	engine *Engine

	mu         sync.Mutex
	dismissals []func()
}

// Over returns the walker of a view.
func (e *Engine) Over(shown *view.CallerView) *Walker { return &Walker{CallerView: shown, engine: e} }

// Name returns the server's name.
func (w *Walker) Name() string { return w.engine.config.Name }

// Limits returns the limits in force.
func (w *Walker) Limits() Limits { return w.engine.config.Limits }

type queryEndKey struct{}

// Begin gives a query its budget of time and memory, which end gives back.
// Within another such context, it draws on the same budget.
func (w *Walker) Begin(ctx context.Context) (_ context.Context, end func()) {
	ctx, closeAccount := w.engine.config.Memory.Open(ctx)
	ctx, cancel := context.WithTimeout(ctx, w.Limits().Timeout)
	if queryEnd(ctx).IsZero() {
		deadline, _ := ctx.Deadline()
		ctx = context.WithValue(ctx, queryEndKey{}, deadline)
	}
	return ctx, func() {
		cancel()
		closeAccount()
	}
}

// queryEnd is the deadline of a whole query, of which one walk may have only a share.
func queryEnd(ctx context.Context) time.Time {
	end, _ := ctx.Value(queryEndKey{}).(time.Time)
	return end
}

// Finish tells the servers that took part in the request's walks that no more will come.
// Until then they keep the state of their data that the first walk read.
func (w *Walker) Finish() {
	for _, dismiss := range w.dismissals {
		dismiss()
	}
	w.dismissals = nil
}

func (w *Walker) dismissLater(r *run) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.dismissals = slices.Concat(w.dismissals, r.dispatcher.dismissals())
}

// Local spells a term of a result as this server's data does.
func (w *Walker) Local(term rdf.Term) rdf.Term {
	if label, own := strings.CutPrefix(string(term), w.engine.blankScope); own {
		return rdf.Blank(label)
	}
	return term
}

func (w *Walker) newTerms(trade view.Trade) *refs.Terms {
	return refs.NewTerms(within(w.CallerView, scopeOf(trade)).Data.NewReader(), w.engine.blankScope)
}
