package graphdb

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"regexp"
	"strconv"
	"strings"
	"time"

	"pets/internal/base/plaintext"
)

const (
	longestErrorBody = 16 << 10
	longestQuote     = 200 // characters of an endpoint's own words
)

// faultKind says what can be done about a fault.
type faultKind int

const (
	faultNone faultKind = iota
	faultLasting
	faultTransient    // the same request may work soon
	faultSlow         // a repeat would only add to the load
	faultCut          // a smaller request may work
	faultBadValue     // a literal does not fit its datatype
	faultNoHost       // a container that is starting may have no name yet
	faultNoRepository // unlike another 404, this is no gateway that hides a route
)

// fault is a failed request, in words that are safe to log and to pass on.
type fault struct {
	kind         faultKind
	status       int
	retryAfter   time.Duration
	message      string
	fromVirtuoso bool
}

func (f *fault) Error() string { return f.message }

// faultOf returns the zero fault for any other error, and for none.
func faultOf(err error) fault {
	if failure, ok := errors.AsType[*fault](err); ok {
		return *failure
	}
	return fault{}
}

func isFault(err error, kind faultKind) bool { return faultOf(err).kind == kind }

func (c *client) fault(kind faultKind, format string, args ...any) *fault {
	return &fault{kind: kind, message: fmt.Sprintf("the SPARQL endpoint %s ", c.address) + fmt.Sprintf(format, args...)}
}

func (c *client) networkFault(ctx context.Context, err error) error {
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	if withURL, ok := errors.AsType[*url.Error](err); ok {
		err = withURL.Err
	}
	kind := faultTransient
	if errors.As(err, new(*tls.CertificateVerificationError)) || errors.Is(err, http.ErrSchemeMismatch) {
		kind = faultLasting
	}
	if lookUp, ok := errors.AsType[*net.DNSError](err); ok && lookUp.IsNotFound {
		kind = faultNoHost
	}
	return c.fault(kind, "cannot be reached: %s", c.credentials.redact(err.Error()))
}

var (
	timeOutWords = regexp.MustCompile(`(?i)took too long|timed? ?out|S1T00`)
	// Virtuoso's words for a query that is too long, or that it thinks too costly.
	tooLargeWords = regexp.MustCompile(`(?i)too many arguments|too (long|large)|exceeds? .*(limit|lines)|SP031`)
	badValueWords = regexp.MustCompile(`^Virtuoso 2200\d`)
	resultsBegin  = regexp.MustCompile(`^\s*\{\s*"(head|results)"`)
	deadlockWords = regexp.MustCompile(`^Virtuoso 40001`)
)

func (c *client) statusFault(response *http.Response, body string) *fault {
	if response.StatusCode >= 500 && resultsBegin.MatchString(body) {
		// Virtuoso does this when its time runs out while it is writing rows.
		return c.fault(faultCut, "broke off its answer (HTTP %d)", response.StatusCode)
	}
	said := c.quote(body)
	kind, cause := c.diagnose(response.StatusCode, said)
	fromVirtuoso := isVirtuoso(response.Header.Get("Server")) || isVirtuoso(said)
	if said != "" {
		said = ": " + said
	}
	failure := c.fault(kind, "%s (HTTP %d%s)", cause, response.StatusCode, said)
	failure.status, failure.fromVirtuoso = response.StatusCode, fromVirtuoso
	if seconds, err := strconv.ParseUint(response.Header.Get("Retry-After"), 10, 31); err == nil {
		failure.retryAfter = time.Duration(seconds) * time.Second
	}
	return failure
}

func (c *client) diagnose(status int, said string) (kind faultKind, cause string) {
	switch {
	case status/100 == 3:
		return faultLasting, "redirects elsewhere: give the final URL"
	case status == http.StatusUnauthorized && c.credentials.header == "":
		return faultLasting, "wants credentials, and none are set"
	case status == http.StatusUnauthorized:
		return faultLasting, "refused the credentials"
	case status == http.StatusForbidden:
		return faultLasting, "refused access"
	case status == http.StatusNotFound && strings.Contains(said, "Unknown repository"):
		return faultNoRepository, "has no such repository"
	case status == http.StatusNotFound:
		return faultLasting, "does not exist"
	case status == http.StatusGatewayTimeout, (status >= 500 || status == http.StatusTooManyRequests) && timeOutWords.MatchString(said):
		return faultSlow, "ran out of time"
	case isBusy(status), deadlockWords.MatchString(said):
		return faultTransient, "is busy or unavailable"
	case status == http.StatusRequestEntityTooLarge, status == http.StatusRequestURITooLong, tooLargeWords.MatchString(said):
		return faultCut, "found the request too large"
	case badValueWords.MatchString(said):
		return faultBadValue, "could not read a value"
	case status >= 500:
		return faultLasting, "failed"
	default:
		return faultLasting, "rejected the request"
	}
}

func isBusy(status int) bool {
	return status == http.StatusTooManyRequests || status == http.StatusRequestTimeout ||
		status == http.StatusBadGateway || status == http.StatusServiceUnavailable
}

var markup = regexp.MustCompile(`(?is)<(head|style|script)\b.*?</(head|style|script)>|<[^>]*>`)

// exceptionField is QLever's cause, in JSON that also repeats the query.
var exceptionField = regexp.MustCompile(`"exception"\s*:\s*"((?:[^"\\]|\\.)*)`)

// quote shortens an error's body to its first line. The lines after that often
// repeat the query.
func (c *client) quote(body string) string {
	body = strings.TrimSpace(c.credentials.redact(body))
	if cause := exceptionField.FindStringSubmatch(body); cause != nil {
		body = cause[1]
	} else if strings.HasPrefix(body, "<") {
		body = markup.ReplaceAllString(body, " ")
	} else if !strings.HasPrefix(body, "{") {
		body, _, _ = strings.Cut(body, "\n")
	}
	return plaintext.Clip(plaintext.Fold(body), longestQuote)
}
