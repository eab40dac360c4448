package node

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"pets/internal/source"
)

// What one replica calls on the others to catch up with.
const ofWrite, ofAccess = "write", "access"

const (
	// longestCall outlasts the time for which a partner calls a list fresh.
	longestCall = 3 * time.Second

	// staleRecords has a record for each server that has files which failed to load.
	staleRecords = "stale/"
	// staleLife lets the word of a server that is gone run out.
	staleLife = time.Minute
)

// replicas are the other servers of a shared store.
type replicas struct {
	source.Shared // nil if the store is not shared
	work          *source.Followers
	loadAccess    atomic.Pointer[func(context.Context) error]
}

func (n *Node) joinReplicas() {
	r := &n.replicas
	if r.work = source.NewFollowers(n.Config.Data); r.Shared == nil {
		return
	}
	ctx, cancel := context.WithTimeout(context.Background(), longestCall)
	defer cancel()
	n.hearOfStaleness(ctx, "") // before the first answer
	r.work.Go(n.shareStaleness)
	r.work.Go(func(ctx context.Context) {
		r.Attend(ctx, func(ctx context.Context, topic string) {
			if load := r.loadAccess.Load(); topic == ofAccess && load != nil {
				_ = (*load)(ctx) // what watches the record tries again, and logs it
			} else if topic == ofWrite {
				n.Partners.Announce(ctx)
			}
		})
	})
}

// IsReplica reports whether other servers may share the store.
func (n *Node) IsReplica() bool { return n.replicas.Shared != nil }

func (n *Node) callReplicas(ctx context.Context, topic string) {
	if !n.IsReplica() {
		return
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), longestCall)
	defer cancel()
	if err := n.replicas.Call(ctx, topic); err != nil {
		n.Logger.Warn("a replica may be late to act on a change", "of", topic, "error", err)
	}
}

// announce follows a write, which stands even if it has been told to stop. A partner may follow the list of any replica.
func (n *Node) announce(ctx context.Context) {
	var others sync.WaitGroup
	defer others.Wait()
	if n.IsReplica() {
		others.Go(func() { n.callReplicas(ctx, ofWrite) })
	}
	n.Partners.Announce(context.WithoutCancel(ctx))
}

// LoadAccessBy says how this server takes up the partners and people that another has stored.
func (n *Node) LoadAccessBy(load func(context.Context) error) { n.replicas.loadAccess.Store(&load) }

// SpreadAccess returns once the other replicas have put the stored partners and people in force.
func (n *Node) SpreadAccess(ctx context.Context) { n.callReplicas(ctx, ofAccess) }

// staleFeeds is one server's word. It has no errors, which may quote private cells.
type staleFeeds struct {
	Feeds []string  `json:"feeds"`
	Until time.Time `json:"until"`
}

// shareStaleness makes a file that has failed at one replica a gap at all.
func (n *Node) shareStaleness(ctx context.Context) {
	key, told := staleRecords+rand.Text(), staleFeeds{}
	for ctx.Err() == nil {
		saved, changed := n.Records.NextSave(), n.Freshness.changed.Next()
		if own := n.Freshness.failed(); !slices.Equal(own, told.Feeds) || own != nil && time.Until(told.Until) < staleLife/2 {
			next := staleFeeds{own, time.Now().Add(staleLife)}
			if source.UpdateRecord(ctx, n.Records, key, func([]byte) ([]byte, error) { return json.Marshal(next) }) == nil {
				told = next
			}
		}
		n.hearOfStaleness(ctx, key)
		select {
		case <-saved:
		case <-changed:
		case <-time.After(staleLife / 6):
		case <-ctx.Done():
		}
	}
}

func (n *Node) hearOfStaleness(ctx context.Context, ownKey string) {
	records, err := n.Records.Records(ctx, staleRecords)
	if err != nil {
		return // the store's fault shows in every answer
	}
	var feeds []string
	for _, record := range records {
		var word staleFeeds
		if json.Unmarshal(record.Value, &word) != nil || time.Now().After(word.Until) {
			record.Value = nil
			_ = n.Records.Save(ctx, record) // unless another server has
		} else if record.Key != ownKey {
			feeds = append(feeds, word.Feeds...)
		}
	}
	n.Freshness.setFailedElsewhere(feeds)
}
