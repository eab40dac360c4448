package link

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"
	"time"

	"pets/internal/walk/names"
	"pets/internal/walk/protocol"
	"pets/internal/wire"
)

// The kinds of frame in the answer to a poll.
const (
	frameReset   = 'Z' // the list starts again from nothing
	frameAdded   = 'N'
	frameGone    = 'G'
	frameCurrent = 'C' // ends the answer
	frameRefusal = 'X'
)

const listKinds = "ZNGC"

// The flags of a frameCurrent.
const (
	flagWithholds = 1 << iota
	flagFollows
)

const namesPerFrame = 8192

// listSender answers the polls on one link with what has changed since the last.
type listSender struct {
	service Service
	other   protocol.Instance

	polled atomic.Pointer[time.Time] // when the last poll came

	turn chan struct{} // a lock that can be waited for with a deadline
	told names.Set
	held uint64 // the sum of what the other side was last known to hold
}

func (t *listSender) takeTurn(ctx context.Context) bool {
	select {
	case t.turn <- struct{}{}:
		return true
	case <-ctx.Done():
		return false
	}
}

// answer takes a poll, which is the sum of the list that its sender holds.
func (t *listSender) answer(ctx context.Context, poll string, out wire.Outlet) error {
	asked := time.Now()
	if len(poll) != 8 {
		return fmt.Errorf("%w: a poll has %d bytes", wire.ErrNonsense, len(poll))
	}
	if t.polled.Store(&asked); !t.takeTurn(ctx) {
		return ctx.Err()
	}
	defer func() { <-t.turn }()
	list, err := t.service.Names(ctx)
	if err != nil {
		return err
	}
	// After a write that fails, all fail.
	before, held := t.told, binary.BigEndian.Uint64([]byte(poll))
	if t.told, t.held = list.Set, held; held != list.Sum() || held == before.Sum() && !before.Is(list.Set) {
		if held != before.Sum() {
			before = names.Set{}
			_, _ = out.Put(frameReset, wire.Holding(nil))
		}
		added, gone := list.Since(before)
		writeNames(out, frameAdded, added)
		writeNames(out, frameGone, gone)
	}
	var flags byte
	if list.Withholds {
		flags |= flagWithholds
	}
	if t.service.Follows(t.other) {
		flags |= flagFollows
	}
	_, err = out.Put(frameCurrent, wire.Holding(binary.AppendUvarint([]byte{flags}, uint64(max(asked.Sub(list.AsOf), 0).Milliseconds()))))
	out.Close()
	return err
}

func writeNames(out wire.Outlet, kind byte, set names.Sorted) {
	for part := range slices.Chunk(set, namesPerFrame) {
		_, _ = out.Put(kind, func(body []byte, _ *wire.NameEncoder) []byte { return part.Append(body) })
	}
}

// Follower keeps a copy of the other side's list. It is for one goroutine.
type Follower struct {
	link  *Link
	held  names.Set
	limit int
}

// Follow begins with the list that this side has kept, which may hold limit names.
func (l *Link) Follow(kept names.Set, limit int) *Follower {
	return &Follower{link: l, held: kept, limit: limit}
}

// Poll returns the list as it is now, and whether the other side holds this one's.
// The list holds whatever was written before the poll went out, so its age needs
// no clock of the other side's. After a *wire.Refusal it may be called again.
func (f *Follower) Poll(ctx context.Context) (list names.List, mutual bool, err error) {
	reader := listReader{held: f.held, limit: f.limit, asked: time.Now()}
	knocks := make(chan struct{}, 1)
	q := &request{knock: knocks}
	if err = f.link.awaitRoom(ctx); err == nil {
		err = f.link.ask(q, framePoll, wire.Holding(binary.BigEndian.AppendUint64(nil, f.held.Sum())))
	}
	if err == nil {
		err = q.await(ctx, knocks, reader.take)
	}
	if errors.Is(err, wire.ErrNonsense) {
		f.link.End(err)
	}
	if err != nil {
		return list, false, err
	}
	f.held = reader.list.Set
	return reader.list, reader.mutual, nil
}

// listReader takes the frames that answer a poll.
type listReader struct {
	held  names.Set
	limit int
	asked time.Time

	begun       bool
	added, gone names.Sorted

	list   names.List
	mutual bool
}

func (r *listReader) take(frame wire.Frame) (ended bool, err error) {
	kind, body, first := frame.Kind, frame.Text, !r.begun
	switch r.begun = true; {
	case kind == frameRefusal && first:
		return true, wire.DecodeRefusal(body)
	case kind == frameReset && first:
		r.held = names.Set{}
	case kind == frameAdded && body != "":
		r.added, err = r.added.Extended(body)
	case kind == frameGone && body != "":
		r.gone, err = r.gone.Extended(body)
	case kind == frameCurrent && len(body) > 1:
		age, size := binary.Uvarint([]byte(body[1:]))
		r.list = names.List{Set: r.held.Changed(r.added, r.gone), AsOf: r.asked.Add(-time.Duration(min(age, 1<<40)) * time.Millisecond), Withholds: body[0]&flagWithholds != 0}
		if r.mutual, ended = body[0]&flagFollows != 0, true; size <= 0 {
			err = errors.New("the age of its list is no number")
		}
	default:
		err = fmt.Errorf("a frame of kind %c is empty, or out of place", kind)
	}
	if max(len(r.added), len(r.gone), r.list.Len()) > r.limit {
		err = fmt.Errorf("its list has more than %d names, the most that --max-partner-names allows", r.limit)
	}
	if err != nil {
		return true, fmt.Errorf("%w: %w", wire.ErrNonsense, err)
	}
	return ended, nil
}
