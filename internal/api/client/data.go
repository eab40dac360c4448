package client

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"
	"sync/atomic"

	"pets/internal/api"
	"pets/internal/ingest"
	"pets/internal/node/check"
	"pets/internal/rdf"
	"pets/internal/source"
)

// call is Do for an answer in JSON.
func call[T any](ctx context.Context, c *Client, method, route string, parameters url.Values, turtle io.Reader) (answer T, err error) {
	contentType := ""
	if turtle != nil {
		contentType = "text/turtle"
	}
	return callWith[T](ctx, c, method, route, parameters, contentType, turtle)
}

func callWith[T any](ctx context.Context, c *Client, method, route string, parameters url.Values, contentType string, body io.Reader) (answer T, err error) {
	response, err := c.Do(ctx, method, route, parameters, contentType, body)
	if err != nil {
		return answer, err
	}
	defer response.Body.Close()
	if err := json.NewDecoder(response.Body).Decode(&answer); err != nil {
		return answer, fmt.Errorf("the answer of %s cannot be read; is it a PETS server? (%w)", c.base.Redacted(), err)
	}
	return answer, nil
}

// Prefixes returns the prefixes that the server's queries may use, or none to a
// caller that may write but not read.
func (c *Client) Prefixes(ctx context.Context) (rdf.Prefixes, error) {
	prefixes, err := call[rdf.Prefixes](ctx, c, http.MethodGet, api.RoutePrefixes, nil, nil)
	if refused, ok := errors.AsType[*RefusedError](err); ok && refused.Status == http.StatusForbidden {
		return nil, nil
	}
	return prefixes, err
}

// Check has the server check its links to others.
func (c *Client) Check(ctx context.Context) (check.Report, error) {
	return call[check.Report](ctx, c, http.MethodGet, api.RouteCheck, nil, nil)
}

func parametersOf(pattern rdf.Triple) url.Values {
	parameters := url.Values{}
	for name, term := range map[string]rdf.Term{"s": pattern.S, "p": pattern.P, "o": pattern.O} {
		if term != "" {
			parameters.Set(name, string(term))
		}
	}
	return parameters
}

// Triples returns those that fit a pattern.
func (c *Client) Triples(ctx context.Context, pattern rdf.Triple) ([]rdf.Triple, error) {
	return c.TriplesBeside(ctx, pattern, ingest.Into{})
}

// TriplesBeside leaves out those that a load is about to replace.
func (c *Client) TriplesBeside(ctx context.Context, pattern rdf.Triple, into ingest.Into) (triples []rdf.Triple, err error) {
	parameters := parametersOf(pattern)
	if into.Replace && !into.Sees(pattern.P) {
		parameters.Set("without", into.Feed.Name)
	}
	response, err := c.Do(ctx, http.MethodGet, api.RouteTriples, parameters, "", nil)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	if err != nil {
		return nil, fmt.Errorf("the list broke off: %w", err)
	}
	for line := range strings.Lines(string(body)) {
		triple, err := rdf.ParseLine(line)
		if err != nil {
			return nil, fmt.Errorf("the answer of %s is not a list of triples: %w", c.base.Redacted(), err)
		}
		triples = append(triples, triple)
	}
	return triples, nil
}

// Remove takes out the triples that fit a pattern, which may be all of them.
func (c *Client) Remove(ctx context.Context, pattern rdf.Triple) (api.Removed, error) {
	parameters := parametersOf(pattern)
	parameters.Set("all", "true")
	return call[api.Removed](ctx, c, http.MethodDelete, api.RouteTriples, parameters, nil)
}

// Load streams an input to the server in one request. An error of the input
// breaks the request off, so the server adds nothing.
func (c *Client) Load(ctx context.Context, input source.Input, into ingest.Into) (api.Loaded, error) {
	body, sink := io.Pipe()
	written := make(chan error, 1)
	var withdraws atomic.Bool
	go func() {
		err := writeTurtle(sink, input, &withdraws)
		written <- err
		sink.CloseWithError(err)
	}()
	loaded, err := call[api.Loaded](ctx, c, http.MethodPost, api.RouteTriples, parametersInto(into), body)
	body.Close()
	select {
	case inputErr := <-written:
		if inputErr != nil && !errors.Is(inputErr, io.ErrClosedPipe) {
			return loaded, inputErr
		}
	default: // the request ended first, and the input may be waiting on a terminal
	}
	if err == nil && withdraws.Load() && loaded.Withdrawn == 0 {
		err = errors.New("the triples were added, but the server's pets is too old to withdraw events, and keeps any that the files " +
			"declare to be errors: upgrade it, and load the files again")
	}
	loaded.Warnings = nil // reading the files here has given them already
	return loaded, err
}

// writeTurtle puts the prefixes last, since only then are they known.
func writeTurtle(w io.Writer, input source.Input, withdraws *atomic.Bool) error {
	out := bufio.NewWriterSize(w, 64<<10)
	prefixes, err := input(func(triple rdf.Triple) error {
		if triple.IsTombstone() {
			withdraws.Store(true)
		}
		_, err := out.WriteString(triple.String() + "\n")
		return err
	})
	if err != nil {
		return err
	}
	fmt.Fprint(out, prefixes.Declarations())
	return out.Flush()
}
