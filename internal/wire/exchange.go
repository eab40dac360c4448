package wire

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptrace"
	"strings"
	"sync/atomic"
	"time"

	"pets/internal/base/budget"
	"pets/internal/base/plaintext"
	"pets/internal/walk/peers"
	"pets/internal/walk/result"
)

// busyPauses are the waits before a refused packet is sent again.
var busyPauses = []time.Duration{100 * time.Millisecond, time.Second}

var errSilent = errors.New("the peer fell silent")

// exchange is one request to a peer. Its watchdog ends it unless it is reset.
type exchange struct {
	ctx      context.Context
	cancel   context.CancelCauseFunc
	patience time.Duration
	watchdog *time.Timer
	response *http.Response

	connected, reused atomic.Bool
}

// post returns an exchange whose response has status 200. It sends a packet
// again only if a PETS server refused it whole: a packet that may have arrived
// could join a run that is about to be cancelled, and be lost unnoticed.
func (p *Peer) post(ctx context.Context, packet []byte) (*exchange, error) {
	for try := 0; ; try++ {
		budget.CountRequests(ctx, budget.Stats{PeerRequests: 1})
		x, err := p.request(ctx, http.MethodPost, Route, packet)
		if err != nil || x.response.StatusCode == http.StatusOK {
			return x, err
		}
		refusal := x.refusal()
		x.close()
		if !x.isBusy() || !PauseWhileBusy(ctx, try) {
			return nil, refusal
		}
	}
}

// PauseWhileBusy waits before a refused packet is sent again, and reports false if it is not to be.
func PauseWhileBusy(ctx context.Context, try int) bool {
	if try == len(busyPauses) {
		return false
	}
	select {
	case <-time.After(busyPauses[try]):
		return true
	case <-ctx.Done():
		return false
	}
}

func (p *Peer) request(ctx context.Context, method, route string, packet []byte) (*exchange, error) {
	x := &exchange{patience: p.network.patience}
	x.ctx, x.cancel = context.WithCancelCause(ctx)
	x.watchdog = time.AfterFunc(x.patience, func() { x.cancel(errSilent) })
	trace := &httptrace.ClientTrace{GotConn: func(info httptrace.GotConnInfo) {
		x.connected.Store(true)
		x.reused.Store(info.Reused)
	}}
	request, err := http.NewRequestWithContext(httptrace.WithClientTrace(x.ctx, trace), method, p.location+route, bytes.NewReader(packet))
	if err == nil {
		p.sign(request)
		x.response, err = p.network.Transport(p.pin).RoundTrip(request) //nolint:bodyclose // by exchange.close
	}
	if err != nil {
		defer x.close()
		if cause := context.Cause(x.ctx); x.reused.Load() && (errors.Is(cause, errSilent) || errors.Is(cause, context.DeadlineExceeded)) {
			// What lost this connection may have lost all that are kept alive, and each would cost a query.
			p.network.Transport(p.pin).CloseIdleConnections()
		}
		return nil, x.failure(err)
	}
	p.current.Store(x.response.Header.Get(extensionHeader) != "")
	p.capabilities.Store(CapabilitiesIn(x.response.Header))
	return x, nil
}

func (p *Peer) sign(request *http.Request) {
	request.Header.Set("Content-Type", packetContentType)
	request.Header.Set("User-Agent", "pets")
	if p.token != "" {
		request.Header.Set("Authorization", "Bearer "+p.token)
	} else if user := p.base.User; user != nil {
		password, _ := user.Password()
		request.SetBasicAuth(user.Username(), password)
	}
}

func (x *exchange) close() {
	x.watchdog.Stop()
	if x.response != nil {
		x.response.Body.Close()
	}
	x.cancel(nil)
}

// excerpt returns the beginning of the response, on one line.
func (x *exchange) excerpt() string {
	text, _ := io.ReadAll(io.LimitReader(x.response.Body, 512))
	var refusal struct{ Error struct{ Message string } }
	if json.Unmarshal(text, &refusal) == nil && refusal.Error.Message != "" {
		text = []byte(refusal.Error.Message)
	}
	return plaintext.Fold(string(text))
}

func (x *exchange) isFromPETS() bool { return x.response.Header.Get(instanceHeader) != "" }

func (x *exchange) isBusy() bool {
	return x.isFromPETS() && (&Refusal{Status: x.response.StatusCode}).IsBusy()
}

// refusal explains a status other than 200. It quotes only a PETS server: what
// else answers at an address is not for whoever asked the query to read.
func (x *exchange) refusal() *peers.Error {
	status := x.response.StatusCode
	refusal := &peers.Error{Kind: result.ProblemPeer, Detail: fmt.Sprintf("it answered %d %s", status, http.StatusText(status))}
	switch {
	case status == http.StatusUnauthorized || status == http.StatusForbidden:
		refusal.Kind = result.ProblemDenied
	case x.isBusy() || status == http.StatusRequestEntityTooLarge:
		refusal.Kind = result.ProblemLimit
	case status == http.StatusBadRequest && !x.isFromPETS() && x.response.Request.URL.Scheme == "http":
		refusal.Detail += "; if it has a certificate, its address starts with https://"
	case status/100 == 3:
		refusal.Detail += ", and redirects are not followed"
	case status/100 == 5:
		refusal.Delivered = true // a gateway may have passed the packet on
	}
	if x.isFromPETS() {
		refusal.Detail += ": " + strings.TrimPrefix(x.excerpt(), "%% ")
	}
	if refusal.Kind == result.ProblemDenied {
		return peers.ReadError(refusal.Kind, refusal.Detail)
	}
	return refusal
}

// failure explains an error of the connection or of the answer.
func (x *exchange) failure(err error) *peers.Error {
	failure := &peers.Error{Kind: result.ProblemPeer, Delivered: x.connected.Load()}
	switch {
	case errors.Is(context.Cause(x.ctx), errSilent):
		failure.Detail = fmt.Sprintf("it sent nothing whole for %v", x.patience)
	case errors.Is(err, ErrNonsense):
		failure.Detail = err.Error()
	case x.response != nil:
		failure.Detail = "its answer broke off"
	case failure.Delivered:
		failure.Detail, failure.Passing = "the connection ended without an answer", x.reused.Load()
	default:
		failure.Detail = "it cannot be reached: " + err.Error()
	}
	return failure
}

// Read takes any bytes as a sign of life, since type 1 has no heartbeat.
func (x *exchange) Read(buffer []byte) (int, error) {
	x.watchdog.Reset(x.patience)
	return x.response.Body.Read(buffer)
}
