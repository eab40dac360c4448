package cases

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"pets/internal/source"
	"pets/internal/walk/protocol"
	"pets/internal/wire"
	"pets/internal/wire/link"
)

// The pauses of sending.
const (
	// glance is how soon a partner that has come back is noticed.
	glance = 200 * time.Millisecond
	// firstRetry grows to lastRetry while a message is not taken.
	firstRetry = 200 * time.Millisecond
	lastRetry  = 30 * time.Second
)

// parcel is one message as it is now.
type parcel struct {
	parcelKey
	number int64
	body   func() []byte
}

type parcelKey struct {
	id, partner string
	isReply     bool
}

// attempt is the last one at a message. Forgetting it only has the message sent again.
type attempt struct {
	number   int64
	instance protocol.Instance
	isTaken  bool
	pause    time.Duration
	next     time.Time
}

// dispatcher sends each partner one message at a time, so that one which is slow holds up no other.
type dispatcher struct {
	*Desk
	sending sync.WaitGroup

	mu       sync.Mutex
	attempts map[parcelKey]attempt
	isBusy   map[string]bool
}

func (d *Desk) dispatch(ctx context.Context) {
	s := &dispatcher{Desk: d, attempts: map[parcelKey]attempt{}, isBusy: map[string]bool{}}
	defer s.sending.Wait()
	for ctx.Err() == nil {
		saved := d.Records.NextSave()
		all, err := d.all(ctx)
		parcels := parcelsOf(all)
		for isStale := false; !isStale; {
			var again <-chan time.Time
			if s.start(ctx, parcels); len(parcels) > 0 || err != nil {
				again = time.After(glance)
			}
			select {
			case <-saved:
				pause(ctx, glance/10) // for the saves that come together
				isStale = true
			case <-again:
				isStale = err != nil
			case <-ctx.Done():
				return
			}
		}
	}
}

// parcelsOf has, by partner, the messages that have not arrived. Those of an open case are there even if they have:
// they are sent once more to a partner that has started again, which may have been from a backup.
func parcelsOf(all []*record) map[string][]parcel {
	parcels := map[string][]parcel{}
	for _, c := range all {
		add := func(partner string, out outgoing, isReply bool, m func() message) {
			if partner != "" && out.Number > 0 && (out.Arrived < out.Number || !c.isClosed()) {
				parcels[partner] = append(parcels[partner], parcel{parcelKey{c.ID, partner, isReply}, out.Number, func() []byte { return encode(m()) }})
			}
		}
		for _, l := range c.Lines {
			add(l.Partner, l.Out, false, func() message { return message{Recall: c.Recall, Notice: c.noticeTo(l)} })
		}
		for _, r := range c.Received {
			add(r.From, r.Out, true, func() message { return message{Recall: c.Recall, Reply: c.replyTo(r)} })
		}
	}
	return parcels
}

func (s *dispatcher) start(ctx context.Context, parcels map[string][]parcel) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for partner, all := range parcels {
		instance := s.Partners.InstanceOf(partner)
		if s.isBusy[partner] || instance == 0 && !s.Partners.IsEarlier(partner) {
			continue
		}
		var due []parcel
		for _, p := range all {
			if last := s.attempts[p.parcelKey]; last.number < p.number || last.instance != instance || !last.isTaken && time.Now().After(last.next) {
				due = append(due, p)
			}
		}
		if s.isBusy[partner] = len(due) > 0; len(due) > 0 {
			s.sending.Go(func() { s.sendAll(ctx, partner, instance, due) })
		}
	}
}

func (s *dispatcher) sendAll(ctx context.Context, partner string, instance protocol.Instance, due []parcel) {
	for _, p := range due {
		err := s.send(ctx, p)
		s.mu.Lock()
		wait := min(max(2*s.attempts[p.parcelKey].pause, firstRetry), lastRetry)
		if err == nil {
			wait = 0
		}
		s.attempts[p.parcelKey] = attempt{p.number, instance, err == nil, wait, time.Now().Add(wait)}
		s.mu.Unlock()
		if ctx.Err() != nil || s.Partners.InstanceOf(partner) != instance {
			break
		}
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	delete(s.isBusy, partner)
}

// send notes in the case that a message has arrived, or why the partner will not have it.
func (s *dispatcher) send(ctx context.Context, p parcel) error {
	fault := s.Partners.Tell(ctx, p.partner, p.body())
	var why string
	if refused, isRefusal := errors.AsType[*wire.Refusal](fault); isRefusal && refused.Status != wire.Unavailable {
		why = cmp.Or(refused.Message, refused.Error())
	} else if errors.Is(fault, link.ErrNoMessages) {
		why = fault.Error()
	} else if fault != nil {
		return fault
	}
	_, err := s.change(ctx, p.id, func(c *record) ([]source.Record, error) {
		var out *outgoing
		if r := c.receivedFrom(p.partner); p.isReply && r != nil {
			out = &r.Out
		} else if l := c.lineOf(p.partner); !p.isReply && l != nil {
			if out = &l.Out; fault == nil {
				l.Told = cmp.Or(l.Told, now())
			}
		}
		if out != nil && fault == nil {
			out.Arrived, out.Refusal = max(out.Arrived, p.number), ""
		} else if out != nil && out.Arrived < p.number {
			out.Refusal = why
		}
		return nil, nil
	})
	return cmp.Or(fault, err)
}

// briefWait is how long a person waits to see their messages arrive.
const briefWait = 2 * time.Second

// onceSent returns a case once the partners that are linked have its messages, or else as it is after a brief wait.
func (d *Desk) onceSent(ctx context.Context, c *record) *record {
	ctx, cancel := context.WithTimeout(ctx, briefWait)
	defer cancel()
	isAwaited := func(partner string, out outgoing) bool {
		return out.Arrived < out.Number && out.Refusal == "" && d.Partners.InstanceOf(partner) != 0
	}
	for slices.ContainsFunc(c.Lines, func(l *line) bool { return isAwaited(l.Partner, l.Out) }) ||
		slices.ContainsFunc(c.Received, func(r *received) bool { return isAwaited(r.From, r.Out) }) {
		if !pause(ctx, glance/10) {
			break
		}
		if latest, _, err := d.load(ctx, c.ID); err == nil {
			c = latest
		}
	}
	return c
}

// pause reports false if the context ends first.
func pause(ctx context.Context, length time.Duration) bool {
	select {
	case <-time.After(length):
		return true
	case <-ctx.Done():
		return false
	}
}
