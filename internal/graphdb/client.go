package graphdb

import (
	"cmp"
	"context"
	"errors"
	"io"
	"math/rand/v2"
	"net/http"
	"net/url"
	"strings"
	"sync/atomic"
	"time"

	"pets/internal/base/budget"
)

const (
	attempts     = 3
	firstBackOff = 100 * time.Millisecond
	longestPause = 2 * time.Second
	// longestSilence is how long HTTP/2 waits before a ping, and then for its answer.
	longestSilence = 5 * time.Second

	resultsType = "application/sparql-results+json"
)

// client sends requests to one endpoint.
type client struct {
	address     address
	credentials credentials
	pool        *http.Transport
	http        *http.Client
	timeout     time.Duration
	slots       chan struct{}

	postsDirectly atomic.Bool
	statedOnly    atomic.Bool // inferred edges are left out
}

func newClient(config Config) (*client, error) {
	address, user, err := parseAddress(config.URL)
	if err != nil {
		return nil, err
	}
	credentials, err := newCredentials(config, user, address)
	if err != nil {
		return nil, err
	}
	if config.Timeout < 0 || config.Requests < 0 || config.CacheLifetime < 0 || config.CacheBytes < 0 {
		return nil, errors.New("a SPARQL endpoint's time-out, requests and cache cannot be negative")
	}
	requests, timeout := cmp.Or(config.Requests, DefaultRequests), cmp.Or(config.Timeout, DefaultTimeout)
	silence := min(timeout/4, longestSilence)
	pool := &http.Transport{
		Proxy:                 http.ProxyFromEnvironment,
		TLSClientConfig:       config.TLS,
		ForceAttemptHTTP2:     true,
		HTTP2:                 &http.HTTP2Config{SendPingTimeout: silence, PingTimeout: silence},
		MaxIdleConnsPerHost:   requests,
		IdleConnTimeout:       time.Minute,
		ExpectContinueTimeout: time.Second,
	}
	return &client{
		address:     address,
		credentials: credentials,
		timeout:     timeout,
		slots:       make(chan struct{}, requests),
		pool:        pool,
		http: &http.Client{
			Transport: newLogin(credentials, pool),
			// A redirect would turn the POST into a GET, or take credentials elsewhere.
			CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
		},
	}, nil
}

// call is a request for results.
type call struct {
	method            string
	target            *url.URL
	contentType, body string
}

// results sends a request that only reads, again if it meets a transient fault.
func (c *client) results(ctx context.Context, asked call) (*results, error) {
	for attempt, backOff := 1, firstBackOff; ; attempt, backOff = attempt+1, backOff*2 {
		found, err := c.resultsOnce(ctx, asked)
		failure := faultOf(err)
		if failure.kind == faultSlow {
			c.pool.CloseIdleConnections() // HTTP/1 has no ping, and these may be as dead
		}
		if failure.kind != faultTransient || attempt == attempts || failure.retryAfter > longestPause {
			return found, err
		}
		if !pause(ctx, max(failure.retryAfter, backOff/2+rand.N(backOff))) {
			return nil, err
		}
	}
}

func (c *client) resultsOnce(ctx context.Context, asked call) (*results, error) {
	select {
	case c.slots <- struct{}{}:
		defer func() { <-c.slots }()
	case <-ctx.Done():
		return nil, context.Cause(ctx)
	}
	ctx, cancel := c.within(ctx, c.timeout)
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, asked.method, asked.target.String(), strings.NewReader(asked.body))
	if err != nil {
		return nil, c.networkFault(ctx, err)
	}
	request.Header.Set("Accept", resultsType)
	if asked.body != "" {
		request.Header.Set("Content-Type", asked.contentType)
	}
	// This empty header is not sent. It lets net/http repeat the POST at once if
	// the endpoint had closed the pooled connection.
	request.Header["Idempotency-Key"] = nil
	response, err := c.send(request)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	return c.readResults(ctx, response)
}

func (c *client) within(ctx context.Context, timeout time.Duration) (context.Context, context.CancelFunc) {
	return context.WithTimeoutCause(ctx, timeout, c.fault(faultSlow, "did not answer within %v", timeout))
}

// send returns a response only if it is a success.
func (c *client) send(request *http.Request) (*http.Response, error) {
	ctx := request.Context()
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	request.Header.Set("User-Agent", "pets")
	budget.CountStoreRequest(ctx)
	response, err := c.http.Do(request)
	if err != nil {
		return nil, c.networkFault(ctx, err)
	}
	if response.StatusCode/100 != 2 {
		defer response.Body.Close()
		body, _ := io.ReadAll(io.LimitReader(response.Body, longestErrorBody)) // the status says enough without it
		return nil, c.statusFault(response, string(body))
	}
	return response, nil
}

// pause reports false if the context ended first.
func pause(ctx context.Context, length time.Duration) bool {
	select {
	case <-time.After(length):
		return true
	case <-ctx.Done():
		return false
	}
}
