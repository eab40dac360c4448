// Package partners keeps up a server's links to the firms that it trades with,
// tells them its names, and holds the lists of theirs.
package partners

import (
	"cmp"
	"context"
	"crypto/subtle"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"pets/internal/walk/names"
	"pets/internal/walk/peers"
	"pets/internal/walk/protocol"
	"pets/internal/wire"
	"pets/internal/wire/link"
)

// Defaults of a Config.
const (
	DefaultRefresh  = 5 * time.Minute
	DefaultMaxNames = 50_000_000
)

// freshness is how far a list may be behind before a result that relies on it says so.
const freshness = 2 * time.Second

// Entry lists one partner.
type Entry struct {
	Name string
	// URL is empty if the partner is out of reach, and dials.
	URL string
	// Token is shown to the partner or, without a URL, is the one that it shows.
	Token string
	Pin   wire.Pin
}

// Config says who the partners are, and how to keep their lists.
type Config struct {
	List    []Entry
	Network *wire.Network
	// Refresh is how often a source that cannot say when it changes is listed again.
	Refresh  time.Duration
	MaxNames int // in one partner's list
	// Folder, if set, keeps the lists across a restart.
	Folder string
}

// Server is the one whose partners they are.
type Server struct {
	Instance  protocol.Instance
	IsReplica bool
	Logger    *slog.Logger
	MaxPacket int64
	// Own returns the latest list of this server's names, or nil.
	Own func() *names.Own
	// Rights reports whether a partner may read all that is public, or else has a grant.
	Rights func(partner string) (mayRead, underGrant bool)
	// HasRole, if set, reports whether the hand-overs to a partner are checked.
	HasRole func(partner string) bool
}

// Roster is the partners of one server. It is safe for concurrent use.
type Roster struct {
	config   Config
	server   Server
	unlinked unlinked
	hostFor  func(partner string) link.Host
	work     sync.WaitGroup
	// ctx ends with Close.
	ctx  context.Context
	stop context.CancelCauseFunc

	setting  sync.Mutex // held while the list of partners changes
	partners atomic.Pointer[[]*partner]
	callers  callers
}

// NewRoster returns a roster with no partners yet.
func NewRoster(config Config, server Server) *Roster {
	config.MaxNames = cmp.Or(config.MaxNames, DefaultMaxNames)
	r := &Roster{config: config, server: server}
	r.ctx, r.stop = context.WithCancelCause(context.Background())
	r.partners.Store(new([]*partner))
	return r
}

// Check reports why a list of partners cannot be used.
func Check(list []Entry) error {
	for i, entry := range list {
		if entry.Name == "" || slices.ContainsFunc(list[:i], func(other Entry) bool { return other.Name == entry.Name }) {
			return fmt.Errorf("each partner needs a name of its own, and %q is not one", entry.Name)
		}
		if _, err := wire.ParseAddress(entry.URL); err != nil && entry.URL != "" {
			return fmt.Errorf("partner %s: %w", entry.Name, err)
		}
		if err := entry.Pin.Check(entry.URL); err != nil {
			return fmt.Errorf("partner %s: %w", entry.Name, err)
		}
	}
	return nil
}

// Start links to the partners of the config. hostFor returns this server as it is to one that it has dialled.
func (r *Roster) Start(hostFor func(partner string) link.Host) error {
	r.hostFor = hostFor
	return r.Set(r.config.List)
}

// Set begins to link to the new partners of a list, and drops those that it lacks.
func (r *Roster) Set(list []Entry) error {
	if err := Check(list); err != nil {
		return err
	}
	r.setting.Lock()
	defer r.setting.Unlock()
	old := r.all()
	var kept []*partner
	for _, p := range old {
		if slices.Contains(list, p.entry) {
			kept = append(kept, p)
		} else {
			p.drop()
		}
	}
	count := len(kept)
	for _, entry := range list {
		if !slices.ContainsFunc(kept, func(p *partner) bool { return p.entry == entry }) {
			kept = append(kept, r.newPartner(entry))
		}
	}
	added := slices.Clone(kept[count:])
	slices.SortFunc(kept, func(a, b *partner) int { return cmp.Compare(a.entry.Name, b.entry.Name) })
	r.partners.Store(&kept)
	for _, p := range added {
		r.work.Go(p.keepUp)
	}
	r.callers.endUnless(func(caller *caller) bool {
		return caller.asPartner == (r.named(caller.name) != nil) && !slices.Contains(added, r.named(caller.name))
	})
	return nil
}

// Close ends every link, and waits for the work on those that this server dialled.
func (r *Roster) Close() {
	r.stop(errors.New("this server is shutting down"))
	r.work.Wait()
}

func (r *Roster) all() []*partner { return *r.partners.Load() }

func (r *Roster) named(name string) *partner {
	for _, p := range r.all() {
		if p.entry.Name == name {
			return p
		}
	}
	return nil
}

// ByToken returns the name of the partner without a URL that is listed with a token.
func (r *Roster) ByToken(token string) (name string, found bool) {
	for _, p := range r.all() {
		if p.entry.URL == "" && token != "" && subtle.ConstantTimeCompare([]byte(p.entry.Token), []byte(token)) == 1 {
			return p.entry.Name, true
		}
	}
	return "", false
}

// Waiting lists the partners that answer, and whose first list has yet to come.
func (r *Roster) Waiting() (waiting []string) {
	for _, p := range r.all() {
		if !p.now().tried {
			waiting = append(waiting, p.entry.Name)
		}
	}
	return waiting
}

// PartnerSet is a peers.Partners.
func (r *Roster) PartnerSet(ctx context.Context, tickets []uint64) (partnerSet peers.PartnerSet) {
	began := time.Now()
	for _, p := range r.all() {
		known := p.settled(ctx, began)
		partnerSet.Partners = append(partnerSet.Partners, p.describe(known, began))
		if known.link != nil && (known.dialled && !known.mutual || r.server.IsReplica) {
			partnerSet.Tickets = append(partnerSet.Tickets, known.link.Ticket)
		}
	}
	for _, guest := range r.callers.holding(tickets) {
		for i, p := range partnerSet.Partners {
			if guest.IsReplica && guest.asPartner && p.Linked && p.Name() == guest.name {
				partnerSet.Partners[i].Peer = replica{guest.Link, p.Peer}
			}
		}
		if !slices.ContainsFunc(partnerSet.Partners, func(p peers.Partner) bool { return p.Instance() == guest.Instance() && p.Linked }) {
			partnerSet.Partners = append(partnerSet.Partners, peers.Partner{Peer: guest, Guest: true})
		}
	}
	if own := r.server.Own(); own != nil && len(partnerSet.Partners) > 0 {
		partnerSet.Public, partnerSet.Own = own.Public, own.All
	}
	return partnerSet
}

func (r *Roster) service(host link.Host) link.Service {
	return link.Service{Host: host, MaxPacket: r.server.MaxPacket, Room: r.config.Network.Room(), Renew: r.renew, Follows: r.follows}
}

func (r *Roster) patience() time.Duration {
	if r.config.Network == nil {
		return wire.DefaultPatience
	}
	return r.config.Network.Patience()
}
