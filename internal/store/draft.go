package store

import (
	"context"
	"iter"
	"runtime/debug"

	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/source/index"
)

// releaseInterval is how many steps of a write go by between calls of releasePages.
const releaseInterval = 1 << 18

// draft is the next state of a store, while a write builds it. No one else sees it.
type draft struct {
	*snapshot
	ctx    context.Context
	dir    folder
	limits limits
	base   *snapshot // the state before

	changes    source.ChangeList
	writes     []source.ChangeList // that it holds whole
	steps      int
	isHurried  bool // large merges are left to the background
	paused     bool // by an upkeepPause
	unfinished bool // a merge or a rebuilding failed
	// merging, if set, is told the share of a merge that is done.
	merging func(share float64)
}

func (d *Disk) newDraft(ctx context.Context, base *snapshot) *draft {
	return &draft{snapshot: base.copy(), ctx: ctx, dir: d.layerDir, limits: d.limits.within(debug.SetMemoryLimit(-1)), base: base}
}

// aside returns an empty draft, in which to build a stack.
func (d *draft) aside() *draft {
	return &draft{snapshot: emptySnapshot(), ctx: d.ctx, dir: d.dir, limits: d.limits, base: d.snapshot, changes: source.ChangeList{Unlisted: true}}
}

// passes reports whether a count has gone past a multiple of an interval with its latest work.
func passes(count, work, interval int) bool { return count%interval < work }

// step is told of all work, in terms and rows.
func (d *draft) step(work int) error {
	if d.steps += work; !passes(d.steps, work, index.CancelInterval) {
		return nil
	}
	if passes(d.steps, work, releaseInterval) {
		for _, state := range []*snapshot{d.base, d.snapshot} {
			for l := range state.allLayers() {
				l.releasePages()
			}
		}
	}
	return stopped(d.ctx)
}

// direction says whether the triples of a layer are new to a stack, or are its own.
type direction bool

const comes, goes direction = false, true

// flip gives some stacks one new layer, and uses up the batch.
func (d *draft) flip(b *batch, way direction, stacks ...*stack) error {
	if len(b.triples) == 0 {
		return nil
	}
	if err := d.merge(loadingRatio); err != nil {
		return err
	}
	if stacks[0] == &d.stack {
		for _, ids := range b.triples {
			if !d.changes.Note(b.triple(ids), way == goes) {
				break
			}
		}
	}
	l, err := writeLayer(d.dir, b.contents(), d.step)
	if err != nil {
		return err
	}
	defer l.release()
	for _, s := range stacks {
		s.push(l)
		if s.lastChange = l.ID; way == comes {
			s.triples += l.Triples
		} else if s.triples, s.removed = s.triples-l.Triples, s.removed+l.Triples; s.triples == 0 {
			s.release()
		}
	}
	return nil
}

// add gives a feed the triples that it lacks, and the store those that no feed had.
func (d *draft) add(b *batch, f *feed) error {
	known, unknown, err := b.split(&d.stack, d.step)
	if err != nil {
		return err
	}
	if f.triples < d.triples {
		_, others, err := known.split(&f.stack, d.step)
		if err != nil {
			return err
		}
		if err := d.flip(others, comes, &f.stack); err != nil {
			return err
		}
	}
	return d.flip(unknown, comes, &d.stack, &f.stack)
}

// inBatches takes as many triples as there may be.
func (d *draft) inBatches(triples iter.Seq[rdf.Triple], take func(*batch) error) (err error) {
	var rows index.Rows
	for t := range triples {
		rows.Add(t)
		if err = d.step(1); err == nil && fills(&rows, d.limits.batch) {
			err = take(cut(&rows))
		}
		if err != nil {
			return err
		}
	}
	return take(cut(&rows))
}

// save puts the draft on disk, where it replaces the state before.
func (d *draft) save() error {
	layers := d.allLayers()
	for l := range layers {
		if !l.listed.Load() {
			if err := l.file.Sync(); err != nil {
				return err
			}
		}
	}
	if err := stopped(d.ctx); err != nil {
		return err
	}
	if err := d.manifest().replace(d.dir); err != nil {
		return err
	}
	for l := range layers {
		l.listed.Store(true)
	}
	return nil
}
