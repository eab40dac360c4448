package wire

import (
	"fmt"
	"net/http"

	"pets/internal/base/plaintext"
	"pets/internal/walk/result"
)

// Refusal says no to a request, with the status that HTTP would have.
type Refusal struct {
	Status  int
	Message string
}

// The statuses of an answer, whichever way the request came.
const (
	Answered        = http.StatusOK
	Malformed       = http.StatusBadRequest
	UnknownCaller   = http.StatusUnauthorized
	Forbidden       = http.StatusForbidden
	TooManyRequests = http.StatusTooManyRequests
	Unavailable     = http.StatusServiceUnavailable
)

func (r *Refusal) Error() string {
	return fmt.Sprintf("it answered %d %s: %s", r.Status, http.StatusText(r.Status), r.Message)
}

// IsBusy reports whether the request may be taken if it is sent again.
func (r *Refusal) IsBusy() bool {
	return r.Status == http.StatusServiceUnavailable || r.Status == http.StatusTooManyRequests
}

// Kind returns the kind of problem that the refusal is to a walk.
func (r *Refusal) Kind() result.ProblemKind {
	switch {
	case r.Status == http.StatusUnauthorized || r.Status == http.StatusForbidden:
		return result.ProblemDenied
	case r.IsBusy() || r.Status == http.StatusRequestEntityTooLarge:
		return result.ProblemLimit
	default:
		return result.ProblemPeer
	}
}

// Fill is the Filler of the refusal's frame.
func (r *Refusal) Fill(body []byte, _ *NameEncoder) []byte {
	return appendText(appendNumber(body, r.Status), r.Message)
}

// DecodeRefusal undoes Fill. It returns a *Refusal, or ErrNonsense.
func DecodeRefusal(body string) error {
	d := decoder{rest: body}
	refusal := &Refusal{Status: int(d.number()), Message: fmt.Sprintf("%.512s", plaintext.Fold(d.text()))}
	if d.err != nil {
		return fmt.Errorf("%w: %w", ErrNonsense, d.err)
	}
	return refusal
}
