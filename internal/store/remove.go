package store

import (
	"iter"

	"pets/internal/rdf"
)

func only(triples iter.Seq[rdf.Triple], wanted func(rdf.Triple) bool) iter.Seq[rdf.Triple] {
	return func(yield func(rdf.Triple) bool) {
		for t := range triples {
			if wanted(t) && !yield(t) {
				return
			}
		}
	}
}

// remove takes distinct triples of the store out of it, and out of every feed.
func (d *draft) remove(b *batch) error {
	alike := []*stack{&d.stack}
	for _, f := range d.feeds.all {
		own, _, err := b.split(&f.stack, d.step)
		if err == nil && len(own.triples) == len(b.triples) {
			alike = append(alike, &f.stack)
		} else if err == nil {
			err = d.flip(own, goes, &f.stack)
		}
		if err != nil {
			return err
		}
	}
	return d.flip(b, goes, alike...)
}

// removeAll needs no room, so it can empty a full disk.
func (d *draft) removeAll() {
	for t := range d.matching(rdf.Triple{}) {
		if !d.changes.Note(t, true) {
			break
		}
	}
	for _, s := range d.stacks() {
		s.release()
	}
}

// removeFrom takes distinct triples of a feed out of it, and out of the store those that no other feed has.
func (d *draft) removeFrom(f *feed, b *batch) error {
	shared := b.emptied()
	for _, other := range d.feeds.all {
		if other == f {
			continue
		}
		had, lacked, err := b.split(&other.stack, d.step)
		if err != nil {
			return err
		}
		shared.triples, b = append(shared.triples, had.triples...), lacked
	}
	if err := d.flip(shared, goes, &f.stack); err != nil {
		return err
	}
	return d.flip(b, goes, &d.stack, &f.stack)
}
