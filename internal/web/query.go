package web

import (
	"cmp"
	"io"
	"net/http"
	"net/url"
	"strconv"

	"pets/internal/api"
	"pets/internal/base/flush"
	"pets/internal/node"
	"pets/internal/node/audit"
	"pets/internal/query"
	"pets/internal/query/render"
	"pets/internal/walk/result"
)

// queryRoutes answer queries and reports.
type queryRoutes struct {
	node    *node.Node
	metrics *metrics
}

// maxNoteBytes keeps the trailers within what Go's HTTP client will read.
const maxNoteBytes = 2048

func (q queryRoutes) answerQuery(w http.ResponseWriter, r *http.Request) {
	parameters, err := url.ParseQuery(r.URL.RawQuery)
	if err != nil {
		refuse(w, http.StatusBadRequest, "the URL's parameters are not percent-encoded: %v", err)
		return
	}
	text := parameters.Get("q")
	if r.Method == http.MethodPost {
		body, ok := readBody(w, r, q.node.Config.Limits.QueryBytes)
		if !ok {
			return
		}
		text = cmp.Or(body, text)
	}
	options, err := queryOptions(r, parameters)
	if err != nil {
		refuse(w, http.StatusBadRequest, "%v", err)
		return
	}
	if !checkQuerySize(w, text, q.node.Config.Limits) {
		return
	}
	prepared, err := prepare(r, text)
	if err != nil {
		refuseQuery(w, err)
		return
	}

	header := w.Header()
	header.Set("Content-Type", options.Format.ContentType())
	header.Set("Cache-Control", "no-store")
	header.Set("X-Accel-Buffering", "no") // else nginx holds the stream back
	header.Set("Pets-Query", options.ID.String())
	header.Set("Trailer", api.TrailerComplete+", "+api.TrailerNote)
	if options.InTime {
		header.Set(api.HeaderInTime, "true")
	}
	out := flush.NewWriter(w)
	defer out.Close()
	outcome := q.run(r, prepared, options, out)
	out.Close()
	setTrailers(w, outcome)
}

func prepare(r *http.Request, text string) (*query.Query, error) {
	audit.Of(r.Context()).Text = text
	return sessionOf(r).Prepare(r.Context(), text)
}

func checkQuerySize(w http.ResponseWriter, text string, limits node.Limits) bool {
	fits := int64(len(text)) <= limits.QueryBytes
	if !fits {
		refuse(w, http.StatusRequestEntityTooLarge, "the query is larger than %d bytes", limits.QueryBytes)
	}
	return fits
}

// walkOptions reads the parameters that queries and reports share.
func walkOptions(r *http.Request, parameters url.Values) (options query.Options, err error) {
	options = sessionOf(r).Options()
	if ttl := parameters.Get("ttl"); ttl != "" {
		options.TTL, err = query.ParseTTL(ttl)
	}
	if reach := parameters.Get("reach"); reach != "" && err == nil {
		options.Everywhere, err = query.ParseReach(reach)
	}
	return options, err
}

func queryOptions(r *http.Request, parameters url.Values) (options query.Options, err error) {
	if options, err = walkOptions(r, parameters); err != nil {
		return options, err
	}
	if name := parameters.Get("format"); name == "" {
		options.Format = render.Negotiate(r.Header.Get("Accept"))
	} else if options.Format, err = render.ParseFormat(name); err != nil {
		return options, err
	}
	if options.Prune, err = query.ParseSwitch(parameters, "prune"); err != nil {
		return options, err
	}
	options.InTime, err = query.ParseSwitch(parameters, "in-time")
	return options, err
}

func (q queryRoutes) run(r *http.Request, prepared *query.Query, options query.Options, out io.Writer) query.Outcome {
	outcome, err := prepared.Run(r.Context(), options, out)
	q.record(r, options, outcome, err)
	return outcome
}

// record counts and logs a query or a report. The error is that of writing its answer.
func (q queryRoutes) record(r *http.Request, options query.Options, outcome query.Outcome, err error) {
	q.metrics.countQuery(outcome)
	entry := audit.Of(r.Context())
	entry.Query, entry.Edges, entry.Matches = options.ID, outcome.Edges, outcome.Matches
	entry.Incomplete, entry.Denied = !outcome.Complete(), outcome.Problems[result.ProblemDenied] > 0
	q.node.Logger.Info("query", "query", options.ID, "caller", callerInLogs(r),
		"complete", outcome.Complete(), "delivered", err == nil, "elapsed", outcome.Stats.Elapsed,
		"peer_requests", outcome.Stats.PeerRequests, "store_requests", outcome.Stats.StoreRequests)
}

func setTrailers(w http.ResponseWriter, outcome query.Outcome) {
	w.Header().Set(api.TrailerComplete, strconv.FormatBool(outcome.Complete()))
	room := maxNoteBytes
	for _, note := range outcome.Notes() {
		note = url.PathEscape(note)
		if room -= len(note); room >= 0 {
			w.Header().Add(api.TrailerNote, note)
		}
	}
}
