package web

import (
	"errors"
	"io"
	"net/http"
	"time"

	"pets/internal/api"
	"pets/internal/base/budget"
	"pets/internal/ingest"
	"pets/internal/ingest/format"
	"pets/internal/node"
	"pets/internal/node/audit"
	"pets/internal/node/backup"
	"pets/internal/query"
	"pets/internal/rdf"
	"pets/internal/rdf/turtle"
	"pets/internal/source"
)

// uploadPatience is how long an upload may stall.
const uploadPatience = 5 * time.Minute

// editing refuses a write where the source cannot take one.
func (d dataRoutes) editing(edit func(http.ResponseWriter, *http.Request, *node.Editor)) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		switch editor, err := d.node.Edit(r.Context(), callerOf(r)); {
		case errors.Is(err, node.ErrReadOnly):
			w.Header().Set("Allow", http.MethodGet)
			refuse(w, http.StatusMethodNotAllowed, "%v", err)
		case err != nil:
			d.answerWrite(w, r, nil, err, "", 0)
		default:
			defer editor.Close()
			edit(w, r, editor)
		}
	}
}

func (d dataRoutes) removeTriples(w http.ResponseWriter, r *http.Request, editor *node.Editor) {
	wanted, parameters, ok := readPattern(w, r, editor.Prefixes, "all")
	if !ok {
		return
	}
	if all, _ := query.ParseSwitch(parameters, "all"); wanted == (rdf.Triple{}) && !all {
		refuse(w, http.StatusBadRequest, "that would remove every triple: give s, p or o in the URL, or if you mean it, all=true")
		return
	}
	written, spared, err := editor.Remove(r.Context(), wanted)
	removed := api.Removed{Removed: written.Removed}
	if spared {
		removed.Warning = "any private triples stay: removing them needs a token with the right private"
	}
	d.answerWrite(w, r, removed, err, "removed", removed.Removed)
}

func (d dataRoutes) addTriples(w http.ResponseWriter, r *http.Request, editor *node.Editor) {
	options, into, err := uploadOptions(r)
	if err != nil {
		refuse(w, http.StatusBadRequest, "%v; the triples go in the body", err)
		return
	}
	body := newUpload(w, r, d.node.Config.Limits.UploadBytes)
	if loaded, warnings, err := editor.Upload(r.Context(), body, r.URL.Query().Get("name"), options, into); err != nil {
		d.refuseUpload(w, r, body, err)
	} else {
		d.answerWrite(w, r, api.LoadedBy(loaded, warnings), nil, "added", loaded.Added)
	}
}

func (d dataRoutes) refuseUpload(w http.ResponseWriter, r *http.Request, body *upload, err error) {
	switch {
	case errors.As(body.failure, new(*http.MaxBytesError)), errors.Is(err, ingest.ErrTooLarge):
		refuse(w, http.StatusRequestEntityTooLarge, "the upload is larger than %d bytes, so nothing was added", body.limit)
	case errors.Is(err, ingest.ErrSwells):
		refuse(w, http.StatusRequestEntityTooLarge, "%v", ingest.ErrSwells)
	case budget.IsShort(r.Context()):
		refuse(w, http.StatusServiceUnavailable, "nothing was added, since %v", ingest.ErrNoMemory)
	case body.failure != nil:
		refuse(w, http.StatusBadRequest, "the upload broke off, so nothing was added: %v", body.failure)
	case errors.As(err, new(*ingest.Mistake)) && !errors.Is(err, node.ErrOnlyCaptures):
		writeJSON(w, http.StatusBadRequest, refusalOfUpload(err))
	default:
		d.answerWrite(w, r, nil, err, "", 0)
	}
}

func (d dataRoutes) answerWrite(w http.ResponseWriter, r *http.Request, answer any, err error, verb string, count int) {
	caller, status := callerInLogs(r), http.StatusInternalServerError
	switch {
	case err == nil:
		audit.Of(r.Context()).Triples = count
		d.node.Logger.Info("write", "caller", caller, verb, count)
		writeJSON(w, http.StatusOK, answer)
		return
	case errors.Is(err, node.ErrMayNotWithdraw), errors.Is(err, node.ErrMayNotRemove), errors.Is(err, node.ErrOnlyCaptures), errors.Is(err, backup.ErrMayNotRestore):
		status = http.StatusForbidden
	case errors.Is(err, source.ErrNoFeed):
		status = http.StatusNotFound
	case errors.As(err, new(*source.CutError)):
		status = http.StatusConflict
	case errors.Is(err, source.ErrFull):
		status = http.StatusInsufficientStorage
	case errors.Is(err, source.ErrAway):
		status = http.StatusServiceUnavailable
	}
	if status >= http.StatusInternalServerError {
		d.node.Logger.Error("a write failed", "caller", caller, "error", err)
	}
	refuse(w, status, "%v", err)
}

func uploadOptions(r *http.Request) (options ingest.Options, into ingest.Into, err error) {
	parameters, err := strictParameters(r, []string{"base", "encoding", "map", "name", "sheet", "feed", "replace", "force", "every", "several"}, "sheet")
	if err == nil {
		into, err = feedOptions(parameters)
	}
	options = ingest.Options{Base: parameters.Get("base"), Sheets: parameters["sheet"]}
	if err == nil && parameters.Has("encoding") {
		options.CodePage, err = format.CodePage(parameters.Get("encoding"))
	}
	if err == nil && parameters.Has("map") {
		err = options.Columns.Set(parameters.Get("map"))
	}
	if options.Base != "" && !turtle.IsAbsolute(options.Base) {
		err = errors.New("base must be a full IRI")
	}
	return options, into, err
}

func refusalOfUpload(mistake error) (refusal api.Refusal) {
	refusal.Error.Message = mistake.Error()
	if inTurtle, ok := errors.AsType[*turtle.Error](mistake); ok {
		refusal.Error.Message, refusal.Error.Line, refusal.Error.Column = inTurtle.Message, inTurtle.Line, inTurtle.Column
	} else if onLine, ok := errors.AsType[*format.LineError](mistake); ok {
		refusal.Error.Message, refusal.Error.Line = onLine.Message, onLine.Line
	}
	return refusal
}

// upload is a body that may take any time, as long as it keeps coming.
type upload struct {
	body       io.Reader
	connection *http.ResponseController
	limit      int64
	failure    error
}

func newUpload(w http.ResponseWriter, r *http.Request, limit int64) *upload {
	return &upload{body: http.MaxBytesReader(w, r.Body, limit), connection: http.NewResponseController(w), limit: limit}
}

func (u *upload) Read(buffer []byte) (int, error) {
	if u.failure != nil { // a look ahead may have met it, and a body that was cut says so only once
		return 0, u.failure
	}
	// Only a connection that has no deadlines fails to set them.
	_ = u.connection.SetReadDeadline(time.Now().Add(uploadPatience))
	n, err := u.body.Read(buffer)
	_ = u.connection.SetReadDeadline(time.Time{})
	if !errors.Is(err, io.EOF) {
		u.failure = err
	}
	return n, err
}
