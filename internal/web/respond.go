package web

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"os"
	"strings"

	"pets/internal/api"
	"pets/internal/base/budget"
	"pets/internal/base/plaintext"
	"pets/internal/evaltree/syntax"
	"pets/internal/wire"
)

func writeJSON(w http.ResponseWriter, status int, body any) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(body) // it fails only if the caller has left
}

func refuse(w http.ResponseWriter, status int, format string, args ...any) {
	var refusal api.Refusal
	refusal.Error.Message = fmt.Sprintf(format, args...)
	if status == http.StatusTooManyRequests || status == http.StatusServiceUnavailable {
		w.Header().Set("Retry-After", "1")
	}
	writeJSON(w, status, refusal)
}

// refuseQuery answers a mistake in a query with its place. Any other error
// kept the query from being read at all.
func refuseQuery(w http.ResponseWriter, err error) {
	mistake, isMistake := errors.AsType[*syntax.Error](err)
	if !isMistake {
		refuse(w, http.StatusServiceUnavailable, "%v", err)
		return
	}
	var refusal api.Refusal
	refusal.Error.Message, refusal.Error.Excerpt = mistake.Message, mistake.Excerpt()
	refusal.Error.Line, refusal.Error.Column = mistake.Line, mistake.Column
	writeJSON(w, http.StatusBadRequest, refusal)
}

// readBody returns a request's body, or refuses the request and reports false.
func readBody(w http.ResponseWriter, r *http.Request, limit int64) (string, bool) {
	body, err := wire.ReadString(http.MaxBytesReader(w, r.Body, limit))
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		refuse(w, http.StatusRequestEntityTooLarge, "the request is larger than %d bytes", limit)
	} else if err != nil {
		refuseBody(w, err)
	}
	return body, err == nil
}

// refuseBody answers a request whose body could not be read.
func refuseBody(w http.ResponseWriter, err error) {
	switch {
	case errors.Is(err, budget.ErrMemory):
		refuse(w, http.StatusServiceUnavailable, "%v", err)
	case errors.Is(err, os.ErrDeadlineExceeded):
		refuse(w, http.StatusRequestTimeout, "the request's body did not come, or came too slowly")
	default:
		refuse(w, http.StatusBadRequest, "the request broke off: %v", err)
	}
}

// asComment spells an error as Mermaid comments, which nothing in it can leave.
// Mermaid obeys "%%{" wherever it stands.
func asComment(err error) string {
	lines := []string{err.Error()}
	if mistake, ok := errors.AsType[*syntax.Error](err); ok {
		lines = append(lines, strings.Split(mistake.Excerpt(), "\n")...)
	}
	var comment strings.Builder
	for _, line := range lines {
		comment.WriteString("%% " + strings.ReplaceAll(plaintext.Printable(line), "%{", "%(") + "\n")
	}
	return comment.String()
}
