package cases

import (
	"context"
	"errors"
	"time"

	"pets/internal/source"
)

// claimLife outlasts a try at the webhook. Then another replica takes over from one that has died.
const claimLife = time.Minute

var errClaimed = errors.New("another replica is posting it")

// post gives the webhook an event, and forgets that. Of several replicas, only the one that has claimed it does.
func (d *Desk) post(ctx context.Context, e source.Record) error {
	if _, isShared := d.Records.(source.Shared); isShared {
		release, err := d.claim(ctx, &e)
		if err != nil {
			return err
		}
		defer release()
	}
	if err := d.Webhook(ctx, e.Key[len(keyEvent):], e.Value); err != nil {
		return err
	}
	e.Value = nil
	return d.Records.Save(ctx, e)
}

// claim saves the event again, which fails if another has posted it since it was read.
func (d *Desk) claim(ctx context.Context, e *source.Record) (release func(), err error) {
	claim, err := d.Records.Record(ctx, "claims/"+e.Key)
	if err != nil {
		return nil, err
	} else if until, _ := time.Parse(time.RFC3339, string(claim.Value)); time.Now().Before(until) {
		return nil, errClaimed
	}
	claim.Value = []byte(time.Now().Add(claimLife).Format(time.RFC3339))
	if err = d.Records.Save(ctx, claim, *e); err == nil {
		*e, err = d.Records.Record(ctx, e.Key)
	}
	return func() {
		_ = source.UpdateRecord(ctx, d.Records, claim.Key, func([]byte) ([]byte, error) { return nil, nil }) // else it runs out
	}, err
}
