package postgres

import (
	"slices"

	"pets/internal/rdf"
	"pets/internal/source/index"
)

// edit adds or removes one batch. It reads the rows of all its nodes at once, changes them in memory, and stores those that differ.
type edit struct {
	draft *draft
	batch *index.Rows
	rows  [][]*row // by the batch's ID of a node
	// fetched has the lists that look-ups have needed, and unlisted what lists are to lose.
	fetched, unlisted map[list]map[rdf.Term]bool
	feeds             []int32 // room for feedsWith
}

// edit also reads what tombstones would touch, if it is asked to.
func (d *draft) edit(batch *index.Rows, forTombstones bool) (*edit, error) {
	terms := &batch.Terms
	if forTombstones {
		for id := range rdf.ID(terms.Len()) {
			terms.ID(terms.Term(id).Owner())
		}
		terms.ID(rdf.Withdrawn)
		terms.ID(rdf.True)
	}
	e := &edit{draft: d, batch: batch, fetched: map[list]map[rdf.Term]bool{}, unlisted: map[list]map[rdf.Term]bool{}}
	names := make([]rdf.Term, terms.Len())
	for id := range names {
		names[id] = terms.Term(rdf.ID(id))
	}
	var err error
	e.rows, err = d.currentRows(names)
	return e, err
}

// distinct returns the batch's triples without repeats.
func (e *edit) distinct() (triples [][3]rdf.ID) {
	bySubject := index.Sort(e.batch.Triples, e.batch.Terms.Len())[index.SPO]
	triples = make([][3]rdf.ID, 0, len(bySubject.Tails))
	for subject := range bySubject.IDCount() {
		for _, tail := range bySubject.Of(subject) {
			triples = append(triples, [3]rdf.ID{subject, tail.Second, tail.Third})
		}
	}
	return triples
}

// feedsWith lends the feeds that have a triple.
func (e *edit) feedsWith(ids [3]rdf.ID) ([]int32, error) {
	e.feeds = e.feeds[:0]
	for _, subject := range e.rows[ids[0]] {
		if object := inFeed(e.rows[ids[2]], subject.feed); object != nil {
			if isLinked, err := e.isLinked(subject, e.batch.Terms.Term(ids[1]), object); err != nil {
				return nil, err
			} else if isLinked {
				e.feeds = append(e.feeds, subject.feed)
			}
		}
	}
	return e.feeds, nil
}

// isLinked asks the end that lists fewer edges, which is mostly none.
func (e *edit) isLinked(subject *row, predicate rdf.Term, object *row) (bool, error) {
	own, s, other := subject, forward, object.name
	if listedAlong(object, backward, predicate) < listedAlong(subject, forward, predicate) {
		own, s, other = object, backward, subject.name
	}
	groups := own.along(s, predicate)
	if has := len(groups) > 0 && slices.Contains(groups[0].others, other); has || len(groups) == 0 || groups[0].listed == 0 {
		return has, nil
	}
	l := listOf(own.feed, own.name, s, predicate)
	if e.fetched[l] == nil {
		e.fetched[l] = map[rdf.Term]bool{}
		if err := e.draft.eachStretch(l, func(some stretch) error {
			for _, listed := range some.others {
				e.fetched[l][listed] = true
			}
			return nil
		}); err != nil {
			return false, err
		}
	}
	return e.fetched[l][other], nil
}

// dropWithdrawn drops the triples of the events that the write or the store withdraws.
func (e *edit) dropWithdrawn(own rdf.Withdrawals) error {
	terms, withdrawn := &e.batch.Terms, rdf.Withdrawals{}
	predicate, object := terms.ID(rdf.Withdrawn), terms.ID(rdf.True)
	for id := range rdf.ID(len(e.rows)) {
		if feeds, err := e.feedsWith([3]rdf.ID{id, predicate, object}); err != nil {
			return err
		} else if len(feeds) > 0 || own[terms.Term(id)] {
			withdrawn[terms.Term(id)] = true
		}
	}
	e.batch.Triples = slices.DeleteFunc(e.batch.Triples, func(ids [3]rdf.ID) bool { return withdrawn.Removes(tripleOf(e.batch, ids)) })
	return nil
}

// add counts the triples that are new to the feed.
func (e *edit) add(f *feed) (int, error) {
	triples := e.distinct()
	added := triples[:0]
	for _, ids := range triples {
		feeds, err := e.feedsWith(ids)
		if err != nil {
			return 0, err
		} else if !slices.Contains(feeds, f.ID) {
			added = append(added, ids)
		}
		if len(feeds) == 0 {
			e.draft.changes.Note(tripleOf(e.batch, ids), false)
		}
	}
	for _, ids := range added {
		t := tripleOf(e.batch, ids)
		e.put(ids[0], f.ID, forward, t.P, t.O)
		e.put(ids[2], f.ID, backward, t.P, t.S)
	}
	f.Triples += len(added)
	return len(added), e.store()
}

func (e *edit) put(node rdf.ID, feed int32, s side, predicate, other rdf.Term) {
	r := inFeed(e.rows[node], feed)
	if r == nil {
		r = &row{feed: feed, name: e.batch.Terms.Term(node)}
		e.rows[node] = append(e.rows[node], r)
	}
	at, exists := r.place(s, predicate)
	if !exists {
		r.sides[s] = slices.Insert(r.sides[s], at, group{predicate: predicate})
	}
	r.sides[s][at].others, r.isChanged = append(r.sides[s][at].others, other), true
}
