package web

import (
	"bytes"
	"cmp"
	"encoding/json"
	"io"
	"mime"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/go-chi/chi/v5"
	"github.com/google/uuid"

	"pets/internal/api"
	"pets/internal/node"
	"pets/internal/node/audit"
)

// The capture interface of EPCIS 2.0.
const (
	routeCapture = "/capture"
	routeEvents  = "/events"

	headerBehaviour   = "GS1-Capture-Error-Behaviour"
	rollback, proceed = "rollback", "proceed"
	// maxEventBytes bounds the one event of routeEvents, which is held to be sent back.
	maxEventBytes = 4 << 20
)

// problem is RFC 7807's, with GS1's types.
type problem struct {
	Type   string `json:"type"`
	Title  string `json:"title"`
	Status int    `json:"status"`
	Detail string `json:"detail,omitempty"`
}

var exceptions = map[int]string{
	http.StatusBadRequest: "Validation", http.StatusUnauthorized: "Security", http.StatusForbidden: "Security", http.StatusNotFound: "NoSuchName",
	http.StatusRequestEntityTooLarge: "CaptureLimitExceeded",
}

func problemOf(status int, detail string) problem {
	return problem{"epcisException:" + cmp.Or(exceptions[status], "Implementation") + "Exception", http.StatusText(status), status, detail}
}

// asEPCIS gives every answer GS1's headers, and turns each refusal into problem details.
func asEPCIS(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("GS1-EPCIS-Version", "2.0.0")
		w.Header().Set("GS1-CBV-Version", "2.0.0")
		held := &refusalHolder{ResponseWriter: w}
		if next.ServeHTTP(held, r); held.status == 0 {
			return
		}
		var refusal api.Refusal
		_ = json.Unmarshal(held.body.Bytes(), &refusal) // it is our own
		if refusal.Error.Line > 0 {
			refusal.Error.Message = "line " + strconv.Itoa(refusal.Error.Line) + ": " + refusal.Error.Message
		}
		if held.status == http.StatusInsufficientStorage {
			held.status = http.StatusInternalServerError // GS1 has no other
		}
		w.Header().Set("Content-Type", "application/problem+json")
		w.WriteHeader(held.status)
		_ = json.NewEncoder(w).Encode(problemOf(held.status, refusal.Error.Message)) // it fails only if the caller has left
	})
}

type refusalHolder struct {
	http.ResponseWriter
	status int
	body   bytes.Buffer
}

func (h *refusalHolder) Unwrap() http.ResponseWriter { return h.ResponseWriter }

func (h *refusalHolder) WriteHeader(status int) {
	if status >= http.StatusBadRequest {
		h.status = status
	} else {
		h.ResponseWriter.WriteHeader(status)
	}
}

func (h *refusalHolder) Write(data []byte) (int, error) {
	if h.status != 0 {
		return h.body.Write(data)
	}
	return h.ResponseWriter.Write(data)
}

func (d dataRoutes) describeCapture(w http.ResponseWriter, _ *http.Request) {
	w.Header().Set("Allow", "OPTIONS, POST")
	w.Header().Set(headerBehaviour, "all")
	w.Header().Set("GS1-EPCIS-Capture-File-Size-Limit", strconv.FormatInt(d.node.Config.Limits.UploadBytes, 10))
	w.WriteHeader(http.StatusNoContent)
}

// takesEvents refuses a body that says it is neither JSON nor XML.
func takesEvents(w http.ResponseWriter, r *http.Request) bool {
	kind, _, _ := mime.ParseMediaType(r.Header.Get("Content-Type"))
	fits := kind == "" || strings.HasSuffix(kind, "json") || strings.HasSuffix(kind, "xml")
	if !fits {
		refuse(w, http.StatusUnsupportedMediaType, "events are sent as application/ld+json, application/json or application/xml, not %.60s", kind)
	}
	return fits
}

// capture answers when the events are on disk, so its job is never still running.
func (d dataRoutes) capture(w http.ResponseWriter, r *http.Request, editor *node.Editor) {
	behaviour := cmp.Or(r.Header.Get(headerBehaviour), rollback)
	if behaviour != rollback && behaviour != proceed {
		refuse(w, http.StatusBadRequest, "%s is %s or %s, not %.20q", headerBehaviour, rollback, proceed, behaviour)
		return
	}
	if !takesEvents(w, r) {
		return
	}
	limit := d.node.Config.Limits.UploadBytes
	body := newUpload(w, r, limit)
	job, err := editor.Capture(r.Context(), body, behaviour == proceed)
	if err != nil {
		w.Header().Set("GS1-EPCIS-Capture-File-Size-Limit", strconv.FormatInt(limit, 10))
		d.refuseUpload(w, r, body, err)
		return
	}
	audit.Of(r.Context()).Triples = job.Added
	w.Header().Set("Location", routeCapture+"/"+job.ID.String())
	writeJob(w, http.StatusAccepted, job)
}

func (d dataRoutes) showJob(w http.ResponseWriter, r *http.Request) {
	id, _ := uuid.Parse(chi.URLParam(r, "id")) // no job has the ID of a failure
	if job := d.node.Jobs.Find(callerOf(r).Name, id); job != nil {
		writeJob(w, http.StatusOK, job)
	} else {
		refuse(w, http.StatusNotFound, "this caller has no such job among the latest since the server started")
	}
}

func writeJob(w http.ResponseWriter, status int, job *node.Job) {
	behaviour, problems := map[bool]string{false: rollback, true: proceed}[job.Proceeds], []problem{}
	for _, fault := range job.Faults {
		problems = append(problems, problemOf(http.StatusBadRequest, fault))
	}
	w.Header().Set(headerBehaviour, behaviour)
	writeJSON(w, status, struct {
		ID        uuid.UUID `json:"captureID"`
		Created   time.Time `json:"createdAt"`
		Finished  time.Time `json:"finishedAt"`
		Running   bool      `json:"running"`
		Success   bool      `json:"success"`
		Behaviour string    `json:"captureErrorBehaviour"`
		Errors    []problem `json:"errors"`
	}{job.ID, job.Created, job.Finished, false, len(problems) == 0, behaviour, problems})
}

func (d dataRoutes) captureEvent(w http.ResponseWriter, r *http.Request, editor *node.Editor) {
	if !takesEvents(w, r) {
		return
	}
	body := newUpload(w, r, min(d.node.Config.Limits.UploadBytes, maxEventBytes))
	text, err := io.ReadAll(body)
	if err != nil {
		d.refuseUpload(w, r, body, err)
		return
	}
	event, added, err := editor.CaptureEvent(r.Context(), bytes.NewReader(text))
	if err != nil {
		d.refuseUpload(w, r, body, err)
		return
	}
	audit.Of(r.Context()).Triples = added
	w.Header().Set("Location", routeEvents+"/"+url.PathEscape(event.Value()))
	if json.Valid(text) {
		writeJSON(w, http.StatusCreated, json.RawMessage(text))
	} else {
		w.WriteHeader(http.StatusCreated)
	}
}
