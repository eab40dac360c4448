package cases

import (
	"context"
	"encoding/json"
	"errors"
	"slices"
	"sync"
	"time"

	"golang.org/x/time/rate"

	"pets/internal/source"
)

// What one supplier can make this firm do. A sender that is refused for these tries again, so nothing is lost.
const (
	casesAnHour     = 60
	messagesASecond = 50
	messagesAtOnce  = 500
)

// Receive stores a partner's notice or reply. One that it has had before changes nothing.
func (d *Desk) Receive(ctx context.Context, partner, text string) error {
	role := d.Access().RoleOf(partner)
	if role == nil {
		return refusal(Forbidden, "only a partner with a role may send a notice or a reply")
	} else if !d.limits.allow("partner "+partner, messagesASecond, messagesAtOnce) {
		return refusal(TooMany, "more than %d messages a second from this partner", messagesASecond)
	}
	m, err := readMessage(text)
	if err != nil {
		return err
	} else if m.Notice != nil && !role.Supplier {
		return refusal(Forbidden, "only a partner in the role of supplier may send a notice")
	}
	for err = source.ErrOvertaken; errors.Is(err, source.ErrOvertaken); {
		err = d.store(ctx, partner, m)
	}
	return err
}

var errNoSuchNotice = refusal(Unknown, "the reply is to no notice that this partner was sent")

func (d *Desk) store(ctx context.Context, partner string, m message) error {
	id, err := d.idOf(ctx, m.Recall)
	switch {
	case err != nil:
	case id != "":
		_, err = d.change(ctx, id, func(c *record) ([]source.Record, error) {
			if m.Notice != nil {
				return nil, c.takeNotice(partner, *m.Notice)
			}
			return nil, c.takeReply(partner, m.Reply)
		})
	case m.Notice != nil:
		err = d.openFor(ctx, partner, m)
	default:
		err = errNoSuchNotice
	}
	return err
}

// openFor counts the cases that a supplier opens in a record, so that the limit holds across replicas and restarts.
func (d *Desk) openFor(ctx context.Context, partner string, m message) error {
	opened, err := d.Records.Record(ctx, keyOpened+digestOf(partner))
	var times []time.Time
	if err == nil && opened.Value != nil {
		err = json.Unmarshal(opened.Value, &times)
	}
	if err != nil {
		return err
	}
	if times = slices.DeleteFunc(times, func(t time.Time) bool { return time.Since(t) > time.Hour }); len(times) >= casesAnHour {
		return refusal(TooMany, "one supplier may open %d cases an hour", casesAnHour)
	}
	opened.Value = encode(append(times, now()))
	c := &record{Recall: m.Recall, Subject: m.Notice.Subject}
	if err := c.takeNotice(partner, *m.Notice); err != nil {
		return err
	}
	return d.create(ctx, c, opened)
}

func (c *record) takeNotice(partner string, n notice) error {
	r := c.receivedFrom(partner)
	switch {
	case n.Mock != c.Mock:
		return refusal(Invalid, "a recall is a mock one at every tier, or at none")
	case r == nil:
		r = &received{From: partner, Time: now()}
		c.Received = append(c.Received, r)
	case n.Number <= r.Notice.Number:
		return nil
	}
	wasKnown := setOf(idsOf(r.Notice.Deliveries))
	if c.Asked == nil && !c.parent().Notice.Ended && slices.ContainsFunc(n.Deliveries, func(d Delivery) bool { return !wasKnown[d.ID] }) {
		c.Closed = time.Time{}
	}
	if r.Notice, r.Changed = n, now(); r == c.parent() {
		c.Subject = n.Subject
	}
	c.happen(event{Type: "notice", From: partner, Deliveries: len(n.Deliveries), Closed: n.Closed})
	return nil
}

func (c *record) takeReply(partner string, r *reply) error {
	l := c.lineOf(partner)
	if l == nil {
		return errNoSuchNotice
	} else if l.Heard != nil && r.Number <= l.Heard.Number {
		return nil
	}
	var before *Answer
	if l.Heard != nil {
		before = l.Heard.Answer
	}
	if r.Answer == nil { // the partner has lost it, or has given none
		r.Answer = before
	} else if digestOf(r.Answer) != digestOf(before) {
		c.takeAnswer(l, Answer{Status: r.Answer.Status, Held: r.Answer.Held, Note: r.Answer.Note, By: "its server"}, r.Answers >= l.Grown)
	}
	if l.Heard = r; l.Told.IsZero() {
		l.Told = now()
	}
	return nil
}

// limits has a token bucket for each sender. They only shield this process, so no other need know of them.
type limits struct {
	mu      sync.Mutex
	buckets map[string]*rate.Limiter
}

// mostBuckets bounds their memory.
const mostBuckets = 1 << 14

func (l *limits) allow(key string, perSecond rate.Limit, atOnce int) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.buckets == nil || len(l.buckets) > mostBuckets {
		l.buckets = map[string]*rate.Limiter{}
	}
	if l.buckets[key] == nil {
		l.buckets[key] = rate.NewLimiter(perSecond, atOnce)
	}
	return l.buckets[key].Allow()
}
