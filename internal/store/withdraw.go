package store

import (
	"maps"
	"slices"

	"pets/internal/rdf"
)

// A store holds no triple that one of its tombstones removes (see rdf.Withdrawn).
// Each kind of write keeps it so: it sifts what it adds, and takes out what its
// own tombstones withdraw.

// sift drops the triples of withdrawn events, and their terms. It returns how many it dropped.
func (b *Builder) sift(withdrawn rdf.Withdrawals) (dropped int) {
	if len(withdrawn) == 0 {
		return 0
	}
	kept := NewBuilder()
	for _, ids := range b.triples {
		if t := (rdf.Triple{S: b.terms.term(ids[0]), P: b.terms.term(ids[1]), O: b.terms.term(ids[2])}); !withdrawn.Removes(t) {
			kept.add(t)
		}
	}
	dropped = len(b.triples) - len(kept.triples)
	*b = *kept
	return dropped
}

func (s *snapshot) has(o order, leading ...rdf.Term) bool {
	for range s.entries(table(o), digestsOf(leading)...) {
		return true
	}
	return false
}

// withdrawInPlace takes a load's withdrawn events out of the store, and the store's out of the load.
func (l *load) withdrawInPlace(s *snapshot) error {
	doomed, err := s.rowsAbout(l.withdrawn, l.disk.limits.inPlace)
	if err != nil {
		return err
	}
	all := maps.Clone(l.withdrawn)
	if s.has(pos, rdf.Withdrawn) {
		for id := range rdf.ID(l.builder.terms.len()) {
			if event := l.builder.terms.term(id).Owner(); s.has(spo, event, rdf.Withdrawn, rdf.True) {
				all[event] = true
			}
		}
	}
	l.leftOut, l.takenOut = l.builder.sift(all), len(doomed)
	return s.deleteRows(doomed)
}

var outlasting = digestsOf(rdf.OutlastsWithdrawal[:])

// rowsAbout finds an event's parts by following its edges.
func (s *snapshot) rowsAbout(events rdf.Withdrawals, limit int) ([][3]digest, error) {
	pending := slices.Collect(maps.Keys(events))
	found := map[[3]digest]bool{}
	for len(pending) > 0 {
		term := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		for _, o := range []order{spo, osp} {
			for key := range s.entries(table(o), digestOf(term)) {
				places := restore(o, rowOf(key))
				if found[places] || slices.Contains(outlasting, places[predicate]) {
					continue
				}
				if found[places] = true; len(found) > limit {
					return nil, errTooManyInPlace
				}
				if next := s.term(places[object]); next != term && events.Covers(next) {
					pending = append(pending, next)
				}
			}
		}
	}
	return slices.Collect(maps.Keys(found)), nil
}

// sieve keeps withdrawn events out of a merge.
type sieve struct {
	gone map[digest]bool // the events and their parts
	// loose has the terms of the rows that were dropped, which no other row may hold.
	loose map[digest]bool
}

// newSieve reads every term once, if anything is withdrawn.
func (l *load) newSieve(old *snapshot) (*sieve, error) {
	all := maps.Clone(l.withdrawn)
	for row := range old.rows(pos, []rdf.Term{rdf.Withdrawn, rdf.True}) {
		all.Note(tripleOf(restore(pos, row)))
	}
	s := &sieve{gone: map[digest]bool{}, loose: map[digest]bool{}}
	if len(all) == 0 {
		return s, nil
	}
	return s, merge(append(l.spill.runs(termTable), old.run(termTable)), func(key, spelling []byte) error {
		if all.Covers(rdf.Term(spelling)) {
			s.gone[digest(key)] = true
		}
		return nil
	})
}

// sifted drops a run's withdrawn rows, and counts those of one order.
func (s *sieve) sifted(t table, next run, dropped *int) run {
	if len(s.gone) == 0 || t == termTable {
		return next
	}
	return func() (key, value []byte, err error) {
		for {
			if key, value, err = next(); key == nil || err != nil {
				return key, value, err
			}
			places := restore(order(t), rowOf(key))
			if !s.gone[places[subject]] && !s.gone[places[object]] || slices.Contains(outlasting, places[predicate]) {
				return key, value, nil
			}
			if t == table(spo) {
				*dropped++
				s.loose[places[subject]], s.loose[places[predicate]], s.loose[places[object]] = true, true, true
			}
		}
	}
}
