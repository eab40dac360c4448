package store

import (
	"context"
	"errors"

	"pets/internal/rdf"
)

var errTooManyInPlace = errors.New("too many triples for one transaction")

// Remove takes out the triples that fit a pattern, all or none, and returns how
// many there were. A term goes with the last triple that holds it.
func (d *Disk) Remove(ctx context.Context, pattern rdf.Triple) (removed int, err error) {
	return d.remove(ctx, pattern, removal{})
}

// RemoveAmong is Remove that spares every triple outside a list.
func (d *Disk) RemoveAmong(ctx context.Context, pattern rdf.Triple, among []rdf.Triple) (removed int, err error) {
	r := removal{among: make(map[[3]digest]bool, len(among))}
	for _, t := range among {
		r.among[[3]digest{digestOf(t.S), digestOf(t.P), digestOf(t.O)}] = true
	}
	return d.remove(ctx, pattern, r)
}

func (d *Disk) remove(ctx context.Context, pattern rdf.Triple, r removal) (removed int, err error) {
	if d.mode == Read {
		return 0, d.explain(errReadOnly)
	}
	for place, term := range placesOf(pattern) {
		if term != "" {
			r.pattern[place] = digestOf(term)
		}
	}
	d.writing.Lock()
	defer d.writing.Unlock()
	err = d.update(ctx, func(s *snapshot) error { return r.inPlace(s, d.limits.inPlace) })
	if errors.Is(err, errTooManyInPlace) {
		err = d.rewrite(func(w *bulkWriter) error {
			return d.view(func(old *snapshot) error { return r.copyRest(ctx, old, w) })
		})
	}
	if err != nil {
		return 0, d.explain(err)
	}
	return r.count, nil
}

type removal struct {
	pattern [3]digest          // zero where anything fits
	among   map[[3]digest]bool // nil spares nothing
	count   int
}

func (r *removal) fits(places [3]digest) bool {
	for place, wanted := range r.pattern {
		if wanted != (digest{}) && wanted != places[place] {
			return false
		}
	}
	return r.among == nil || r.among[places]
}

func (r *removal) inPlace(s *snapshot, limit int) error {
	o, leading := plan(r.pattern)
	var doomed [][3]digest
	for key := range s.entries(table(o), leading...) {
		if places := restore(o, rowOf(key)); r.fits(places) {
			doomed = append(doomed, places)
		}
		if len(doomed) > limit {
			return errTooManyInPlace
		}
	}
	r.count = len(doomed)
	return s.deleteRows(doomed)
}

// deleteRows takes triples that are in the store, each once.
func (s *snapshot) deleteRows(doomed [][3]digest) error {
	s.noteChanged(doomed)
	touched := map[digest]bool{}
	for _, places := range doomed {
		for o := range order(orderCount) {
			row := arrange(o, places)
			touched[row[0]] = true
			if err := s.tables[o].Delete(appendKey(nil, row[:]...)); err != nil {
				return err
			}
		}
	}
	s.header.Triples -= len(doomed)
	return s.dropUnused(touched)
}

func (s *snapshot) dropUnused(terms map[digest]bool) error {
	for d := range terms {
		if s.uses(d) {
			continue
		}
		if err := s.tables[termTable].Delete(d[:]); err != nil {
			return err
		}
	}
	return nil
}

// copyRest writes what stays to a new file.
func (r *removal) copyRest(ctx context.Context, old *snapshot, w *bulkWriter) error {
	for o := range order(orderCount) {
		stays := func(key []byte) bool { return !r.fits(restore(o, rowOf(key))) }
		if err := w.fill(ctx, table(o), []run{old.run(table(o))}, stays); err != nil {
			return err
		}
	}
	used := func(key []byte) bool { return w.written.uses(digest(key)) }
	if err := w.fill(ctx, termTable, []run{old.run(termTable)}, used); err != nil {
		return err
	}
	r.count = old.header.Triples - w.counts[spo]
	return w.finish(old.header)
}
