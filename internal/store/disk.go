package store

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"pets/internal/source"

	"github.com/gofrs/flock"
	bolt "go.etcd.io/bbolt"
)

// upkeepPause follows a merge or a rebuilding that was not finished. Without it, each write to a nearly
// full disk would try that again, and a caller with a short timeout would never get its write through.
const upkeepPause = 10 * time.Minute

var (
	errReadOnly = errors.New("it was opened for reading only")
	errClosed   = errors.New("it is closed")
	errUnsynced = errors.New("the write was made, but may not outlast a power cut")
)

// Disk is a durable source.Source and source.Writer in a folder. A write is all or nothing, is
// on disk when it returns, and shows in the next snapshot.
type Disk struct {
	dir      folder
	layerDir folder // dir, unless a reader has had to convert the store
	mode     Mode
	limits   limits
	lock     *flock.Flock
	format   *bolt.DB // held open for its own lock, which outlasts a removed lock file

	writing  sync.Mutex // held for the whole of a write
	queue    queue
	pausedAt time.Time
	upkeep   upkeep

	swapping sync.Mutex // guards current, and the state of each held
	current  *snapshot  // nil once closed
	views    sync.WaitGroup
	journal  source.Journal
	written  source.Bell
	saved    source.Signal
	cache    termCache
}

// limits bound the memory and the time of a write, and the cache.
type limits struct {
	batch      int // the most triples that are sorted at once
	mergeTerms int // the most terms in the layers of one merge; idBits must number them
	mergeSize  int
	briefSize  int // the most bytes that are merged or built anew during an upkeepPause
	smallSize  int // the largest stored layer that a write merges, where the rest is done in the background
	cachedText int
}

var defaultLimits = limits{batch: 500_000, mergeTerms: 8 << 20, mergeSize: maxMergeSize, briefSize: 32 << 20, smallSize: 256 << 10, cachedText: maxCachedText}

// within fits a merge to the memory that the process may take. It holds 20 bytes a term, and a tenth of the size of its layers.
func (l limits) within(memory int64) limits {
	l.mergeTerms, l.mergeSize = int(min(int64(l.mergeTerms), memory/200)), int(min(int64(l.mergeSize), memory))
	return l
}

// view reads the newest state of the store. It holds up no write.
func (d *Disk) view(read func(*snapshot) error) error { return d.viewOf(&d.current, read) }

// viewOf reads a state that swapping guards.
func (d *Disk) viewOf(state **snapshot, read func(*snapshot) error) error {
	d.swapping.Lock()
	if d.current == nil || *state == nil {
		d.swapping.Unlock()
		return errClosed
	}
	s := (*state).clone()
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

// withDraft gives a function its turn to write.
func (d *Disk) withDraft(ctx context.Context, use func(*draft) error) error {
	d.writing.Lock()
	defer d.writing.Unlock()
	return d.inDraft(ctx, use)
}

func (d *Disk) inDraft(ctx context.Context, use func(*draft) error) error {
	return d.view(func(base *snapshot) error {
		next := d.newDraft(ctx, base)
		if next.isHurried = d.upkeep.isOn(); time.Since(d.pausedAt) < upkeepPause {
			next.paused, next.limits.mergeSize = true, d.limits.briefSize
		}
		defer func() {
			if next.release(); next.unfinished {
				d.pausedAt = time.Now()
			}
		}()
		return use(next)
	})
}

func (d *Disk) commit(next *draft) error {
	if err := next.save(); err != nil {
		return err
	}
	err := d.layerDir.sync()
	next.serial++
	for i, changes := range next.writes {
		d.journal.Record(next.base.revision+source.Revision(i+1), changes)
	}
	if d.swap(next.clone()); len(next.writes) > 0 {
		d.written.Reach(next.revision)
	}
	if err != nil { // a crash could bring the old manifest back, so its layers stay
		return fmt.Errorf("%w (%w)", errUnsynced, err)
	}
	kept := next.allLayers()
	for l := range next.base.allLayers() {
		l.listed.Store(kept[l])
	}
	return nil
}

// Ping implements source.Source. It fails for damage that a read has met, and looks for more.
func (d *Disk) Ping(context.Context) error {
	return d.explain(d.view(func(s *snapshot) error {
		if err := d.checkFiles(s); err != nil {
			return err
		}
		for l := range s.allLayers() {
			l.blocks.patrol()
		}
		return nil
	}))
}
