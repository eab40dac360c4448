package link

import (
	"bufio"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"net"
	"slices"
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

// The flags of a frameCurrent.
const (
	flagWithholds = 1 << iota
	flagFollows
)

const namesPerFrame = 8192

// teller answers the polls on one stream with what has changed since the last.
type teller struct {
	service Service
	other   protocol.Instance
	told    names.Set
}

// answer takes a poll. The first on a stream has the sum of the list that its sender holds.
func (t *teller) answer(ctx context.Context, poll string, out io.Writer) error {
	asked := time.Now()
	if len(poll) != 0 && len(poll) != 8 {
		return fmt.Errorf("%w: a poll has %d bytes", wire.ErrNonsense, len(poll))
	}
	list, err := t.service.Names(ctx)
	if err != nil {
		return err
	}
	frames := bufio.NewWriter(out)
	if poll != "" {
		if t.told = list.Set; binary.BigEndian.Uint64([]byte(poll)) != list.Sum() {
			t.told = nil
			_, _ = frames.Write(frameOf(frameReset, nil))
		}
	}
	if !t.told.Is(list.Set) {
		writeNames(frames, frameAdded, list.Without(t.told))
		writeNames(frames, frameGone, t.told.Without(list.Set))
		t.told = list.Set
	}
	var flags byte
	if list.Withholds {
		flags |= flagWithholds
	}
	if t.service.Follows(t.other) {
		flags |= flagFollows
	}
	_, _ = frames.Write(frameOf(frameCurrent, binary.AppendUvarint([]byte{flags}, uint64(max(asked.Sub(list.AsOf), 0).Milliseconds()))))
	return frames.Flush() // it has the error of any write
}

func frameOf(kind byte, body []byte) []byte {
	return wire.AppendFrame(nil, kind, func(frame []byte) []byte { return append(frame, body...) })
}

func writeNames(out io.Writer, kind byte, set names.Set) {
	for part := range slices.Chunk(set, namesPerFrame) {
		_, _ = out.Write(wire.AppendFrame(nil, kind, part.Append))
	}
}

// Follower keeps a copy of the other side's list. It is for one goroutine.
type Follower struct {
	link   *Link
	stream net.Conn
	set    names.Set
	limit  int
	begun  bool
}

// Follow begins with the list that this side has kept, which may hold limit names.
func (l *Link) Follow(kept names.Set, limit int) (*Follower, error) {
	stream, err := l.mux.Open()
	return &Follower{link: l, stream: stream, set: kept, limit: limit}, err
}

// Close ends a Poll that is waiting, too.
func (f *Follower) Close() {
	_ = f.stream.SetDeadline(time.Now())
	_ = f.stream.Close()
}

// Poll returns the list as it is now, and whether the other side holds this one's.
// The list holds whatever was written before the poll went out, so its age needs
// no clock of the other side's. After a *wire.Refusal it may be called again.
func (f *Follower) Poll() (list names.List, mutual bool, err error) {
	var sum []byte
	if !f.begun {
		sum = binary.BigEndian.AppendUint64(nil, f.set.Sum())
	}
	asked := time.Now()
	if _, err := f.stream.Write(frameOf(framePoll, sum)); err != nil {
		return list, false, err
	}
	list, mutual, err = readList(f.stream, f.set, f.limit, asked)
	if err == nil {
		f.set, f.begun = list.Set, true
	} else if errors.Is(err, wire.ErrNonsense) {
		f.link.End(err)
	}
	return list, mutual, err
}

func readList(frames io.Reader, held names.Set, limit int, asked time.Time) (list names.List, mutual bool, err error) {
	var added, gone names.Set
	for first := true; ; first = false {
		kind, body, err := wire.ReadFrame(frames, string([]byte{frameReset, frameAdded, frameGone, frameCurrent, frameRefusal}), 8*namesPerFrame)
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
