// Package link is the long-lived connection between two servers: a WebSocket that
// carries many requests at once, each a batch or a poll for the other side's names.
// Either side may ask, whichever dialled. docs/internals/wire-format.md is its specification.
package link

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"sync/atomic"
	"time"

	"github.com/coder/websocket"

	"pets/internal/walk/protocol"
	"pets/internal/wire"
	"pets/internal/wire/direct"
)

// Route is where a server takes links.
const Route = "/api/link"

const (
	subprotocol = "pets.1"
	keyHeader   = "Pets-Link-Key"

	// maxRequests is how many requests one side may have open at once.
	maxRequests = 2048
)

// ErrNoRoute is the answer of a server that does not know of links.
var ErrNoRoute = errors.New("it has no route " + Route)

// Link is one connection. It is safe for concurrent use.
type Link struct {
	// Instance and Capabilities are those that the other side gave.
	Instance     protocol.Instance
	Capabilities protocol.Capabilities
	// Ticket names the link, and cannot be taken for its own by another.
	Ticket uint64
	// IsReplica says that the other side is one of several, and WantsMore that each of those needs to be dialled.
	IsReplica, WantsMore bool

	patience time.Duration
	socket   socket
	out      *outbox
	asked    requests
	sender   atomic.Pointer[listSender] // once it is served
	// ended is done once the link has ended, with the cause.
	ended context.Context
	end   context.CancelCauseFunc
}

// Dial opens a link, which is of use while Serve runs. A server that gives 0 for
// its instance only asks. One that says no gives a *wire.Refusal, or ErrNoRoute.
func Dial(ctx context.Context, to *wire.Peer, self protocol.Instance, patience time.Duration, options ...Option) (*Link, error) {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	header := http.Header{keyHeader: {rand.Text()}}
	wire.Identify(header, self)
	for _, option := range options {
		option(header)
	}
	cork := direct.NewCork()
	client := &http.Client{Transport: cork.Dialling(to), CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}
	settings := &websocket.DialOptions{HTTPClient: client, HTTPHeader: header, Subprotocols: []string{subprotocol}}
	connection, response, err := websocket.Dial(ctx, to.Location()+Route, settings) //nolint:bodyclose // by the library
	if err != nil {
		return nil, dialError(response, err)
	}
	if connection.Subprotocol() != subprotocol {
		_ = connection.CloseNow()
		return nil, errors.New("it is a WebSocket of another program")
	}
	return over(newWebSocket(connection, cork), response.Header, header.Get(keyHeader), patience), nil
}

// dialError quotes only a PETS server: what else answers at an address is not for a caller to read.
func dialError(response *http.Response, err error) error {
	if failure, isURL := errors.AsType[*url.Error](err); isURL {
		return fmt.Errorf("it cannot be reached: %w", failure.Err)
	}
	switch {
	case response == nil || response.StatusCode == http.StatusSwitchingProtocols:
		return errors.New("it did not complete the WebSocket handshake")
	case response.StatusCode == http.StatusNotFound || response.StatusCode == http.StatusMethodNotAllowed || response.StatusCode == http.StatusOK:
		return ErrNoRoute
	}
	var said struct{ Error struct{ Message string } }
	if wire.InstanceIn(response.Header) == 0 || json.NewDecoder(response.Body).Decode(&said) != nil {
		said.Error.Message = "that answer is not from PETS"
	}
	return &wire.Refusal{Status: response.StatusCode, Message: said.Error.Message}
}

// IsRequest reports whether a request asks for a link, with the headers that a proxy may have dropped.
func IsRequest(r *http.Request) bool {
	return strings.EqualFold(r.Header.Get("Upgrade"), "websocket") && r.Header.Get("Sec-WebSocket-Protocol") == subprotocol &&
		r.Header.Get(keyHeader) != ""
}

// Accept takes a link. After an error, the request has been answered.
func Accept(w http.ResponseWriter, r *http.Request, patience time.Duration) (*Link, error) {
	cork := direct.NewCork()
	connection, err := websocket.Accept(cork.Accepting(w), r, &websocket.AcceptOptions{Subprotocols: []string{subprotocol}})
	if err != nil {
		return nil, err
	}
	return over(newWebSocket(connection, cork), r.Header, r.Header.Get(keyHeader), patience), nil
}

func over(socket socket, other http.Header, key string, patience time.Duration) *Link {
	ticket := sha256.Sum256([]byte(key))
	l := &Link{Instance: wire.InstanceIn(other), Capabilities: wire.CapabilitiesIn(other), Ticket: binary.BigEndian.Uint64(ticket[:]), patience: patience, socket: socket, out: &outbox{socket: socket, due: make(chan struct{}, 1)}}
	l.IsReplica, l.WantsMore = other.Get(replicaHeader) != "", other.Get(replicaHeader) == unlinked
	l.asked.patience = patience
	l.ended, l.end = context.WithCancelCause(context.Background())
	return l
}

// End closes the link. The first cause is the one that Err gives.
func (l *Link) End(cause error) {
	l.end(cause)
	l.socket.Close()
	l.asked.failAll(l.Err())
}

// Err says why the link has ended, if it has.
func (l *Link) Err() error { return context.Cause(l.ended) }

// Ended returns a channel that is closed once the link has.
func (l *Link) Ended() <-chan struct{} { return l.ended.Done() }

// ErrBroken is the end of a link that the other side, or the network, has closed.
var ErrBroken = errors.New("the link broke")

// keepAlive ends a link whose other side has fallen silent.
func (l *Link) keepAlive() {
	for ticks := time.NewTicker(l.patience / 2); ; {
		select {
		case <-ticks.C:
		case <-l.ended.Done():
			return
		}
		ctx, cancel := context.WithTimeout(l.ended, l.patience)
		if l.socket.Ping(ctx) != nil && ctx.Err() != nil {
			l.End(fmt.Errorf("the link was silent for %v", l.patience))
		}
		cancel()
	}
}
