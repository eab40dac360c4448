package wire

import (
	"context"
	"math"
	"sync/atomic"
	"time"

	"pets/internal/walk/peers"
	"pets/internal/walk/protocol"
)

// Link carries batches to one server at less cost than a request each.
type Link interface {
	peers.Opener
	Send(ctx context.Context, batch protocol.Batch, receiver protocol.Receiver) error
	// Err says why it has ended, if it has.
	Err() error
}

// Linker dials a server, and calls ready with the link and the server's instance.
// It returns when the link has ended, which it does when it is idle or the context ends.
type Linker func(ctx context.Context, to *Peer, patience time.Duration, ready func(Link, protocol.Instance))

// relinkPause spares a server that takes no links, or a proxy that passes none.
const relinkPause = 30 * time.Second

// peerLink is the link to a peer, while there is one. No batch waits for it.
type peerLink struct {
	link atomic.Pointer[Link]
	next atomic.Int64 // when to dial, in Unix nanoseconds
}

// use returns the link. Without one it begins to dial a server that is known to take links.
func (s *peerLink) use(p *Peer) Link {
	if link := s.link.Load(); link != nil && (*link).Err() == nil {
		return *link
	}
	n, next := p.network, s.next.Load()
	if n.linker == nil || p.isPartner || !p.current.Load() || time.Now().UnixNano() < next || !s.next.CompareAndSwap(next, math.MaxInt64) {
		return nil
	}
	n.inBackground(func(ctx context.Context) {
		again := time.Now().Add(relinkPause)
		n.linker(ctx, p, n.patience, func(link Link, instance protocol.Instance) {
			p.instance.Store(uint64(instance))
			s.link.Store(&link)
		})
		s.link.Store(nil)
		p.current.Store(false) // another program may answer there now
		s.next.Store(again.UnixNano())
	})
	return nil
}
