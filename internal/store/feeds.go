package store

import (
	"context"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/source/index"
)

// feed has a stack of its own, which no query reads. A write gives it the same layer as the
// whole store wherever both change alike, so a store of one feed has no file twice.
type feed struct {
	source.Feed
	stack
}

func (f *feed) told() source.Feed {
	told := f.Feed
	told.Triples, told.Kept = f.triples, min(f.Kept, f.triples)
	return told
}

// feedList is held as one, so that the cost of a snapshot does not grow with the feeds. Only a draft changes it.
type feedList struct {
	all     []*feed // by name
	holders atomic.Int32
}

func newFeedList(like []*feed) *feedList {
	list := new(feedList)
	list.holders.Store(1)
	for _, f := range like {
		list.all = append(list.all, &feed{f.Feed, f.clone()})
	}
	return list
}

func (l *feedList) release() {
	if l.holders.Add(-1) == 0 {
		for _, f := range l.all {
			f.release()
		}
	}
}

func (l *feedList) find(name string) (at int, exists bool) {
	return slices.BinarySearchFunc(l.all, name, func(f *feed, name string) int { return strings.Compare(f.Name, name) })
}

// feed makes one if there is none.
func (d *draft) feed(name string) *feed {
	at, exists := d.feeds.find(name)
	if !exists {
		d.feeds.all = slices.Insert(d.feeds.all, at, &feed{Feed: source.Feed{Name: name}})
	}
	return d.feeds.all[at]
}

// forget takes a feed off the list, if it is empty.
func (d *draft) forget(name string) {
	if at, exists := d.feeds.find(name); exists && d.feeds.all[at].triples == 0 {
		d.feeds.all[at].release()
		d.feeds.all = slices.Delete(d.feeds.all, at, at+1)
	}
}

func (f *feed) expireTrust() {
	now := time.Now()
	for _, l := range f.layers {
		l.blocks.expireTrust(now)
	}
}

func (h *held) Feeds() (feeds []source.Feed) {
	_ = h.view(func(s *snapshot) error { // else its reads fail too
		for _, f := range s.feeds.all {
			feeds = append(feeds, f.told())
		}
		return nil
	})
	return feeds
}

func (h *held) FeedsOf(ctx context.Context, pattern rdf.Triple) (names []string, err error) {
	err = h.view(func(s *snapshot) error {
		for _, f := range s.feeds.all {
			if f.expireTrust(); f.has(pattern) {
				names = append(names, f.Name)
			}
		}
		return ctx.Err()
	})
	return names, err
}

func (h *held) EachIn(ctx context.Context, name string, each func(rdf.Triple) error) error {
	var refusal error
	err := h.view(func(s *snapshot) error {
		at, exists := s.feeds.find(name)
		if !exists {
			return source.ErrNoFeed
		}
		f, count := s.feeds.all[at], 0
		f.expireTrust()
		for t := range f.matching(rdf.Triple{}) {
			if count++; count%index.CancelInterval == 0 && ctx.Err() != nil {
				break
			}
			if count%releaseInterval == 0 {
				for _, l := range f.layers {
					l.releasePages()
				}
			}
			if refusal = each(t); refusal != nil {
				break
			}
		}
		return ctx.Err()
	})
	if refusal != nil {
		return refusal
	}
	return err
}
