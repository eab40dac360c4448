package link

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"sync"
	"time"

	"pets/internal/names"
	"pets/internal/protocol"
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

// teller answers the polls on one link with what has changed since the last.
type teller struct {
	service Service
	other   protocol.Instance

	mu   sync.Mutex
	told summed
}

// summed is a list with its sum, which takes a pass over it.
type summed struct {
	names.Set
	sum uint64
}

func (s *summed) become(set names.Set) {
	if !s.Is(set) {
		s.Set, s.sum = set, set.Sum()
	}
}

// answer takes a poll, which is the sum of the list that its sender holds.
func (t *teller) answer(ctx context.Context, poll string, out io.Writer) error {
	asked := time.Now()
	if len(poll) != 8 {
		return fmt.Errorf("%w: a poll has %d bytes", wire.ErrNonsense, len(poll))
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	list, err := t.service.Names(ctx)
	if err != nil {
		return err
	}
	// After a write that fails, all fail.
	before, held := t.told, binary.BigEndian.Uint64([]byte(poll))
	if t.told.become(list.Set); held != t.told.sum || held == before.sum && !before.Is(list.Set) {
		if held != before.sum {
			before.Set = nil
			_, _ = out.Write(frameOf(frameReset, nil))
		}
		writeNames(out, frameAdded, list.Without(before.Set))
		writeNames(out, frameGone, before.Without(list.Set))
	}
	var flags byte
	if list.Withholds {
		flags |= flagWithholds
	}
	if t.service.Follows(t.other) {
		flags |= flagFollows
	}
	_, err = out.Write(frameOf(frameCurrent, binary.AppendUvarint([]byte{flags}, uint64(max(asked.Sub(list.AsOf), 0).Milliseconds()))))
	return err
}

func frameOf(kind byte, body []byte) []byte { return wire.AppendFrame(nil, kind, holding(body)) }

func writeNames(out io.Writer, kind byte, set names.Set) {
	for part := range slices.Chunk(set, namesPerFrame) {
		_, _ = out.Write(wire.AppendFrame(nil, kind, part.Append))
	}
}

// Follower keeps a copy of the other side's list. It is for one goroutine.
type Follower struct {
	link  *Link
	held  summed
	limit int
}

// Follow begins with the list that this side has kept, which may hold limit names.
func (l *Link) Follow(kept names.Set, limit int) *Follower {
	return &Follower{link: l, held: summed{kept, kept.Sum()}, limit: limit}
}

// Poll returns the list as it is now, and whether the other side holds this one's.
// The list holds whatever was written before the poll went out, so its age needs
// no clock of the other side's. After a *wire.Refusal it may be called again.
func (f *Follower) Poll(ctx context.Context) (list names.List, mutual bool, err error) {
	asked := time.Now()
	q, err := f.link.ask(ctx, framePoll, holding(binary.BigEndian.AppendUint64(nil, f.held.sum)))
	if err != nil {
		return list, false, err
	}
	list, mutual, err = readList(func() (byte, string, error) { return q.next(ctx, nil) }, f.held.Set, f.limit, asked)
	if q.close(err); err == nil {
		f.held.become(list.Set)
	} else if errors.Is(err, wire.ErrNonsense) {
		f.link.End(err)
	}
	return list, mutual, err
}

func readList(next wire.Frames, held names.Set, limit int, asked time.Time) (list names.List, mutual bool, err error) {
	var added, gone names.Set
	for first := true; ; first = false {
		kind, body, err := next()
		switch {
		case err != nil:
			return list, false, err
		case kind == frameRefusal && first:
			return list, false, wire.DecodeRefusal(body)
		case kind == frameReset && first:
			held = nil
		case kind == frameAdded && body != "":
			added, err = added.Extended(body)
		case kind == frameGone && body != "":
			gone, err = gone.Extended(body)
		case kind == frameCurrent && len(body) > 1:
			age, size := binary.Uvarint([]byte(body[1:]))
			list = names.List{Set: held.Changed(added, gone), AsOf: asked.Add(-time.Duration(min(age, 1<<40)) * time.Millisecond), Withholds: body[0]&flagWithholds != 0}
			if size > 0 && len(list.Set) <= limit {
				return list, body[0]&flagFollows != 0, nil
			}
			added, err = list.Set, errors.New("the age of its list is no number")
		default:
			err = fmt.Errorf("a frame of kind %c is empty, or out of place", kind)
		}
		if max(len(added), len(gone)) > limit {
			err = fmt.Errorf("its list has more than %d names, the most that --max-partner-names allows", limit)
		}
		if err != nil {
			return names.List{}, false, fmt.Errorf("%w: %w", wire.ErrNonsense, err)
		}
	}
}
