package partners

import (
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"pets/internal/walk/peers"
	"pets/internal/walk/protocol"
	"pets/internal/wire"
	"pets/internal/wire/link"
)

// ErrLinked refuses a link that is dialled in search of another replica.
var ErrLinked = errors.New("this replica has a link from that server already")

// searchPause is the longest between two tries to reach one more replica.
const searchPause = 3 * time.Second

// linkToReplicas serves a partner whose replicas cannot dial this server. While the first
// link lasts, it dials through their balancer again and again, and keeps a link to each that it meets.
func (p *partner) linkToReplicas(ctx context.Context, first *link.Link) {
	var serving sync.WaitGroup
	defer serving.Wait()
	roster, links, ended := p.roster, []*link.Link{first}, make(chan struct{}, 1)
	for pause := firstPause; ; pause = min(pause+pause/4, searchPause) {
		select {
		case <-time.After(pause):
		case <-ended:
			pause = firstPause
		case <-ctx.Done():
			return
		}
		links = slices.DeleteFunc(links, func(l *link.Link) bool { return l != first && l.Err() != nil })
		more := p.dialBeside(ctx, links)
		if more == nil {
			continue
		}
		links, pause = append(links, more), firstPause
		serving.Go(func() {
			defer roster.callers.add(&caller{Link: more, name: p.entry.Name, asPartner: true, isKnown: func() bool { return true }})()
			more.Serve(ctx, roster.service(roster.hostFor(p.entry.Name)))
			select {
			case ended <- struct{}{}:
			default:
			}
		})
	}
}

// dialBeside tries so often that a balancer which goes round would lead to every replica.
func (p *partner) dialBeside(ctx context.Context, links []*link.Link) *link.Link {
	self := p.roster.server
	for try := 0; try <= len(links) && len(links) < mostReplicas; try++ {
		more, err := link.Dial(ctx, p.byURL, self.Instance, p.roster.patience(), link.AsReplica(self.IsReplica, true), link.Beside(links))
		if !errors.As(err, new(*wire.Refusal)) {
			return more
		}
	}
	return nil
}

// mostReplicas bounds the links that one partner can have this server dial.
const mostReplicas = 64

// replica is a partner, in a walk that came through one of its replicas. Only there can the walk go on with its own state and rights.
type replica struct {
	*link.Link
	of peers.Peer
}

func (r replica) Name() string                        { return r.of.Name() }
func (r replica) Location() string                    { return r.of.Location() }
func (r replica) Capabilities() protocol.Capabilities { return r.Link.Capabilities }
func (r replica) Instance() protocol.Instance         { return r.Link.Instance }

// follows reports whether this server holds the list of another, or of a replica of that.
func (r *Roster) follows(other protocol.Instance) bool {
	return slices.ContainsFunc(r.all(), func(p *partner) bool {
		known := p.now()
		return known.link != nil && known.fault == nil && (known.link.Instance == other || slices.ContainsFunc(r.callers.all(), func(c *caller) bool {
			return c.IsReplica && c.Instance() == other && c.name == p.entry.Name
		}))
	})
}

// isBetweenReplicas holds from the end of the link to one replica until another has given the list. The others take writes meanwhile, and cannot say so.
func (k *partnerState) isBetweenReplicas() bool {
	return k.ofReplicas && (k.link == nil || k.link.Err() != nil || k.polled.Before(k.linked))
}
