package wire

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/url"
	"strconv"
	"strings"
	"sync/atomic"
	"time"

	"github.com/google/uuid"

	"pets/internal/peers"
	"pets/internal/protocol"
	"pets/internal/result"
	"pets/internal/wire/type1"
)

// type1Memory is how long a peer that refused type 2 is not offered it again.
const type1Memory = 5 * time.Minute

var errOnlyType1 = errors.New("the peer speaks only type 1")

// peer is one other server, and what has been learnt of it.
type peer struct {
	network        *Network
	name, location string
	base           *url.URL
	token          string
	refusal        *peers.Error // set if the address cannot be used

	instance   atomic.Uint64
	type1Until atomic.Int64 // in Unix nanoseconds
}

func (p *peer) Name() string                { return p.name }
func (p *peer) Location() string            { return p.location }
func (p *peer) Instance() protocol.Instance { return protocol.Instance(p.instance.Load()) }

func (p *peer) Send(ctx context.Context, batch protocol.Batch, receiver protocol.Receiver) error {
	if p.refusal != nil {
		return p.refusal
	}
	if time.Now().UnixNano() > p.type1Until.Load() {
		if err := p.sendType2(ctx, batch, receiver); !errors.Is(err, errOnlyType1) {
			return err
		}
		p.type1Until.Store(time.Now().Add(type1Memory).UnixNano())
	}
	return type1.Send(ctx, p, batch, receiver)
}

// Ask implements type1.Peer.
func (p *peer) Ask(ctx context.Context, query uuid.UUID, ttl int, payload string, limit int64) (string, error) {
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

func (p *peer) sendType2(ctx context.Context, batch protocol.Batch, receiver protocol.Receiver) error {
	packet := batchPacket{Batch: batch, patience: p.network.patience}
	x, err := p.post(ctx, packet.encode())
	if err != nil {
		return err
	}
	defer x.close()
	instance, _ := strconv.ParseUint(x.response.Header.Get(instanceHeader), 16, 64)
	p.instance.Store(instance)
	if x.response.Header.Get("Content-Type") != answerContentType {
		text := x.excerpt()
		if strings.HasPrefix(text, "%%") && strings.Contains(text, "not implemented") {
			return errOnlyType1
		}
		return x.failure(fmt.Errorf("%w: it is not in the PETS format", errNonsense))
	}
	if x.response.ContentLength < 0 { // else the whole answer is here, and says as much
		receiver.Acknowledge()
	}
	return x.readFrames(ctx, receiver)
}

func (x *exchange) readFrames(ctx context.Context, receiver protocol.Receiver) error {
	for {
		x.watchdog.Reset(x.patience)
		kind, body, err := readFrame(x.response.Body)
		if err != nil {
			return x.failure(err)
		}
		switch kind {
		case frameEnd:
			stats, err := decodeEnd(body)
			if err != nil {
				return x.failure(fmt.Errorf("%w: %w", errNonsense, err))
			}
			result.CountRequests(ctx, stats)
			_, _ = io.CopyN(io.Discard, x.response.Body, 1) // seeing the end frees the connection for reuse
			return nil
		case frameReport:
			report, err := decodeReport(body)
			if err != nil {
				return x.failure(fmt.Errorf("%w: %w", errNonsense, err))
			}
			x.watchdog.Stop() // a slow receiver is not the peer's fault
			if err := receiver.Report(report); err != nil {
				return err
			}
		}
	}
}
