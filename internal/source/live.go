package source

import (
	"context"
	"sync"
	"sync/atomic"
)

// Live is a Source that is replaced whole, each time by a state that needs no release.
type Live struct {
	Unheld
	now      atomic.Pointer[numbered]
	replaced Bell
}

type numbered struct {
	Snapshot
	revision Revision
}

func (n *numbered) Revision() Revision { return n.revision }
func (n *numbered) Clone() Snapshot    { return n }

// NewLive begins with some data.
func NewLive(data Snapshot) *Live {
	live := new(Live)
	live.now.Store(&numbered{data, 1})
	return live
}

// Replace is for one goroutine at a time.
func (l *Live) Replace(data Snapshot) {
	next := &numbered{data, l.now.Load().revision + 1}
	l.now.Store(next)
	l.replaced.Reach(next.revision)
}

// Snapshot implements Source.
func (l *Live) Snapshot(context.Context) (Snapshot, error) { return l.now.Load(), nil }

// Watch implements Source.
func (l *Live) Watch(after Revision) <-chan struct{} { return l.replaced.After(after) }

// Ping implements Source.
func (l *Live) Ping(context.Context) error { return nil }

// Bell serves a source's Watch. Its zero value is ready.
type Bell struct {
	mu      sync.Mutex
	reached Revision
	next    chan struct{}
}

// Reach wakes all who wait.
func (b *Bell) Reach(revision Revision) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.reached = revision; b.next != nil {
		close(b.next)
		b.next = nil
	}
}

// After is Watch.
func (b *Bell) After(revision Revision) <-chan struct{} {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.reached > revision {
		past := make(chan struct{})
		close(past)
		return past
	} else if b.next == nil {
		b.next = make(chan struct{})
	}
	return b.next
}
