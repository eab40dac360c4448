// Package client calls a server's HTTP API, for the commands that take --server.
package client

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strconv"
	"strings"

	"pets/internal/api"
	"pets/internal/base/plaintext"
	"pets/internal/evaltree/syntax"
	"pets/internal/policy/access"
	"pets/internal/query"
	"pets/internal/rdf"
	"pets/internal/walk/result"
	"pets/internal/wire"
)

// Client talks to one server.
type Client struct {
	base  *url.URL
	token string
	http  *http.Client
}

// New returns a client for an address. The token and the TLS setting may be empty.
func New(address, token string, tlsConfig *tls.Config) (*Client, error) {
	base, err := wire.ParseAddress(address)
	if err != nil {
		return nil, err
	}
	return &Client{base: base, token: token, http: &http.Client{
		Transport:     &http.Transport{Proxy: http.ProxyFromEnvironment, TLSClientConfig: tlsConfig, DisableKeepAlives: true},
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}}, nil
}

// RefusedError is a response whose status is not a success.
type RefusedError struct {
	Status        int
	Code, Message string
	Line, Column  int // of a mistake in a query
	body          []byte
}

func (e *RefusedError) Error() string { return e.Message }

// Do sends a request. Unless there is an error, the caller must close the body.
func (c *Client) Do(ctx context.Context, method, route string, parameters url.Values, contentType string, body io.Reader) (*http.Response, error) {
	request, err := http.NewRequestWithContext(ctx, method, c.base.String()+route+"?"+parameters.Encode(), body)
	if err != nil {
		return nil, err
	}
	if contentType != "" {
		request.Header.Set("Content-Type", contentType)
	}
	if c.token != "" {
		request.Header.Set("Authorization", "Bearer "+c.token)
	}
	response, err := c.http.Do(request)
	if errors.As(err, new(x509.UnknownAuthorityError)) {
		return nil, fmt.Errorf("cannot trust %s: %w; --tls-ca names a private CA", c.base.Redacted(), errors.Unwrap(err))
	}
	if err != nil {
		return nil, fmt.Errorf("cannot reach %s: %w", c.base.Redacted(), errors.Unwrap(err))
	}
	if response.StatusCode/100 == 2 {
		return response, nil
	}
	defer response.Body.Close()
	var refusal api.Refusal
	said, _ := io.ReadAll(io.LimitReader(response.Body, 1<<20)) // what broke off is no JSON
	if json.Unmarshal(said, &refusal) != nil || refusal.Error.Message == "" {
		refusal.Error.Message = fmt.Sprintf("%s answered %s; is it a PETS server?", c.base.Redacted(), response.Status)
		if response.StatusCode == http.StatusBadRequest && c.base.Scheme == "http" {
			refusal.Error.Message += " If it has a certificate, its URL starts with https."
		}
	}
	if response.StatusCode == http.StatusUnauthorized && c.token != "" && !strings.HasPrefix(c.token, access.TokenPrefix) {
		refusal.Error.Message += "; to read one from a file, write --token @FILE"
	}
	reason := refusal.Error
	return nil, &RefusedError{Status: response.StatusCode, Code: reason.Code, Message: plaintext.Printable(reason.Message), Line: reason.Line, Column: reason.Column, body: said}
}

// ErrNoVerdict comes with a result that may or may not be complete.
var ErrNoVerdict = errors.New("it has no " + api.TrailerComplete + " trailer; a proxy may have dropped it")

// walkParameters spells the options that queries and reports share.
func walkParameters(options query.Options) url.Values {
	parameters := url.Values{"ttl": {strconv.Itoa(options.TTL)}}
	if options.Everywhere {
		parameters.Set("reach", query.ReachAll)
	}
	return parameters
}

// Query copies a result to w as it comes, and returns what its trailers say.
// A mistake in the query is a *syntax.Error.
func (c *Client) Query(ctx context.Context, prefixes rdf.Prefixes, text string, options query.Options, w io.Writer) (complete bool, notes []string, err error) {
	parameters := walkParameters(options)
	parameters.Set("format", string(options.Format))
	parameters.Set("prune", strconv.FormatBool(options.Prune))
	if options.InTime {
		parameters.Set("in-time", "true")
	}
	var body strings.Builder
	for name, namespace := range prefixes {
		fmt.Fprintf(&body, "PREFIX %s: %s\n", name, rdf.IRI(namespace))
	}
	body.WriteString(text)
	response, err := c.Do(ctx, http.MethodPost, api.RouteQuery, parameters, "text/plain", strings.NewReader(body.String()))
	if refused, ok := errors.AsType[*RefusedError](err); ok && refused.Line > len(prefixes) && refused.Column > 0 {
		lines := strings.Split(text, "\n")
		line := min(refused.Line-len(prefixes), len(lines))
		return false, nil, &syntax.Error{Message: refused.Message, Line: line, Column: refused.Column, Source: lines[line-1]}
	}
	if err != nil {
		return false, nil, err
	}
	return c.copyAnswer(w, response, options.InTime)
}

// copyAnswer adds a note if the answer was to keep to time, and does not.
func (c *Client) copyAnswer(w io.Writer, response *http.Response, inTime bool) (complete bool, notes []string, err error) {
	defer response.Body.Close()
	if inTime && response.Header.Get(api.HeaderInTime) == "" {
		defer func() {
			notes = append(notes, "warning: "+result.Warning{Code: result.NotInTime, Server: c.base.Redacted()}.Message())
		}()
	}
	if _, err := io.Copy(w, response.Body); err != nil {
		return false, nil, fmt.Errorf("the result broke off: %w", err)
	}
	said := response.Trailer
	if response.Header.Get(api.TrailerComplete) != "" { // a report knows before it begins
		said = response.Header
	}
	for _, encoded := range said.Values(api.TrailerNote) {
		note, _ := url.PathUnescape(encoded)
		notes = append(notes, plaintext.Printable(note))
	}
	verdict := said.Get(api.TrailerComplete)
	if verdict == "" {
		err = ErrNoVerdict
	}
	return verdict == "true", notes, err
}
