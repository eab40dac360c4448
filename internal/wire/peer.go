package wire

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"sync/atomic"
	"time"

	"github.com/google/uuid"

	"pets/internal/walk/peers"
	"pets/internal/walk/protocol"
	"pets/internal/walk/result"
	"pets/internal/wire/type1"
)

// type1Memory is how long a peer that refused type 2 is not offered it again.
const type1Memory = 5 * time.Minute

var errOnlyType1 = errors.New("the peer speaks only type 1")

// Peer is one other server, and what has been learnt of it.
type Peer struct {
	network        *Network
	name, location string
	base           *url.URL
	token          string
	pin            Pin
	refusal        *peers.Error // set if the address cannot be used

	isPartner    bool // its link is another's to keep up
	peerLink     peerLink
	instance     atomic.Uint64
	current      atomic.Bool  // its last response said that it reads a batch's extension
	capabilities atomic.Value // from its last response
	type1Until   atomic.Int64 // in Unix nanoseconds
	type1        type1.Sender
}

// Name implements peers.Peer.
func (p *Peer) Name() string { return p.name }

// Location implements peers.Peer. It is the server's base URL.
func (p *Peer) Location() string { return p.location }

// Instance implements peers.Peer.
func (p *Peer) Instance() protocol.Instance { return protocol.Instance(p.instance.Load()) }

// Capabilities implements peers.Peer.
func (p *Peer) Capabilities() protocol.Capabilities {
	named, _ := p.capabilities.Load().(protocol.Capabilities)
	return named
}

// Send implements peers.Peer.
func (p *Peer) Send(ctx context.Context, batch protocol.Batch, receiver protocol.Receiver) error {
	if p.refusal != nil {
		return p.refusal
	}
	if batch.Job.IsGranted() {
		if current, err := p.isCurrent(ctx); err != nil {
			return err
		} else if !current {
			return &peers.Error{Kind: result.ProblemDenied, Detail: "the walk is under a grant, whose limits this older server cannot keep"}
		}
	}
	err := p.send(ctx, batch, receiver)
	if err == nil && batch.Job.Everywhere && !p.current.Load() {
		receiver.Problem(result.Problem{
			Kind: result.ProblemUnsupported, Node: protocol.Nowhere, Server: p.name, Detail: "it is an older server, which does not put its own steps to all",
		})
	}
	return err
}

// Open implements peers.Opener.
func (p *Peer) Open(ctx context.Context, batch protocol.Batch, knock chan<- struct{}) peers.Exchange {
	if !p.current.Load() {
		return nil
	} else if link := p.peerLink.use(p); link != nil {
		return link.Open(ctx, batch, knock)
	}
	return nil
}

// Dismiss implements peers.Opener.
func (p *Peer) Dismiss(job protocol.Job) {
	if link := p.peerLink.link.Load(); link != nil {
		(*link).Dismiss(job)
	}
}

// Room returns that of the server's network.
func (p *Peer) Room() *Room { return p.network.room }

func (p *Peer) send(ctx context.Context, batch protocol.Batch, receiver protocol.Receiver) error {
	if link := p.peerLink.use(p); link != nil {
		return link.Send(ctx, batch, receiver)
	}
	if time.Now().UnixNano() > p.type1Until.Load() {
		if err := p.sendType2(ctx, batch, receiver); !errors.Is(err, errOnlyType1) {
			return err
		}
		p.type1Until.Store(time.Now().Add(type1Memory).UnixNano())
	}
	return p.type1.Send(ctx, p, batch, receiver)
}

// Ask implements type1.Peer.
func (p *Peer) Ask(ctx context.Context, query uuid.UUID, ttl int, payload string, limit int64) (string, error) {
	x, err := p.post(ctx, append(Header{Type: TypeMermaid, TTL: uint16(ttl), Query: query}.Append(nil), payload...))
	if err != nil {
		return "", err
	}
	defer x.close()
	text, err := ReadString(io.LimitReader(x, limit))
	if err != nil {
		return "", x.failure(err)
	}
	return text, nil
}

func (p *Peer) sendType2(ctx context.Context, batch protocol.Batch, receiver protocol.Receiver) error {
	x, err := p.post(ctx, AppendBatch(nil, batch, p.network.patience, nil))
	if err != nil {
		return err
	}
	defer x.close()
	p.instance.Store(uint64(InstanceIn(x.response.Header)))
	if x.response.Header.Get("Content-Type") != answerContentType {
		if result.RefusesType2(x.excerpt()) {
			return errOnlyType1
		}
		return x.failure(fmt.Errorf("%w: it is not in the PETS format", ErrNonsense))
	}
	if receiver == nil {
		return nil
	}
	if x.response.ContentLength < 0 { // else the whole answer is here, and says as much
		receiver.Acknowledge()
	}
	return x.readFrames(ctx, receiver)
}

func (x *exchange) readFrames(ctx context.Context, receiver protocol.Receiver) error {
	var answer AnswerReader
	for ended := false; !ended; {
		x.watchdog.Reset(x.patience)
		frame, err := readFrame(x.response.Body)
		if x.watchdog.Stop(); err == nil { // a slow receiver is not the peer's fault
			ended, err = answer.Take(ctx, frame, receiver)
		}
		if err != nil {
			return x.failure(err)
		}
	}
	_, _ = io.CopyN(io.Discard, x.response.Body, 1) // seeing the end frees the connection for reuse
	return nil
}

// isCurrent reports whether the server reads a batch's extension, and asks if it has not said.
func (p *Peer) isCurrent(ctx context.Context) (bool, error) {
	if !p.current.Load() {
		x, err := p.request(ctx, http.MethodGet, "/healthz", nil)
		if err != nil {
			return false, err
		}
		x.close()
	}
	return p.current.Load(), nil
}

// IsOlder reports whether the server takes packets, though it does not read their extension.
func (p *Peer) IsOlder(ctx context.Context) bool {
	job := protocol.Job{Query: uuid.New(), Attempt: protocol.FirstAttempt(), Path: string(protocol.Nowhere)}
	err := p.sendType2(ctx, protocol.Batch{Job: job, TimeLeft: time.Second}, nil)
	refusal, _ := errors.AsType[*peers.Error](err)
	return !p.current.Load() && (err == nil || errors.Is(err, errOnlyType1) || refusal != nil && refusal.Kind == result.ProblemDenied)
}

// RoundTrip sends any request to the server, with its token.
func (p *Peer) RoundTrip(request *http.Request) (*http.Response, error) {
	request = request.Clone(request.Context())
	p.sign(request)
	return p.network.Transport(p.pin).RoundTrip(request)
}
