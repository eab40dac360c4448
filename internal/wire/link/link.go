// Package link is the long-lived connection between two partners: a WebSocket,
// with a stream on it for each batch at work and for each side's list of names.
// Either side may ask, whichever dialled. docs/wire-format.md is its specification.
package link

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"strings"
	"sync/atomic"
	"time"

	"github.com/coder/websocket"
	"github.com/hashicorp/yamux"

	"pets/internal/protocol"
	"pets/internal/wire"
)

// Route is where a server takes links.
const Route = "/api/link"

const (
	subprotocol = "pets.1"
	keyHeader   = "Pets-Link-Key"

	// maxStreams is how many streams the other side may have open at once.
	maxStreams = 2048
	// spareStreams is how many are kept for the next batch.
	spareStreams = 16
)

// ErrNoRoute is the answer of a server that does not know of links.
var ErrNoRoute = errors.New("it has no route " + Route)

// Link is one connection. It is safe for concurrent use.
type Link struct {
	// Instance is that which the other side gave.
	Instance protocol.Instance
	// Ticket names the link, and cannot be taken for its own by another.
	Ticket uint64

	mux      *yamux.Session
	patience time.Duration
	spare    chan net.Conn
	cause    atomic.Pointer[error]
}

// Dial opens a link. A server that says no gives a *wire.Refusal, or ErrNoRoute.
func Dial(ctx context.Context, to *wire.Peer, self protocol.Instance, patience time.Duration) (*Link, error) {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	header := http.Header{keyHeader: {rand.Text()}}
	wire.Identify(header, self)
	client := &http.Client{Transport: to, CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}
	options := &websocket.DialOptions{HTTPClient: client, HTTPHeader: header, Subprotocols: []string{subprotocol}}
	socket, response, err := websocket.Dial(ctx, to.Location()+Route, options) //nolint:bodyclose // by the library
	if err != nil {
		return nil, dialError(response, err)
	}
	if socket.Subprotocol() != subprotocol {
		_ = socket.CloseNow()
		return nil, errors.New("it is a WebSocket of another program")
	}
	return open(socket, yamux.Client, wire.InstanceIn(response.Header), header.Get(keyHeader), patience)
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
	socket, err := websocket.Accept(w, r, &websocket.AcceptOptions{Subprotocols: []string{subprotocol}})
	if err != nil {
		return nil, err
	}
	return open(socket, yamux.Server, wire.InstanceIn(r.Header), r.Header.Get(keyHeader), patience)
}

type side func(io.ReadWriteCloser, *yamux.Config) (*yamux.Session, error)

func open(socket *websocket.Conn, as side, other protocol.Instance, key string, patience time.Duration) (*Link, error) {
	return over(&carrier{Conn: websocket.NetConn(context.Background(), socket, websocket.MessageBinary), socket: socket}, as, other, key, patience)
}

func over(connection io.ReadWriteCloser, as side, other protocol.Instance, key string, patience time.Duration) (*Link, error) {
	config := yamux.DefaultConfig()
	config.LogOutput, config.AcceptBacklog, config.MaxStreamWindowSize = io.Discard, maxStreams, 1<<20
	config.KeepAliveInterval, config.ConnectionWriteTimeout, config.StreamCloseTimeout = patience/2, patience, patience
	mux, err := as(connection, config)
	if err != nil {
		return nil, errors.Join(err, connection.Close())
	}
	ticket := sha256.Sum256([]byte(key))
	return &Link{Instance: other, Ticket: binary.BigEndian.Uint64(ticket[:]), mux: mux, patience: patience, spare: make(chan net.Conn, spareStreams)}, nil
}

// End closes the link. The first cause is the one that Err gives.
func (l *Link) End(cause error) {
	l.cause.CompareAndSwap(nil, &cause)
	_ = l.mux.Close()
}

// Err says why the link has ended, if it has.
func (l *Link) Err() error {
	if cause := l.cause.Load(); cause != nil {
		return *cause
	}
	if l.mux.IsClosed() {
		return errors.New("the link broke")
	}
	return nil
}

// carrier puts each frame of yamux, which it writes as a head and a body, into one message.
type carrier struct {
	net.Conn
	socket *websocket.Conn
	frame  []byte
}

func (c *carrier) Write(part []byte) (int, error) {
	const headSize, typeData = 12, 0
	if len(c.frame) == 0 && len(part) == headSize && part[1] == typeData && binary.BigEndian.Uint32(part[8:]) > 0 {
		c.frame = append(c.frame, part...)
		return len(part), nil
	}
	frame := append(c.frame, part...) //nolint:gocritic // c.frame is emptied below
	if c.frame = frame[:0]; cap(frame) > 128<<10 {
		c.frame = nil
	}
	_, err := c.Conn.Write(frame)
	return len(part), err
}

// Close does not wait for a side that may be gone.
func (c *carrier) Close() error {
	err := c.socket.CloseNow()
	_ = c.Conn.Close() // stops its timers
	return err
}
