package store

import (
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

// comparison is what a replacement takes out of one state of its feed.
type comparison struct {
	of   edition
	lost *draft // its stack
	kept int
}

// compareAhead keeps the reading of a feed's whole history out of the write's turn.
func (l *load) compareAhead() error {
	return l.disk.view(func(now *snapshot) error {
		at, exists := now.feeds.find(l.feeds[0].Name)
		if !exists {
			return nil
		}
		return l.compare(l.ahead.draft, &now.feeds.all[at].stack)
	})
}

// compare reads the feed and what is given side by side.
func (l *load) compare(d *draft, old *stack) error {
	l.dropComparison()
	c, given := &comparison{of: old.edition(), lost: d.aside()}, &l.ahead.stack
	l.compared, c.lost.base = c, &snapshot{stack: *old, feeds: newFeedList(nil)}
	defer func() { c.lost.base = nil }()
	stays := func(rdf.Triple) bool { return false }
	if l.Replace.Keep != nil && old.triples > 0 {
		if stays, l.calledOff = l.Replace.Keep(old, given); l.calledOff != nil {
			return l.calledOff
		}
	}
	goes := func(t rdf.Triple) bool {
		isKept := stays(t)
		if isKept {
			c.kept++
		}
		return !isKept
	}
	return c.lost.inBatches(only(c.lost.lacking(old, given), goes), func(b *batch) error { return c.lost.flip(b, comes, &c.lost.stack) })
}

func (l *load) dropComparison() {
	if l.compared != nil {
		l.compared.lost.release()
		l.compared = nil
	}
}

// replace takes time for what is given and what is lost, unless the feed has changed since it was compared.
func (l *load) replace(d *draft, f *feed) (err error) {
	if l.compared == nil || l.compared.of != f.edition() {
		if err := l.compare(d, &f.stack); err != nil {
			return err
		}
	}
	told, lost := f.told(), &l.compared.lost.stack
	if l.Replace.Check != nil {
		for t := range lost.matching(rdf.Triple{}) {
			if l.calledOff = l.Replace.Check(t); l.calledOff != nil {
				return l.calledOff
			}
		}
	}
	if l.calledOff = l.Replace.CheckCut(told, lost.triples); l.calledOff != nil {
		return l.calledOff
	}
	if err := d.inBatches(lost.matching(rdf.Triple{}), func(b *batch) error { return d.removeFrom(f, b) }); err != nil {
		return err
	}
	l.written.Removed, l.written.Kept = l.written.Removed+lost.triples, l.compared.kept
	f.Kept, f.Every, f.Origin = l.written.Kept, 0, ""
	return d.inBatches(l.ahead.matching(rdf.Triple{}), func(b *batch) error { return l.add(d, b, f) })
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
