package store

import (
	"cmp"
	"iter"

	"pets/internal/rdf"
)

// sortGiven makes a stack of what replaces a feed, before the write takes its turn.
func (l *load) sortGiven(b *batch) error {
	given := l.ahead
	return given.begin(func() error {
		_, unmet, err := b.split(&given.stack, given.step)
		if err != nil {
			return err
		}
		return given.flip(unmet, comes, &given.stack)
	})
}

// replace reads the feed and what is given side by side, and writes only what differs.
func (l *load) replace(d *draft, f *feed, given *stack) (err error) {
	old, told := f.clone(), f.told()
	defer old.release()
	stays := func(rdf.Triple) bool { return false }
	if l.Replace.Keep != nil && old.triples > 0 {
		if stays, l.calledOff = l.Replace.Keep(&old, given); l.calledOff != nil {
			return l.calledOff
		}
	}
	lost := func(yield func(rdf.Triple) bool) {
		for t := range d.lacking(&old, given) {
			if stays(t) {
				l.written.Kept++
				continue
			}
			if l.Replace.Check != nil {
				l.calledOff = l.Replace.Check(t)
			}
			if l.calledOff != nil || !yield(t) {
				return
			}
		}
	}
	err = d.inBatches(lost, func(b *batch) error { return d.removeFrom(f, b) })
	if err = cmp.Or(l.calledOff, err); err != nil {
		return err
	}
	count := old.triples - f.triples
	l.written.Removed += count
	if l.calledOff = l.Replace.CheckCut(told, count); l.calledOff != nil {
		return l.calledOff
	}
	f.Kept, f.Every, f.Origin = l.written.Kept, 0, ""
	return d.inBatches(d.lacking(given, &old), func(b *batch) error { return l.add(d, b, f) })
}

// lacking lists the triples of one stack that another has not. It ends early for a write that is stopped, which is never saved.
func (d *draft) lacking(one, other *stack) iter.Seq[rdf.Triple] {
	return func(yield func(rdf.Triple) bool) {
		next := other.cursor()
		head, more := next()
		for t := range one.matching(rdf.Triple{}) {
			for more && head.Compare(t) < 0 {
				head, more = next()
			}
			if d.step(1) != nil || (!more || head != t) && !yield(t) {
				return
			}
		}
	}
}

// cursor gives all the triples in order. It is no iter.Pull, whose goroutine guard would not cover.
func (s *stack) cursor() run[rdf.Triple] {
	var runs []run[[3]rdf.Term]
	var heads [][3]rdf.Term // with no terms at a run's end
	advance := func(i int) {
		var more bool
		if heads[i], more = runs[i](); !more {
			heads[i] = [3]rdf.Term{}
		}
	}
	for i, l := range s.layers {
		runs, heads = append(runs, l.terms.spelt(l.orders[spo].rows(), nil, nil)), append(heads, [3]rdf.Term{})
		advance(i)
	}
	return func() (rdf.Triple, bool) {
		for {
			var least [3]rdf.Term
			for _, head := range heads {
				if head[subject] != "" && (least[subject] == "" || compareRows(head, least) < 0) {
					least = head
				}
			}
			if least[subject] == "" {
				return rdf.Triple{}, false
			}
			isHeld := false
			for i := range heads {
				if heads[i] == least {
					isHeld = !isHeld
					advance(i)
				}
			}
			if isHeld {
				return spo.Triple(least), true
			}
		}
	}
}
