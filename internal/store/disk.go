package store

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/gofrs/flock"
	bolt "go.etcd.io/bbolt"

	"pets/internal/rdf"
	"pets/internal/source"
)

// upkeepPause follows a merge or a rebuilding that was not finished. Without it, each write to a nearly
// full disk would try that again, and a caller with a short timeout would never get its write through.
const upkeepPause = 10 * time.Minute

var (
	errReadOnly = errors.New("it was opened for reading only")
	errClosed   = errors.New("it is closed")
	errUnsynced = errors.New("the write was made, but may not outlast a power cut")
)

// Disk is a durable source.Source in a folder. A write is all or nothing, is
// on disk when it returns, and shows in the next read.
type Disk struct {
	dir      folder
	layerDir folder // dir, unless a reader has had to convert the store
	mode     Mode
	limits   limits
	lock     *flock.Flock
	format   *bolt.DB // held open for its own lock, which outlasts a removed lock file

	writing  sync.Mutex // held for the whole of a write
	pausedAt time.Time

	swapping sync.Mutex // guards current
	current  *snapshot  // nil once closed
	views    sync.WaitGroup
	journal  journal
	cache    termCache
}

// limits bound the memory and the time of a write, and the cache.
type limits struct {
	batch       int // the most triples that are sorted at once
	mergeTerms  int // the most terms in the layers of one merge; idBits must number them
	mergeSize   int
	briefSize   int // the most bytes that are merged or built anew during an upkeepPause
	cachedTerms int
}

var defaultLimits = limits{batch: 500_000, mergeTerms: 8 << 20, mergeSize: maxMergeSize, briefSize: 32 << 20, cachedTerms: maxCachedTerms}

// view reads one state of the store. It holds up no write.
func (d *Disk) view(read func(*snapshot) error) error {
	d.swapping.Lock()
	if d.current == nil {
		d.swapping.Unlock()
		return errClosed
	}
	s := d.current.clone()
	d.views.Add(1)
	d.swapping.Unlock()
	defer d.views.Done()
	defer s.release()
	return guard(func() error { return read(s) })
}

func (d *Disk) swap(next *snapshot) {
	d.swapping.Lock()
	old := d.current
	d.current = next
	d.swapping.Unlock()
	if old != nil {
		old.release()
	}
}

// update makes one write.
func (d *Disk) update(ctx context.Context, change func(*draft) error) error {
	d.writing.Lock()
	defer d.writing.Unlock()
	return d.view(func(base *snapshot) error {
		next := &draft{snapshot: base.clone(), ctx: ctx, dir: d.layerDir, limits: d.limits, base: base}
		if next.paused = time.Since(d.pausedAt) < upkeepPause; next.paused {
			next.limits.mergeSize = d.limits.briefSize
		}
		defer func() {
			if next.release(); next.unfinished {
				d.pausedAt = time.Now()
			}
		}()
		if err := change(next); err != nil {
			return err
		}
		if err := next.merge(restingRatio); err != nil {
			return err
		}
		return d.commit(next)
	})
}

func (d *Disk) commit(next *draft) error {
	if err := next.save(); err != nil {
		return err
	}
	err := d.layerDir.sync()
	d.swap(next.clone())
	d.journal.record(next.changes)
	if err != nil { // a crash could bring the old manifest back, so its layers stay
		return fmt.Errorf("%w (%w)", errUnsynced, err)
	}
	for _, l := range next.base.layers {
		l.listed.Store(slices.Contains(next.layers, l))
	}
	return nil
}

// NewReader implements source.Source.
func (d *Disk) NewReader() source.Reader {
	r := &diskReader{disk: d, memos: map[uint64]*memo{}}
	_ = d.view(func(s *snapshot) error { // a read that meets the fault reports it
		r.cached = d.cache.of(s, d.limits.cachedTerms)
		return nil
	})
	return r
}

// Prefixes implements source.Source.
func (d *Disk) Prefixes(context.Context) (prefixes rdf.Prefixes, err error) {
	err = d.view(func(s *snapshot) error {
		prefixes = s.prefixes.Over(nil)
		return nil
	})
	return prefixes, d.explain(err)
}

// Ping implements source.Source.
func (d *Disk) Ping(context.Context) error { return d.explain(d.view(d.checkFiles)) }

// Match implements source.Catalog.
func (d *Disk) Match(ctx context.Context, pattern rdf.Triple, limit int) (found []rdf.Triple, err error) {
	err = d.view(func(s *snapshot) error {
		found, err = match(ctx, s, pattern, limit)
		return err
	})
	return found, d.explain(err)
}

// Names implements source.Catalog.
func (d *Disk) Names(ctx context.Context, search source.Search) (found []rdf.Term, err error) {
	err = d.view(func(s *snapshot) error {
		found, err = names(ctx, s, search)
		return err
	})
	return found, d.explain(err)
}
