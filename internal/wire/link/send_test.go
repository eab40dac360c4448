package link

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"pets/internal/walk/peers"
	"pets/internal/walk/protocol"
	"pets/internal/walk/result"
	"pets/internal/wire"
	"pets/internal/wire/direct"
)

// ignoring is a receiver for answers that hold no report.
type ignoring struct{ protocol.Receiver }

func (ignoring) Acknowledge() {}

func end(frames wire.Outlet) error {
	defer frames.Close()
	_, err := frames.Put('E', wire.Holding([]byte{0, 0}))
	return err
}

func readToTheEnd(ctx context.Context, x peers.Exchange, knocks <-chan struct{}) error {
	for ; ; <-knocks {
		if ended, err := x.Read(ctx, ignoring{}); ended {
			return err
		}
	}
}

func TestABusyPeerIsAskedAgainButNotForEver(t *testing.T) {
	for refusals, want := range map[int32]result.ProblemKind{2: "", 100: result.ProblemLimit} {
		var asked atomic.Int32
		asking := linkTo(t, &host{answer: func(_ context.Context, _ wire.Body, frames wire.Outlet) error {
			if asked.Add(1) <= refusals {
				return &wire.Refusal{Status: http.StatusServiceUnavailable}
			}
			return end(frames)
		}})
		knocks := make(chan struct{}, 1)
		x := asking.Open(t.Context(), protocol.Batch{}, knocks)
		if err := readToTheEnd(t.Context(), x, knocks); !errors.Is(err, peers.ErrBusy) {
			t.Fatalf("the first try gave %v", err)
		}
		var got result.ProblemKind
		if failure, failed := errors.AsType[*peers.Error](x.Retry(t.Context(), protocol.Batch{}, ignoring{})); failed {
			got = failure.Kind
		}
		if _, open := asking.asked.count(); got != want || asked.Load() < 3 || asked.Load() > 10 || open > 0 {
			t.Errorf("after %d tries the fault is %q, and %d requests are open", asked.Load(), got, open)
		}
	}
}

func TestSilenceFailsOnlyTheRequestThatWaits(t *testing.T) {
	near, far := net.Pipe()
	begun := make(chan struct{})
	serving(t, onPipe(far), &host{answer: func(ctx context.Context, packet wire.Body, frames wire.Outlet) error {
		if strings.Contains(packet.Text, "mute") {
			<-ctx.Done()
			return nil
		}
		_, _ = frames.Put('H', wire.Holding(nil))
		<-begun
		return end(frames)
	}})
	asking := serving(t, over(pipe{near}, http.Header{"Pets-Instance": {"1"}}, "key", 300*time.Millisecond), nil)
	knocks := make(chan struct{}, 1)
	unread := asking.Open(t.Context(), protocol.Batch{}, knocks)
	for range 2 { // the watchdog must start again
		err := asking.Send(t.Context(), protocol.Batch{Job: protocol.Job{Path: "mute"}}, ignoring{})
		if failure, failed := errors.AsType[*peers.Error](err); !failed || !failure.Delivered || !strings.Contains(failure.Detail, "nothing whole for 300ms") {
			t.Errorf("the mute one gave %v", err)
		}
	}
	ended, err := unread.Read(t.Context(), ignoring{})
	if close(begun); ended || readToTheEnd(t.Context(), unread, knocks) != nil || asking.Err() != nil {
		t.Errorf("the one whose heartbeat lay unread gave %v, and the link %v", err, asking.Err())
	}
}

func TestADismissalArrivesWithNoOtherFrameToGoWith(t *testing.T) {
	h, job := &host{forgotten: make(chan protocol.Job, 1)}, protocol.Job{Query: [16]byte{1, 15: 2}, Attempt: 1<<63 + 3}
	linkTo(t, h).Dismiss(job)
	if got := <-h.forgotten; got != job {
		t.Errorf("got %+v", got)
	}
}

// Over real sockets the system takes a message only in part once its buffers are full.
func TestFramesStayWholeWhenTheSocketIsFull(t *testing.T) {
	const requests, size = 600, 50 << 10
	accepted := make(chan *Link, 1)
	server := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		l, _ := Accept(w, r, time.Minute)
		accepted <- l
	}))
	server.Listener = direct.Listener{Listener: server.Listener}
	server.Start()
	defer server.Close()
	network, err := wire.NewNetwork(wire.NetworkConfig{})
	if err != nil {
		t.Fatal(err)
	}
	defer network.Close()
	peer, err := network.Introduce("far", server.URL, "", "")
	if err != nil {
		t.Fatal(err)
	}
	asking, err := Dial(t.Context(), peer, 0, time.Minute)
	if err != nil {
		t.Fatal(err)
	}
	serving(t, asking, nil)

	textOf := func(number int) string { return fmt.Sprintf("%0*d", size, number) }
	var asked [requests]request
	knocks := make(chan struct{}, 1)
	for i := range asked { // none of these may wait, though the other side does not read yet
		asked[i].knock = knocks
		if err := asking.ask(&asked[i], framePacket, wire.Holding([]byte(textOf(i)))); err != nil {
			t.Fatal(err)
		}
	}
	serving(t, <-accepted, &host{maxPacket: size, answer: func(_ context.Context, packet wire.Body, frames wire.Outlet) error {
		defer frames.Close()
		_, err := frames.Put('E', wire.Holding([]byte(packet.Text)))
		return err
	}})
	for i := range asked {
		var got string
		if err := asked[i].await(t.Context(), knocks, func(frame wire.Frame) (bool, error) {
			got = frame.Text
			return true, nil
		}); err != nil || got != textOf(i) {
			t.Fatalf("request %d got %d bytes: %v", i, len(got), err)
		}
	}
}
