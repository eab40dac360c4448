package link

import (
	"cmp"
	"context"
	"encoding/binary"
	"math/rand/v2"
	"net"
	"net/http"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/google/uuid"
	"go.uber.org/goleak"

	"pets/internal/walk/names"
	"pets/internal/walk/protocol"
	"pets/internal/wire"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

type pipe struct{ net.Conn }

func (pipe) Ping(context.Context) error { return nil }
func (pipe) Offer([]byte) bool          { return false }
func (pipe) TakesOffers() bool          { return false }
func (pipe) Due() <-chan struct{}       { return nil }
func (p pipe) Close()                   { p.Conn.Close() }

func (p pipe) Send(message []byte) (err error) {
	if len(message) > 0 {
		_, err = p.Write(message)
	}
	return err
}

type host struct {
	answer func(ctx context.Context, packet wire.Body, frames wire.Outlet) error
	set    atomic.Pointer[names.Set]

	maxPacket int64
	forgotten chan protocol.Job
}

func (h *host) Answer(ctx context.Context, packet wire.Body, frames wire.Outlet) error {
	return h.answer(ctx, packet, frames)
}

func (h *host) Forget(query uuid.UUID, attempt uint64) {
	select {
	case h.forgotten <- protocol.Job{Query: query, Attempt: attempt}:
	default:
	}
}

func (h *host) Names(context.Context) (names.List, error) {
	return names.List{Set: *h.set.Load(), AsOf: time.Now()}, nil
}

func (h *host) NamesSum(context.Context) (uint64, error) { return h.set.Load().Sum(), nil }

// serving sets a link to work.
func serving(t testing.TB, l *Link, h *host) *Link {
	service := Service{Room: wire.NewRoom(1 << 20), Follows: func(protocol.Instance) bool { return true }}
	if h != nil {
		service.Host, service.MaxPacket = h, cmp.Or(h.maxPacket, 1<<10)
	}
	var work sync.WaitGroup
	work.Go(func() { l.Serve(t.Context(), service) })
	t.Cleanup(work.Wait)
	return l
}

func onPipe(connection net.Conn) *Link {
	return over(pipe{connection}, http.Header{"Pets-Instance": {"1"}}, "key", time.Minute)
}

func linkTo(t testing.TB, h *host) *Link {
	near, far := net.Pipe()
	serving(t, onPipe(far), h)
	return serving(t, onPipe(near), nil)
}

func framed(number uint32, kind byte, body string) []byte {
	return wire.AppendFrame(binary.BigEndian.AppendUint32(nil, number), kind, nil, wire.Holding([]byte(body)))
}

func TestAnAnswerThatIsNotReadHoldsUpNoOther(t *testing.T) {
	const parts, partSize = 100, 100 << 10
	var written atomic.Int32
	asking := linkTo(t, &host{answer: func(_ context.Context, packet wire.Body, frames wire.Outlet) error {
		for i := 0; packet.Text == "long" && i < parts; i++ {
			_, _ = frames.Put('R', wire.Holding(make([]byte, partSize)))
			written.Add(1)
		}
		_, err := frames.Put('E', wire.Holding(nil))
		frames.Close()
		return err
	}})
	ask := func(packet string) (count func() int) {
		knocks := make(chan struct{}, 1)
		q := &request{knock: knocks}
		if err := asking.ask(q, framePacket, wire.Holding([]byte(packet))); err != nil {
			t.Fatal(err)
		}
		return func() (frames int) {
			if err := q.await(t.Context(), knocks, func(frame wire.Frame) (bool, error) {
				frames++
				return frame.Kind == 'E', nil
			}); err != nil {
				t.Fatal(err)
			}
			return frames
		}
	}
	countLong := ask("long")
	for range 200 {
		ask("")()
	}
	if ahead := int(written.Load()) * partSize; ahead > window+partSize {
		t.Errorf("%d bytes were sent ahead of their reader", ahead)
	}
	if frames := countLong(); frames != parts+1 {
		t.Errorf("the long answer has %d frames", frames)
	}
}

func TestLeavingStopsTheWorkOnTheOtherSide(t *testing.T) {
	ctx, leave := context.WithCancel(t.Context())
	stopped := make(chan struct{})
	asking := linkTo(t, &host{answer: func(ctx context.Context, _ wire.Body, _ wire.Outlet) error {
		leave()
		<-ctx.Done()
		close(stopped)
		return nil
	}})
	if asking.Send(ctx, protocol.Batch{}, nil) == nil {
		t.Error("the batch has an answer")
	}
	if <-stopped; asking.Err() != nil {
		t.Error(asking.Err())
	}
}

func TestLimitsEndALink(t *testing.T) {
	var requests, unread []byte
	for number := range uint32(3 * maxRequests) {
		requests, unread = append(requests, framed(number, framePacket, "")...), append(unread, framed(1, 'H', strings.Repeat(" ", 256))...)
	}
	for cause, frames := range map[string][]byte{
		"requests open":       requests,
		"ahead of its reader": unread,
		"two requests":        slices.Concat(framed(7, framePacket, ""), framed(7, framePacket, "")),
		"the 0 allowed":       framed(0, frameDefinitions, "\x05<x:a>"),
		"malformed":           slices.Concat(framed(0, frameDefinitions, ""), framed(0, frameDefinitions, "\x04<x:a")),
		"kind O with 4 bytes": framed(0, frameOver, "1234"),
		"kind M with 3 bytes": framed(0, frameRoom, "123"),
		"the 1024 allowed":    framed(7, framePacket, strings.Repeat(" ", 1025)),
	} {
		near, far := net.Pipe()
		l := serving(t, onPipe(near), &host{answer: func(ctx context.Context, _ wire.Body, _ wire.Outlet) error {
			<-ctx.Done()
			return nil
		}})
		if err := l.ask(new(request), framePacket, wire.Holding(nil)); err != nil {
			t.Fatal(err)
		}
		_, _ = far.Write(frames)
		if <-l.ended.Done(); !strings.Contains(l.Err().Error(), cause) {
			t.Errorf("want %q in: %v", cause, l.Err())
		}
	}
}

func TestAFollowerHoldsTheListThroughAnyChanges(t *testing.T) {
	random, h := rand.New(rand.NewPCG(1, 2)), new(host)
	some := func() names.Set {
		var digests []names.Digest
		for range random.IntN(3) * random.IntN(2*namesPerFrame) {
			digests = append(digests, names.Digest(random.Uint64N(4*namesPerFrame)*0x9E3779B97F4A7C15))
		}
		return names.NewSet(digests)
	}
	asking := linkTo(t, h)
	set, follower := some(), asking.Follow(some(), 1<<20)
	for round := range 40 {
		next := set.Changed(some().Sorted(), some().Sorted())
		h.set.Store(&next)
		switch random.IntN(8) {
		case 0:
			follower = asking.Follow(some(), 1<<20)
		case 1:
			follower = asking.Follow(next, 1<<20)
		}
		list, _, err := follower.Poll(t.Context())
		if set = next; err != nil || !slices.Equal(list.Sorted(), set.Sorted()) {
			t.Fatalf("round %d: %d names, want %d: %v", round, list.Len(), set.Len(), err)
		}
	}
}

// FuzzFrames feeds a link what the other side might send, while a poll is open.
func FuzzFrames(f *testing.F) {
	f.Add(slices.Concat(framed(1, frameReset, ""), framed(1, frameAdded, "aaaaaaaabbbbbbbb"), framed(1, frameGone, "aaaaaaaa"), framed(1, frameCurrent, "\x03\x00")))
	f.Add(slices.Concat(framed(2, framePacket, "PETS"), framed(2, frameCredit, "1234"), framed(2, frameAbandon, ""), framed(3, framePoll, "12345678")))
	f.Add(slices.Concat(framed(0, frameDefinitions, ""), framed(0, frameDefinitions, "\x05<x:a>"), framed(0, frameRoom, "1234"), framed(0, frameOver, strings.Repeat("o", overSize))))
	f.Add(framed(1, frameRefusal, "\x93\x03\x02no"))
	f.Fuzz(func(t *testing.T, frames []byte) {
		near, far := net.Pipe()
		h := &host{answer: func(context.Context, wire.Body, wire.Outlet) error { return &wire.Refusal{Status: 400} }}
		h.set.Store(new(names.Sorted{1, 2}.Set()))
		l := serving(t, onPipe(near), h)
		go func() {
			defer far.Close()
			_, _ = far.Read(make([]byte, 64)) // the poll
			_, _ = far.Write(frames)
		}()
		list, _, err := l.Follow(names.Sorted{5}.Set(), 4).Poll(t.Context())
		if err == nil && (list.Len() > 4 || !slices.Equal(list.Sorted(), names.Sort(slices.Clone(list.Sorted())))) {
			t.Errorf("it took the list %v", list.Set)
		}
		if <-l.ended.Done(); strings.Contains(l.Err().Error(), "made this server fail") {
			t.Error(l.Err())
		}
	})
}
