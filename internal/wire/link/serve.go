package link

import (
	"bufio"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"runtime/debug"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/google/uuid"

	"pets/internal/walk/names"
	"pets/internal/walk/protocol"
	"pets/internal/wire"
)

// Host is this server, as it is to the other side of a link. Its errors are *wire.Refusal.
type Host interface {
	// Answer writes the frames that answer a packet. With an error, it has written nothing.
	Answer(ctx context.Context, packet wire.Body, out wire.Outlet) error
	// Forget frees what is kept for an attempt at a query that is over. It never waits.
	Forget(query uuid.UUID, attempt uint64)
	// Names returns those that the other side may see.
	Names(ctx context.Context) (names.List, error)
	// NamesSum returns the sum of those, for this side's own use.
	NamesSum(ctx context.Context) (uint64, error)
}

// Service is what one side offers on a link.
type Service struct {
	Host
	MaxPacket int64
	// Room is for the names that go by number. Without it none does.
	Room *wire.Room
	// Follows reports whether this server holds the list of another.
	Follows func(other protocol.Instance) bool
	// Renew, if set, returns once this server has polled again for the list that it follows over a link.
	Renew func(ctx context.Context, over *Link)
}

// Serve carries the link, and answers the other side's requests, until it or the
// context ends. A service with no Host takes any request for nonsense.
func (l *Link) Serve(ctx context.Context, service Service) {
	defer context.AfterFunc(ctx, func() { l.End(context.Cause(ctx)) })()
	serving, stop := context.WithCancel(ctx)
	s := &server{link: l, service: service, listSender: listSender{service: service, other: l.Instance, turn: make(chan struct{}, 1)}, open: map[uint32]*answer{}, next: make(chan func())}
	l.sender.Store(&s.listSender)
	s.work.Go(l.keepAlive)
	s.work.Go(func() {
		l.out.keepSending(l.ended)
		l.End(ErrBroken)
	})
	var err error
	for frames := bufio.NewReader(l.socket); err == nil; {
		err = s.takeFrame(serving, frames)
	}
	l.End(err)
	stop()
	close(s.next)
	s.work.Wait()
	s.names.Release(service.Room)
	l.out.spelling(func(names *wire.NameEncoder) { names.Release(service.Room) })
}

// server reads a link. It never waits for a request, so none holds up another.
type server struct {
	link       *Link
	service    Service
	listSender listSender
	names      wire.NameDecoder
	work       sync.WaitGroup
	// next takes a request to a goroutine that waits for one.
	next    chan func()
	waiting atomic.Int32

	mu   sync.Mutex
	open map[uint32]*answer
}

func (s *server) takeFrame(ctx context.Context, frames *bufio.Reader) error {
	head, err := frames.Peek(headSize)
	if err != nil {
		return ErrBroken
	}
	number, kind, size := binary.BigEndian.Uint32(head), head[4], int64(binary.BigEndian.Uint32(head[5:]))
	limit, known := s.limitOf(kind)
	if !known {
		return fmt.Errorf("it sent a frame of the unknown kind %q", kind)
	} else if size > limit {
		return fmt.Errorf("it sent a frame of kind %c with %d bytes, more than the %d allowed", kind, size, limit)
	}
	isAnswer := strings.IndexByte(answerKinds, kind) >= 0
	if _, _ = frames.Discard(headSize); isAnswer && !s.link.asked.awaits(number) {
		_, _ = frames.Discard(int(size)) // the next read fails too
		return nil
	}
	text, err := wire.ReadBody(frames, size)
	if err != nil {
		return ErrBroken
	}
	frame := wire.Frame{Kind: kind, Body: wire.Body{Text: text, NameTable: s.names.NameTable()}}
	switch {
	case isAnswer:
		err = s.link.asked.deliver(number, frame)
	case kind == framePacket || kind == framePoll || kind == frameRenew || kind == frameMessage:
		err = s.begin(ctx, number, frame)
	case kind == frameDefinitions:
		err = s.names.Define(text)
	case kind == frameOver && len(text) == overSize:
		s.service.Forget(uuid.UUID([]byte(text)), binary.BigEndian.Uint64([]byte(text[overSize-8:])))
	default:
		err = s.steer(number, frame)
	}
	if strings.IndexByte(kindsWithNames, kind) >= 0 {
		s.offerRoom()
	}
	return err
}

// kindsWithNames are the frames after which a link may need more room for them.
const kindsWithNames = "PRD"

func (s *server) offerRoom() {
	if room, grown := s.names.Grow(s.service.Room); grown {
		s.link.out.put(0, frameRoom, holdingNumber(room))
		s.link.out.flushSoon()
	}
}

const answerKinds = wire.AnswerKinds + listKinds

func (s *server) limitOf(kind byte) (limit int64, known bool) {
	switch kind {
	case framePacket:
		return s.service.MaxPacket, s.service.Host != nil
	case framePoll:
		return 8, s.service.Host != nil
	case frameRenew:
		return 0, s.service.Host != nil
	case frameMessage:
		return MaxMessage, s.service.Host != nil
	case frameOver:
		return int64(overSize), s.service.Host != nil
	case frameCredit, frameRoom:
		return 4, true
	case frameDefinitions:
		return int64(s.names.Room()), true
	case frameAbandon:
		return 0, true
	case frameAdded, frameGone:
		return 8 * namesPerFrame, true
	default:
		return wire.MaxFrameSize, strings.IndexByte(answerKinds, kind) >= 0
	}
}

// steer takes room for names, or passes a credit or the end of its asker's interest to an answer that may be over already.
func (s *server) steer(number uint32, f wire.Frame) error {
	var bytes int64
	if f.Kind != frameAbandon {
		if len(f.Text) != 4 || f.Kind == frameOver {
			return fmt.Errorf("it sent a frame of kind %c with %d bytes", f.Kind, len(f.Text))
		}
		bytes = int64(binary.BigEndian.Uint32([]byte(f.Text)))
	}
	s.mu.Lock()
	a := s.open[number]
	s.mu.Unlock()
	switch {
	case f.Kind == frameRoom:
		s.link.out.spelling(func(names *wire.NameEncoder) { names.Allow(bytes, s.service.Room) })
	case a == nil:
	case f.Kind == frameCredit:
		a.uncredited.Add(-bytes)
		signal(a.credited)
	default:
		a.cancel()
	}
	return nil
}

func (s *server) begin(ctx context.Context, number uint32, f wire.Frame) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	// Requests that it has closed may still be winding down here.
	if len(s.open) >= 2*maxRequests {
		return fmt.Errorf("it has more than %d requests open", maxRequests)
	} else if s.open[number] != nil {
		return fmt.Errorf("it has two requests with the number %d", number)
	}
	a := &answer{link: s.link, number: number, credited: make(chan struct{}, 1)}
	a.ctx, a.cancel = context.WithCancel(ctx)
	s.open[number] = a
	s.start(func() {
		defer s.finish(a)
		var err error
		switch f.Kind {
		case framePacket:
			err = s.service.Answer(a.ctx, f.Body, a)
		case frameRenew:
			s.renew(a)
		case frameMessage:
			err = s.receive(a, f.Text)
		default:
			err = s.listSender.answer(a.ctx, f.Text, a)
		}
		if refusal, refused := errors.AsType[*wire.Refusal](err); refused {
			_, _ = a.Put(frameRefusal, refusal.Fill)
			a.Close()
		} else if errors.Is(err, wire.ErrNonsense) {
			s.link.End(err)
		}
	})
	return nil
}

// mostWaiting is how many goroutines wait for a link's next request. A new one would first have to grow its stack.
const mostWaiting = 2

func (s *server) start(request func()) {
	select {
	case s.next <- request:
		return
	default:
	}
	s.work.Go(func() {
		for request != nil {
			request()
			if request = nil; s.waiting.Add(1) <= mostWaiting {
				request = <-s.next
			}
			s.waiting.Add(-1)
		}
	})
}

// finish also does for a request that panics what the HTTP server does for one of its own.
func (s *server) finish(a *answer) {
	if cause := recover(); cause != nil {
		s.link.End(fmt.Errorf("a request made this server fail: %v\n%s", cause, debug.Stack()))
	}
	a.cancel()
	s.mu.Lock()
	defer s.mu.Unlock()
	delete(s.open, a.number)
}
