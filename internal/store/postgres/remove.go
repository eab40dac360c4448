package postgres

import (
	"slices"

	"pets/internal/rdf"
	"pets/internal/source/index"
)

// everyFeed is the ID of none.
const everyFeed = 0

// stream passes triples until each fails.
type stream func(each func(rdf.Triple) error) error

func only(each func(rdf.Triple) error, isWanted func(rdf.Triple) bool) func(rdf.Triple) error {
	return func(t rdf.Triple) error {
		if !isWanted(t) {
			return nil
		}
		return each(t)
	}
}

// remove takes any triples out of a feed, and counts those that leave the store.
func (d *draft) remove(from int32, triples stream) (left int, err error) {
	batch := new(index.Rows)
	flush := func() error {
		if len(batch.Triples) == 0 {
			return nil
		}
		e, err := d.edit(batch, false)
		if err != nil {
			return err
		}
		count, err := e.remove(from)
		left, batch = left+count, new(index.Rows)
		return err
	}
	if err = triples(func(t rdf.Triple) error {
		if batch.Add(t); d.limits.isFull(batch) {
			return flush()
		}
		return nil
	}); err == nil {
		err = flush()
	}
	return left, err
}

// remove decides on all before it changes a row, since a look-up takes a node's rows and its lists to agree.
func (e *edit) remove(from int32) (left int, err error) {
	type loss struct {
		ids  [3]rdf.ID
		feed int32
	}
	var losses []loss
	for _, ids := range e.distinct() {
		feeds, err := e.feedsWith(ids)
		if err != nil {
			return 0, err
		}
		before := len(losses)
		for _, feed := range feeds {
			if from == everyFeed || from == feed {
				losses = append(losses, loss{ids, feed})
			}
		}
		if len(feeds) > 0 && len(losses)-before == len(feeds) {
			left++
			e.draft.changes.Note(tripleOf(e.batch, ids), true)
		}
	}
	counts := map[int32]int{}
	for _, lost := range losses {
		t := tripleOf(e.batch, lost.ids)
		subject, object := inFeed(e.rows[lost.ids[0]], lost.feed), inFeed(e.rows[lost.ids[2]], lost.feed)
		if !e.takeOut(subject, forward, t.P, t.O) || !e.takeOut(object, backward, t.P, t.S) {
			return 0, e.draft.db.explain(errDamaged)
		}
		counts[lost.feed]++
	}
	for i, f := range e.draft.Feeds {
		e.draft.Feeds[i].Triples -= counts[f.ID]
	}
	return left, e.store()
}

// takeOut reports whether the row can have had the edge.
func (e *edit) takeOut(r *row, s side, predicate, other rdf.Term) bool {
	groups := r.along(s, predicate)
	if len(groups) == 0 {
		return false
	}
	g := &groups[0]
	if at := slices.Index(g.others, other); at >= 0 {
		g.others = slices.Delete(g.others, at, at+1)
	} else {
		l := listOf(r.feed, r.name, s, predicate)
		if e.unlisted[l] == nil {
			e.unlisted[l] = map[rdf.Term]bool{}
		}
		e.unlisted[l][other], g.listed = true, g.listed-1
	}
	r.isChanged = true
	return g.listed >= 0
}
