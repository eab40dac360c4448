package web

import (
	"bytes"
	"cmp"
	"encoding/json"
	"net/http"
	"strconv"

	"pets/internal/api"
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
		w.Header().Set("GS1-EPCIS-Version", versionOfEPCIS)
		w.Header().Set("GS1-CBV-Version", versionOfEPCIS)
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
