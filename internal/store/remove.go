package store

import (
	"iter"

	"pets/internal/rdf"
)

// wasteShare bounds what removed triples cost in room and in the time of reads:
// the store is built anew once they are more than one for so many that stay.
const wasteShare = 8

func only(triples iter.Seq[rdf.Triple], wanted func(rdf.Triple) bool) iter.Seq[rdf.Triple] {
	return func(yield func(rdf.Triple) bool) {
		for t := range triples {
			if wanted(t) && !yield(t) {
				return
			}
		}
	}
}

// remove must be a draft's first change. It is given the triples of the base that go, as a list and as a test.
func (d *draft) remove(doomed iter.Seq[rdf.Triple], goes func(rdf.Triple) bool) (count int, err error) {
	for t := range doomed {
		count++
		if d.changes.note(t, true); d.step(1) != nil {
			return 0, stopped(d.ctx)
		}
	}
	if count == 0 {
		return 0, nil
	}
	if (d.removed+count)*wasteShare > d.triples-count && (!d.paused || d.size() <= d.limits.briefSize) {
		switch err := d.rebuild(only(d.base.matching(rdf.Triple{}), func(t rdf.Triple) bool { return !goes(t) })); {
		case err == nil:
			gone := d.base.triples - d.triples
			d.changes.unlisted = d.changes.unlisted || gone != count // a withdrawn part that no edge led to
			return gone, nil
		case !isOutOfRoom(err):
			return 0, err
		}
	}
	d.triples, d.removed = d.triples-count, d.removed+count
	return d.flipAll(doomed)
}
