package web

import (
	"context"
	"errors"
	"io"
	"net/http"
	"os"
	"strings"

	"github.com/go-chi/chi/v5"
	"golang.org/x/sync/semaphore"

	"pets/internal/base/budget"
	"pets/internal/node"
	"pets/internal/policy/access"
	"pets/internal/query/render"
	"pets/internal/rdf"
	"pets/internal/walk/result"
	"pets/internal/web/page"
)

// A result is held in memory while it is converted, so size and number are both bounded.
const (
	maxConvertBytes = 128 << 20
	maxConversions  = 4
)

const maxLabelsBytes = 4 << 20

// routeHints adds what the page asks for.
func routeHints(querying chi.Router, n *node.Node) {
	limits := n.Config.Limits
	querying.Get("/api/overview", answerHint(func(ctx context.Context, hints page.Hints, r *http.Request) (any, error) {
		hints.MayAnswer = func(ctx context.Context, text string) bool { return mayAnswer(ctx, n, callerOf(r), text) }
		hints.Labels = sessionOf(r).Labels
		return hints.Overview(ctx, r.FormValue("examples") != "false")
	}))
	querying.Post("/api/labels", answerLabels)
	querying.Get("/api/names", answerHint(func(ctx context.Context, hints page.Hints, r *http.Request) (any, error) {
		names, err := hints.Names(ctx, r.FormValue("q"), r.FormValue("predicates") == "true")
		return map[string]any{"names": names}, err
	}))
	querying.With(atMost(maxConversions)).Post("/api/convert", func(w http.ResponseWriter, r *http.Request) { convert(w, r, limits) })
}

// answerHint serves what is drawn from the data that the caller may see.
func answerHint(draw func(context.Context, page.Hints, *http.Request) (any, error)) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		ctx, cancel := limited(r)
		defer cancel()
		var answer any
		walker := sessionOf(r).Walker
		prefixes, err := walker.Prefixes(ctx)
		if err == nil {
			answer, err = draw(ctx, page.Hints{Server: walker.Name(), Catalog: walker.Catalog(), Prefixes: prefixes}, r)
		}
		if err != nil {
			refuse(w, http.StatusServiceUnavailable, "%v", err)
			return
		}
		w.Header().Set("Cache-Control", "no-store")
		writeJSON(w, http.StatusOK, answer)
	}
}

// mayAnswer gives a query that was cut for any other cause than a refusal the benefit of the doubt.
func mayAnswer(ctx context.Context, n *node.Node, caller access.Caller, text string) bool {
	if ctx.Err() != nil {
		return true
	}
	session, err := n.Open(ctx, caller) // a query remembers who refused it, so each trial is one of its own
	if err != nil {
		return false
	}
	defer session.Close()
	prepared, err := session.Prepare(ctx, text)
	if err != nil {
		return ctx.Err() != nil
	}
	options := session.Options()
	options.Format = render.Nodes
	outcome, _ := prepared.Run(ctx, options, io.Discard)
	return outcome.Problems[result.ProblemDenied] == 0 && (outcome.Matches > 0 || !outcome.Complete())
}

// answerLabels takes a node on each line.
func answerLabels(w http.ResponseWriter, r *http.Request) {
	body, ok := readBody(w, r, maxLabelsBytes)
	if !ok {
		return
	}
	var nodes []rdf.Term
	for line := range strings.FieldsFuncSeq(body, func(c rune) bool { return c == '\n' || c == '\r' }) {
		term, err := rdf.ParseTerm(line)
		if err != nil || !term.IsIRI() {
			refuse(w, http.StatusBadRequest, "each line must be an IRI in <…>, and %.80q is not", line)
			return
		}
		nodes = append(nodes, term)
	}
	writeJSON(w, http.StatusOK, map[string]any{"labels": sessionOf(r).Labels(r.Context(), nodes, r.URL.Query().Get("along"))})
}

// watchRoutes let a caller ask whom one of its own requests is waiting for.
type watchRoutes struct{ page.Watches }

func watchKeyOf(r *http.Request) page.WatchKey {
	return page.WatchKey{Caller: callerOf(r).Name, Key: r.Header.Get(page.HeaderWatch)}
}

func (ws *watchRoutes) watch(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		ctx, end := ws.Begin(r.Context(), watchKeyOf(r))
		defer end()
		next.ServeHTTP(w, r.WithContext(ctx))
	})
}

func (ws *watchRoutes) listAwaited(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Cache-Control", "no-store")
	writeJSON(w, http.StatusOK, map[string]any{"servers": ws.Awaited(watchKeyOf(r))})
}

func atMost(requests int64) func(http.Handler) http.Handler {
	slots := semaphore.NewWeighted(requests)
	return func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			if !slots.TryAcquire(1) {
				refuse(w, http.StatusServiceUnavailable, "the server is at its limit of %d such requests at once", requests)
				return
			}
			defer slots.Release(1)
			next.ServeHTTP(w, r)
		})
	}
}

// convert writes an ndjson result in another format, so that every view and
// download of the page shows the same walk.
func convert(w http.ResponseWriter, r *http.Request, limits node.Limits) {
	format, err := render.ParseFormat(r.URL.Query().Get("format"))
	if err != nil {
		refuse(w, http.StatusBadRequest, "%v", err)
		return
	}
	limit := min(maxConvertBytes, limits.UploadBytes)
	document, err := render.ReadNDJSON(http.MaxBytesReader(w, r.Body, limit))
	switch _, tooLarge := errors.AsType[*http.MaxBytesError](err); {
	case tooLarge:
		refuse(w, http.StatusRequestEntityTooLarge, "the result is larger than %d bytes; ask /api/query for it in this format", limit)
	case errors.Is(err, budget.ErrMemory), errors.Is(err, os.ErrDeadlineExceeded):
		refuseBody(w, err)
	case err != nil:
		refuse(w, http.StatusBadRequest, "the body is not an ndjson result: %v", err)
	default:
		w.Header().Set("Content-Type", format.ContentType())
		_ = document.Replay(render.New(format, w, document.Header)) // it fails only if the caller has left
	}
}
