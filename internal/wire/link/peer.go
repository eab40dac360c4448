package link

import (
	"context"
	"errors"
	"time"

	"pets/internal/walk/protocol"
	"pets/internal/wire"
)

// idleTime is how long a link to a peer is kept, at the least, after its last request.
const idleTime = time.Minute

// ToPeer is a wire.Linker. Only the side that dials asks over such a link.
func ToPeer(ctx context.Context, to *wire.Peer, patience time.Duration, ready func(wire.Link, protocol.Instance)) {
	l, err := Dial(ctx, to, 0, patience)
	if err != nil {
		return // each batch goes by a request of its own, which tells of any fault
	}
	ready(l, l.Instance)
	go l.endWhenIdle()
	l.Serve(ctx, Service{Room: to.Room()})
}

func (l *Link) endWhenIdle() {
	for before := uint32(0); ; {
		select {
		case <-time.After(idleTime):
		case <-l.ended.Done():
			return
		}
		last, open := l.asked.count()
		if last == before && open == 0 {
			l.End(errors.New("it is idle"))
		}
		before = last
	}
}
