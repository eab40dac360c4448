package type1

import (
	"context"
	"sync"
	"time"

	"github.com/google/uuid"
)

// packet is what an answer depends on.
type packet struct {
	query   uuid.UUID
	ttl     int
	payload string
}

// answers spares a peer the packets that it has answered. It keeps no visited set, so it hands
// a node back once for each way to it, and each of those walks would send it the same again.
type answers struct {
	mu      sync.Mutex
	queries map[uuid.UUID]*answered
	bytes   int
}

// answered is what a peer has said for one query. It is kept until that is at a standstill.
type answered struct {
	texts  map[packet]string
	bytes  int
	expiry *time.Timer
}

// ask sends a packet unless its answer is known.
func (a *answers) ask(ctx context.Context, peer Peer, p packet) (string, error) {
	if text, known := a.get(p); known {
		return text, nil
	}
	text, err := peer.Ask(ctx, p.query, p.ttl, p.payload, maxBytes+1)
	if err == nil {
		a.put(p, text)
	}
	return text, err
}

func (a *answers) get(p packet) (text string, known bool) {
	a.mu.Lock()
	defer a.mu.Unlock()
	if of := a.queries[p.query]; of != nil {
		of.expiry.Reset(standstill)
		text, known = of.texts[p]
	}
	return text, known
}

// put keeps nothing beyond maxBytes in all, which only costs packets.
func (a *answers) put(p packet, text string) {
	a.mu.Lock()
	defer a.mu.Unlock()
	size := len(p.payload) + len(text) + bytesPerEdge
	if a.bytes+size > maxBytes {
		return
	}
	if a.queries == nil {
		a.queries = map[uuid.UUID]*answered{}
	}
	of := a.queries[p.query]
	if of == nil {
		of = &answered{texts: map[packet]string{}, expiry: time.AfterFunc(standstill, func() { a.forget(p.query) })}
		a.queries[p.query] = of
	}
	of.expiry.Reset(standstill)
	of.texts[p], of.bytes, a.bytes = text, of.bytes+size, a.bytes+size
}

func (a *answers) forget(query uuid.UUID) {
	a.mu.Lock()
	defer a.mu.Unlock()
	if of := a.queries[query]; of != nil {
		a.bytes -= of.bytes
		delete(a.queries, query)
	}
}
