package cases

import "fmt"

// Error says why something is not done.
type Error struct {
	Code    ErrorCode
	Message string
}

func (e *Error) Error() string { return e.Message }

// ErrorCode is the kind of an Error.
type ErrorCode int

// The kinds of error.
const (
	Invalid ErrorCode = iota
	Unknown
	Forbidden
	// Over is of a case that is closed.
	Over
	TooMany
)

// Status is that of an answer over HTTP, or over a link.
func (c ErrorCode) Status() int {
	return [...]int{Invalid: 400, Unknown: 404, Forbidden: 403, Over: 409, TooMany: 429}[c]
}

func refusal(code ErrorCode, format string, args ...any) error {
	return &Error{code, fmt.Sprintf(format, args...)}
}
