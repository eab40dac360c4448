package store

import (
	"context"
	"errors"
	"iter"
	"slices"

	"pets/internal/rdf"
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

	changes    changeList
	steps      int
	paused     bool // by an upkeepPause
	unfinished bool // a merge or a rebuilding failed
	// merging, if set, is told the share of a merge that is done.
	merging func(share float64)
}

// passes reports whether a count has gone past a multiple of an interval with its latest work.
func passes(count, work, interval int) bool { return count%interval < work }

// step is told of all work, in terms and rows.
func (d *draft) step(work int) error {
	if d.steps += work; !passes(d.steps, work, index.CancelInterval) {
		return nil
	}
	if passes(d.steps, work, releaseInterval) {
		for _, l := range slices.Concat(d.base.layers, d.layers) {
			l.releasePages()
		}
	}
	return stopped(d.ctx)
}

// flip adds a layer: the triples of a batch that the draft lacks come, and the
// others go. It returns how many distinct triples that is.
func (d *draft) flip(b *batch) (count int, err error) {
	if len(b.triples) == 0 {
		return 0, nil
	}
	if err := d.merge(loadingRatio); err != nil {
		return 0, err
	}
	l, err := writeLayer(d.dir, b.contents(), d.step)
	if err != nil {
		return 0, err
	}
	d.layers = append(d.layers, l)
	return l.Triples, nil
}

// flipAll takes distinct triples, as many as there may be.
func (d *draft) flipAll(triples iter.Seq[rdf.Triple]) (count int, err error) {
	var rows index.Rows
	for t := range triples {
		rows.Add(t)
		count++
		if err = d.step(1); err == nil && fills(&rows, d.limits.batch) {
			_, err = d.flip(cut(&rows))
		}
		if err != nil {
			return 0, err
		}
	}
	_, err = d.flip(cut(&rows))
	return count, err
}

// rebuild puts distinct triples in place of all that the draft holds. If it fails, the draft is as it was.
func (d *draft) rebuild(triples iter.Seq[rdf.Triple]) (err error) {
	spare := d.snapshot
	d.snapshot = &snapshot{prefixes: spare.prefixes}
	defer func() { spare.release() }()
	if d.triples, err = d.flipAll(triples); err != nil {
		d.snapshot, spare, d.unfinished = spare, d.snapshot, true
	}
	return err
}

// merge joins the layers that are due. A write does not depend on that, so where there is no room it joins fewer.
func (d *draft) merge(ratio float64) error {
	for {
		count := dueForMerge(d.layers, ratio, d.limits.mergeTerms, d.limits.mergeSize)
		if count == 0 {
			return nil
		}
		old := snapshot{layers: slices.Clone(d.layers[:count])}
		l, err := writeLayer(d.dir, mergedContents(old.layers), d.mergeStep(old.layers))
		d.unfinished = d.unfinished || err != nil
		if isOutOfRoom(err) || errors.Is(err, errLayerTooLarge) {
			d.limits.mergeSize = old.size() / 2
			continue
		} else if err != nil {
			return err
		}
		d.layers = slices.Replace(d.layers, 0, count, l)
		old.release()
	}
}

func (d *draft) mergeStep(layers []*layer) func(work int) error {
	done, all := 0, 0
	for _, l := range layers {
		all += l.Terms + orderCount*l.Triples
	}
	return func(work int) error {
		if done += work; d.merging != nil && passes(done, work, index.CancelInterval) {
			d.merging(float64(done) / float64(all))
		}
		return d.step(work)
	}
}

// save puts the draft on disk, where it replaces the state before.
func (d *draft) save() error {
	for _, l := range d.layers {
		if !l.listed.Load() {
			if err := l.file.Sync(); err != nil {
				return err
			}
		}
	}
	if err := stopped(d.ctx); err != nil {
		return err // what stopped it may have cut its input short too
	}
	if err := d.manifest().replace(d.dir); err != nil {
		return err
	}
	for _, l := range d.layers {
		l.listed.Store(true)
	}
	return nil
}
