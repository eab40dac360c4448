package partners

import (
	"cmp"
	"context"
	"errors"
	"math/rand/v2"
	"sync"
	"time"

	"pets/internal/walk/names"
	"pets/internal/wire"
	"pets/internal/wire/link"
)

// The pauses of a partner's upkeep.
const (
	// pollInterval leaves most of freshness for the answer.
	pollInterval = 700 * time.Millisecond
	// firstPause grows to longestPause while a partner cannot be reached, and to
	// pollInterval while a new link is not yet known from both sides.
	firstPause   = 25 * time.Millisecond
	longestPause = 2 * time.Second
	// olderPause is how long an older server is left alone. One that is upgraded dials.
	olderPause = 30 * time.Second
)

// keepUp holds a link to the partner and renews its list, until it is dropped.
func (p *partner) keepUp() {
	keeper := p.keeper()
	defer func() { p.keep(keeper, 0) }()
	for pause := firstPause; p.ctx.Err() == nil; pause = min(2*pause, longestPause) {
		began := time.Now()
		err := p.linkOnce(keeper)
		if p.ctx.Err() != nil {
			return
		}
		older := errors.Is(err, link.ErrNoRoute) && p.byURL.IsOlder(p.ctx)
		p.noteFault(err, older)
		if time.Since(began) > longestPause {
			pause = firstPause
		}
		if older {
			p.pause(olderPause)
		} else {
			p.pause(pause/2 + rand.N(pause/2))
		}
	}
}

func (p *partner) pause(length time.Duration) {
	var ended <-chan struct{}
	if current := p.now().link; current != nil {
		ended = current.Ended()
	}
	select {
	case <-time.After(length):
	case <-ended:
	case <-p.ctx.Done():
	case <-p.renewals:
	case <-p.nudges:
		time.Sleep(firstPause / 5) // a caller cannot make this server dial without end
	}
}

func (p *partner) noteFault(err error, older bool) {
	logger := p.roster.server.Logger.With("partner", p.entry.Name)
	if before := p.now(); older && !before.older {
		logger.Warn("a partner is an older server, so only pointers lead a walk forward to it")
	} else if !older && (before.fault == nil || before.fault.Error() != err.Error()) {
		logger.Warn("a partner is not linked", "cause", err)
	}
	p.learn(func(k *partnerState) {
		// A server that was older and is now silent is most likely the same.
		k.older = older || k.older && !errors.As(err, new(*wire.Refusal))
		k.link, k.fault, k.tried = nil, err, true
		if older {
			k.heard, k.listed, k.list = time.Now(), false, names.List{}
		}
	})
}

// linkOnce dials, or takes the link that the partner has dialled, and follows its list until that fails.
func (p *partner) linkOnce(keeper *keeper) error {
	roster := p.roster
	var dialErr error
	if p.byURL != nil {
		var dialled *link.Link
		if dialled, dialErr = p.dial(); dialErr == nil {
			var serving sync.WaitGroup
			defer serving.Wait()
			serving.Go(func() { dialled.Serve(p.ctx, roster.service(roster.hostFor(p.entry.Name))) })
			if dialled.WantsMore {
				whileLinked, unlink := context.WithCancel(p.ctx)
				defer unlink()
				serving.Go(func() { p.linkToReplicas(whileLinked, dialled) })
			}
			err := p.follow(dialled, true, keeper)
			dialled.End(err)
			roster.unlinked.note(dialled)
			return dialled.Err()
		}
	}
	if accepted := roster.callers.latestOf(p.entry.Name); accepted != nil {
		err := p.follow(accepted, false, keeper)
		return cmp.Or(accepted.Err(), err)
	}
	return cmp.Or(dialErr, errNotDialled)
}

// dial gives up early if it stalls while the partner has dialled, whose link will do.
func (p *partner) dial() (*link.Link, error) {
	ctx, giveUp := context.WithCancel(p.ctx)
	defer giveUp()
	go func() {
		for ticks := time.Tick(pollInterval); ctx.Err() == nil; {
			select {
			case <-ticks:
				if p.roster.callers.latestOf(p.entry.Name) != nil {
					giveUp()
				}
			case <-ctx.Done():
			}
		}
	}()
	return link.Dial(ctx, p.byURL, p.roster.server.Instance, p.roster.patience(), link.AsReplica(p.roster.server.IsReplica, true))
}

func (p *partner) follow(current *link.Link, dialled bool, keeper *keeper) error {
	follower := current.Follow(p.now().list.Set, p.roster.config.MaxNames)
	p.learn(func(k *partnerState) {
		k.link, k.dialled, k.fault, k.mutual, k.older, k.tried = current, dialled, nil, false, false, k.listed && k.tried
		k.linked, k.ofReplicas = time.Now(), current.IsReplica
	})
	for pause := firstPause; ; pause = min(2*pause, pollInterval) {
		asked := time.Now()
		list, mutual, err := follower.Poll(p.ctx)
		if err != nil && !errors.As(err, new(*wire.Refusal)) {
			return err
		}
		p.noteAnswer(asked, list, mutual, err, pause == firstPause)
		p.keep(keeper, keepInterval)
		if mutual {
			pause = pollInterval
		}
		p.pause(pause - time.Since(asked))
		// After a silent drop, the partner knows first.
		if !dialled && p.roster.callers.latestOf(p.entry.Name) != current {
			return errors.New("it has dialled again")
		}
	}
}

func (p *partner) noteAnswer(asked time.Time, list names.List, mutual bool, refusal error, isFirst bool) {
	wasRefused := p.now().fault != nil
	p.learn(func(k *partnerState) {
		if k.polled, k.heard, k.fault, k.tried = asked, time.Now(), refusal, true; refusal == nil {
			k.list, k.listed, k.mutual = list, true, mutual
		}
	})
	logger := p.roster.server.Logger.With("partner", p.entry.Name)
	if refusal != nil && !wasRefused {
		logger.Warn("a partner refuses its list", "cause", refusal)
	} else if refusal == nil && (isFirst || wasRefused) {
		logger.Info("a partner is linked", "names", list.Len())
	}
}

func (p *partner) keep(keeper *keeper, unlessWithin time.Duration) {
	if known := p.now(); known.listed {
		if err := keeper.save(known.list, unlessWithin); err != nil {
			p.roster.server.Logger.Warn("a partner's list cannot be kept", "partner", p.entry.Name, "error", err)
		}
	}
}
