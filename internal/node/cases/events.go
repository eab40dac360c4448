package cases

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"time"

	"pets/internal/source"
)

// event is what the webhook is told: a notice, a reply or a change.
type event struct {
	ID     string    `json:"id"`
	Type   string    `json:"type"`
	Time   time.Time `json:"time"`
	Server string    `json:"server"`
	Case   string    `json:"case"`
	Subject
	// From is the firm that sent a notice or a reply.
	From       string  `json:"from,omitempty"`
	Deliveries int     `json:"deliveries,omitempty"`
	Closed     bool    `json:"closed,omitempty"`
	Answer     *Answer `json:"reply,omitempty"`
	// Came and Went count the changes of a version.
	Came    int `json:"came,omitempty"`
	Went    int `json:"went,omitempty"`
	Changed int `json:"changed,omitempty"`
}

func (c *record) happen(e event) { c.events = append(c.events, e) }

// recordsOfEvents are saved with the case, so that no event is lost, and none is told of a change that was not made.
func (d *Desk) recordsOfEvents(c *record) (records []source.Record) {
	for _, e := range c.events {
		if d.Webhook != nil {
			e.ID, e.Time, e.Server, e.Case, e.Subject = fmt.Sprintf("%019d-%.8s", time.Now().UnixNano(), rand.Text()), now(), d.Name, c.ID, c.Subject
			records = append(records, source.Record{Key: keyEvent + e.ID, Value: encode(e)})
		}
	}
	return records
}

func (d *Desk) postEvents(ctx context.Context) {
	for wait := firstRetry; ctx.Err() == nil; {
		saved := d.Records.NextSave()
		if err := d.postAll(ctx); err != nil {
			if wait == firstRetry && ctx.Err() == nil && !errors.Is(err, errClaimed) {
				d.Logger.Warn("the webhook of cases did not take an event, which is sent again", "error", err)
			}
			pause(ctx, wait)
			wait = min(2*wait, lastRetry)
			continue
		}
		wait = firstRetry
		select {
		case <-saved:
		case <-ctx.Done():
		}
	}
}

// failuresInARound lets later events pass one that the receiver will never take, and spares a receiver that is down.
const failuresInARound = 5

func (d *Desk) postAll(ctx context.Context) error {
	waiting, err := d.Records.Records(ctx, keyEvent)
	failures := 0
	for i := 0; i < len(waiting) && failures < failuresInARound; i++ {
		switch fault := d.post(ctx, waiting[i]); {
		case errors.Is(fault, errClaimed), errors.Is(fault, source.ErrOvertaken):
			return errClaimed // the later ones wait, and so stay in order
		case fault != nil:
			err, failures = fault, failures+1
		}
	}
	return err
}
