package web

import (
	"cmp"
	"encoding/json"
	"net/http"
	"net/url"
	"strings"
	"time"

	"pets/internal/node/audit"
	"pets/internal/wire/link"

	"github.com/go-chi/chi/v5/middleware"
)

// longestText bounds what a caller without any right can put in a line.
const longestText = 2048

// audited notes each request to the API, and each refusal of a token.
func audited(l *audit.Log, next http.Handler) http.Handler {
	if l == nil {
		return next
	}
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		entry := &audit.Entry{Time: time.Now(), Address: r.RemoteAddr, Method: cut(r.Method), Route: cut(r.URL.Path)}
		response := middleware.NewWrapResponseWriter(w, r.ProtoMajor)
		said := &refusalText{status: response.Status}
		response.Tee(said)
		defer func() { // a handler that breaks off panics
			entry.Status, entry.Bytes = cmp.Or(response.Status(), http.StatusOK), response.BytesWritten()
			parameters, _ := url.QueryUnescape(r.URL.RawQuery)
			entry.Text, entry.Refusal = cmp.Or(entry.Text, cut(cmp.Or(parameters, r.URL.RawQuery))), said.message()
			isSearch := entry.Route == link.Route && entry.Status == http.StatusConflict // for another replica, every few seconds
			if strings.HasPrefix(entry.Route, "/api/") && !isSearch || entry.Status == http.StatusUnauthorized || entry.Status == http.StatusForbidden {
				l.Add(entry)
			}
		}()
		next.ServeHTTP(response, r.WithContext(audit.With(r.Context(), entry)))
	})
}

func cut(text string) string { return text[:min(len(text), longestText)] }

// refusalText keeps the start of a response that says no.
type refusalText struct {
	status func() int
	body   []byte
}

func (r *refusalText) Write(data []byte) (int, error) {
	if r.status() >= http.StatusBadRequest {
		r.body = append(r.body, data[:min(len(data), longestText-len(r.body))]...)
	}
	return len(data), nil
}

func (r *refusalText) message() string {
	var said struct{ Error struct{ Message string } }
	_ = json.Unmarshal(r.body, &said) // else it is plain text, or cut
	return cmp.Or(said.Error.Message, string(r.body))
}
