package store_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/source/sourcetest"
	"pets/internal/store"
)

func TestWritesThatShareACommitStandOrFallAlone(t *testing.T) {
	dir, refusal := t.TempDir(), errors.New("called off")
	disk := open(t, dir, store.Create)
	mergeInBackground(t, disk)
	start := sourcetest.Now(t, disk)
	defer start.Release()
	const writers, each = 12, 20
	var running sync.WaitGroup
	var planned, added atomic.Int64
	for writer := range writers {
		running.Go(func() {
			for i := range each {
				ctx, cancel := context.WithCancel(t.Context())
				own, shared := rdf.Triple{S: name(fmt.Sprint(writer)), P: name("own"), O: name(fmt.Sprint(i))}, rdf.Triple{S: name("all"), P: name("shared"), O: name(fmt.Sprint(i))}
				want := []error{nil, nil, refusal, context.Canceled}[(writer+i)%4]
				written, err := disk.Write(ctx, source.Write{Add: inputOf([]rdf.Triple{own, shared}, nil), Feed: source.Feed{Name: "one"},
					Plan: func(before source.Snapshot) (*source.Removal, error) {
						if seen, err := before.Match(ctx, rdf.Triple{P: own.P}, 0); err != nil || int64(len(seen)) != planned.Load() {
							t.Errorf("a plan sees %d of the %d writes before it, %v", len(seen), planned.Load(), err)
						}
						switch {
						case errors.Is(want, refusal):
							return nil, refusal
						case want != nil:
							cancel()
						default:
							planned.Add(1)
						}
						return nil, nil
					}})
				cancel()
				if found, _ := disk.Match(t.Context(), own, 0); !errors.Is(err, want) || (len(found) == 1) != (want == nil) {
					t.Errorf("a write ended with %v and left %v, want %v", err, found, want)
				}
				added.Add(int64(written.Added))
			}
		})
	}
	running.Wait()
	end := sourcetest.Now(t, disk)
	changes, listed := disk.Changes(start.Revision(), end.Revision())
	if want := writers*each/2 + each; !listed || len(changes) != want || int(added.Load()) != want || end.Revision()-start.Revision() != writers*each/2 {
		t.Errorf("%d were added and %d listed in %d revisions, want %d", added.Load(), len(changes), end.Revision()-start.Revision(), want)
	}
	start.Release()
	end.Release()
	if err := errors.Join(disk.Verify(t.Context()), disk.Close()); err != nil {
		t.Fatal(err)
	}
	wantNoScratch(t, dir)
}

func TestAWriteThatComesWhileALargeLoadIsReadStays(t *testing.T) {
	disk := open(t, t.TempDir(), store.Create)
	disk.SetLimits(100, 100_000)
	between := append(group(1, 10), group(0, 1000)[0])
	written := mustWrite(t, disk, source.Write{Add: func(emit func(rdf.Triple) error) (rdf.Prefixes, error) {
		prefixes, err := inputOf(group(0, 1000), nil)(emit)
		mustWrite(t, disk, source.Write{Add: inputOf(between, nil)})
		return prefixes, err
	}})
	if got := len(mustMatch(t, disk, rdf.Triple{})); got != 1010 || written.Added != 999 {
		t.Errorf("the store has %d triples after %+v", got, written)
	}
}

func TestAFeedIsComparedBeforeTheTurnAndAgainIfItHasChanged(t *testing.T) {
	disk, feed := open(t, t.TempDir(), store.Create), source.Feed{Name: "log"}
	old, between, given := group(0, 10), group(1, 1), group(2, 10)
	mustWrite(t, disk, source.Write{Add: inputOf(old, nil), Feed: feed})
	compared := 0
	written := mustWrite(t, disk, source.Write{Add: inputOf(given, nil), Feed: feed, Replace: &source.Replacement{Force: true,
		Keep: func(_, _ source.Matcher) (func(rdf.Triple) bool, error) {
			if compared++; compared == 1 { // these would wait for ever in the write's turn, and leave the feed as large as it was
				mustWrite(t, disk, source.Removing(old[1]))
				mustWrite(t, disk, source.Write{Add: inputOf(between, nil), Feed: feed})
			}
			return func(t rdf.Triple) bool { return t == old[0] }, nil
		}}})
	want := slices.SortedFunc(slices.Values(append(given, old[0])), rdf.Triple.Compare)
	if got := mustMatch(t, disk, rdf.Triple{}); !slices.Equal(got, want) || written.Removed != 9 || written.Kept != 1 {
		t.Errorf("after %+v the store has %v", written, got)
	}
}
