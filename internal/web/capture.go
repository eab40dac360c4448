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

	"github.com/go-chi/chi/v5"

	"pets/internal/node"
	"pets/internal/node/audit"
)

// The capture interface of EPCIS 2.0.
const (
	routeCapture = "/capture"
	routeEvents  = "/events"

	headerBehaviour   = "GS1-Capture-Error-Behaviour"
	headerSizeLimit   = "GS1-EPCIS-Capture-File-Size-Limit"
	versionOfEPCIS    = "2.0"
	rollback, proceed = "rollback", "proceed"
	// maxEventBytes bounds the one event of routeEvents, which is held to be sent back.
	maxEventBytes = 4 << 20
)

func (d dataRoutes) routeCapture(capturing chi.Router, admit func(http.Handler) http.Handler) {
	capturing.Options(routeCapture, d.describeCapture("OPTIONS, POST, GET"))
	capturing.Options(routeCapture+"/{id}", d.describeCapture("OPTIONS, GET"))
	capturing.Options(routeEvents, d.describeCapture("OPTIONS, POST"))
	answering := capturing.With(answersInJSON)
	answering.Get(routeCapture, d.listJobs)
	answering.Get(routeCapture+"/{id}", d.showJob)
	capturing.With(admit).Post(routeCapture, d.editing(d.capture))
	capturing.With(admit).Post(routeEvents, d.editing(d.captureEvent))
}

func (d dataRoutes) describeCapture(methods string) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if id := chi.URLParam(r, "id"); id != "" && d.findJob(w, r) == nil {
			return
		}
		for name, value := range map[string]string{
			"Allow": methods, headerBehaviour: rollback, headerSizeLimit: strconv.FormatInt(d.sizeLimit(r), 10),
			"GS1-EPCIS-Min": "1.0", "GS1-EPCIS-Max": versionOfEPCIS, "GS1-CBV-Min": "1.0", "GS1-CBV-Max": versionOfEPCIS,
		} {
			w.Header().Set(name, value)
		}
		w.WriteHeader(http.StatusNoContent)
	}
}

func (d dataRoutes) sizeLimit(r *http.Request) int64 {
	if r.URL.Path == routeEvents {
		return min(d.node.Config.Limits.UploadBytes, maxEventBytes)
	}
	return d.node.Config.Limits.UploadBytes
}

func (d dataRoutes) refuseCapture(w http.ResponseWriter, r *http.Request, body *upload, err error) {
	w.Header().Set(headerSizeLimit, strconv.FormatInt(body.limit, 10))
	d.refuseUpload(w, r, body, err)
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
	body := newUpload(w, r, d.sizeLimit(r))
	job, err := editor.Capture(r.Context(), body, behaviour == proceed)
	if err != nil {
		d.refuseCapture(w, r, body, err)
		return
	}
	audit.Of(r.Context()).Triples = job.Added
	w.Header().Set("Location", routeCapture+"/"+job.ID)
	writeJob(w, http.StatusAccepted, job)
}

func (d dataRoutes) captureEvent(w http.ResponseWriter, r *http.Request, editor *node.Editor) {
	if !takesEvents(w, r) {
		return
	}
	body := newUpload(w, r, d.sizeLimit(r))
	text, err := io.ReadAll(body)
	if err != nil {
		d.refuseCapture(w, r, body, err)
		return
	}
	event, added, err := editor.CaptureEvent(r.Context(), bytes.NewReader(text))
	if err != nil {
		d.refuseCapture(w, r, body, err)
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
