package store

import (
	"errors"
	"slices"

	"pets/internal/rdf"
	"pets/internal/source/index"
)

const (
	// wasteShare bounds what removed triples cost in room and in the time of reads:
	// a stack is built anew once they are more than one for so many that stay.
	wasteShare = 8
	// crowd is the number of layers at which writes outrun the background, and must merge more themselves.
	crowd = 24
)

// chore puts some layers with the same triples in place of others. No write depends on one.
type chore struct {
	old stack
	// cleared is set for a rebuilding, which also drops terms. It has the removals that this clears, by feed; the store's have no name.
	cleared map[string]int
}

// tidy does the chores that are due.
func (d *draft) tidy() error {
	for !d.isHurried {
		c := d.dueRebuilding()
		if c == nil {
			break
		}
		if err := d.do(c); isOutOfRoom(err) {
			break
		} else if err != nil {
			return err
		}
	}
	return d.merge(restingRatio)
}

// merge joins the layers that are due, and where there is no room, fewer.
func (d *draft) merge(ratio float64) error {
	for c := d.dueMerge(ratio); c != nil; c = d.dueMerge(ratio) {
		size := c.old.size()
		if err := d.do(c); isOutOfRoom(err) || errors.Is(err, errLayerTooLarge) {
			d.limits.mergeSize = size / 2
		} else if err != nil {
			return err
		}
	}
	return nil
}

func (d *draft) do(c *chore) error {
	made, err := c.work(d)
	if err != nil {
		d.unfinished = true
		return err
	}
	d.finish(c, made.layers)
	made.release()
	return nil
}

func (d *draft) dueRebuilding() *chore {
	for _, s := range d.stacks() {
		if s.removed*wasteShare <= s.triples || d.paused && s.size() > d.limits.briefSize {
			continue
		}
		c := &chore{old: stack{layers: slices.Clone(s.layers)}, cleared: map[string]int{}}
		d.eachStack(func(name string, other *stack) {
			if other.isLike(s) {
				c.cleared[name] = other.removed
			}
		})
		return c
	}
	return nil
}

// dueMerge leaves the layers that a feed shares with the whole store to that, so that they stay shared.
func (d *draft) dueMerge(ratio float64) *chore {
	for _, s := range d.stacks() {
		if len(s.layers) < 2 {
			continue
		}
		largest := d.limits.smallSize
		if len(s.layers) > crowd {
			largest = d.limits.briefSize
		}
		layers := slices.DeleteFunc(slices.Clone(s.layers), func(l *layer) bool {
			return l.busy || d.isHurried && l.listed.Load() && l.fileSize() > largest || s != &d.stack && slices.Contains(d.layers, l)
		})
		if count := dueForMerge(layers, ratio, d.limits.mergeTerms, d.limits.mergeSize); count > 0 {
			return &chore{old: stack{layers: layers[:count]}}
		}
	}
	return nil
}

// work changes nothing in the draft, which lends it a folder and limits.
func (c *chore) work(d *draft) (made stack, err error) {
	if c.cleared == nil {
		l, err := writeLayer(d.dir, mergedContents(c.old.layers), d.mergeStep(c.old.layers))
		if err != nil {
			return made, err
		}
		return stack{layers: []*layer{l}}, nil
	}
	anew := d.aside()
	defer anew.release()
	if err := anew.inBatches(c.old.matching(rdf.Triple{}), func(b *batch) error { return anew.flip(b, comes, &anew.stack) }); err != nil {
		return made, err
	}
	return anew.stack.clone(), nil
}

// finish serves every stack that has all the old layers.
func (d *draft) finish(c *chore, made []*layer) {
	d.eachStack(func(name string, s *stack) {
		if !s.hasLayers(c.old.layers) {
			return
		}
		s.layers = slices.DeleteFunc(s.layers, func(l *layer) bool { return slices.Contains(c.old.layers, l) })
		for _, l := range c.old.layers {
			l.release()
		}
		for _, l := range made {
			s.push(l)
		}
		s.removed -= c.cleared[name]
	})
}

func (d *draft) eachStack(each func(feed string, s *stack)) {
	each("", &d.stack)
	for _, f := range d.feeds.all {
		each(f.Name, &f.stack)
	}
}

func (d *draft) mergeStep(layers []*layer) func(work int) error {
	done, all := 0, 0
	for _, l := range layers {
		all += l.Terms + orderCount*l.Triples
	}
	return func(work int) error {
		if done += work; d.merging != nil && passes(done, work, index.CancelInterval) {
			d.merging(min(float64(done)/float64(all), 1))
		}
		return d.step(work)
	}
}
