package store

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"

	"pets/internal/rdf"
)

// maxBatchText ends a batch of long terms early.
const maxBatchText = 64 << 20

var errReadOnly = errors.New("it was opened for reading only")

// Input gives each triple of a load to emit, and returns their prefixes.
type Input func(emit func(rdf.Triple) error) (rdf.Prefixes, error)

// Loaded counts the triples of a load.
type Loaded struct {
	Added      int `json:"added"`
	Duplicates int `json:"duplicates"` // in the store already, or given twice
	// Withdrawn counts the events that the load declares to be errors.
	Withdrawn int `json:"withdrawn,omitempty"`
	// Dropped counts the triples of withdrawn events that were taken out of the store, or left out of the load.
	Dropped int `json:"dropped,omitempty"`
	// Warnings are those of a server that read the files.
	Warnings []string `json:"warnings,omitempty"`
	// Rebound lists the stored prefixes that now stand for another namespace.
	Rebound []string `json:"rebound,omitempty"`
}

// Load adds all of an input's triples and prefixes, or none. A prefix replaces
// a stored one of the same name. An error of the input is returned as it is.
//
// A small load takes O(log N) a triple. A large one is sorted on disk and merged
// with the store into a new file; it tells progress, if not nil, the share of
// that merge that is done.
func (d *Disk) Load(ctx context.Context, input Input, progress func(share float64)) (Loaded, error) {
	if d.mode == Read {
		return Loaded{}, d.explain(errReadOnly)
	}
	l := &load{disk: d, builder: NewBuilder(), progress: progress, withdrawn: rdf.Withdrawals{}}
	defer l.spill.remove()
	var err error
	if l.prefixes, err = input(func(t rdf.Triple) error { return l.take(ctx, t) }); err != nil {
		return Loaded{}, err
	}
	d.writing.Lock()
	defer d.writing.Unlock()
	if err := l.write(ctx); err != nil {
		return Loaded{}, d.explain(err)
	}
	return Loaded{
		Added: l.added, Duplicates: l.taken - l.added - l.leftOut, Rebound: l.rebound,
		Withdrawn: len(l.withdrawn), Dropped: l.leftOut + l.takenOut,
	}, nil
}

func (l *load) write(ctx context.Context) error {
	if l.spill.file == nil && l.taken <= l.disk.limits.inPlace {
		if err := l.disk.update(ctx, l.insert); !errors.Is(err, errTooManyInPlace) {
			return err
		}
	}
	if err := l.spillBatch(); err != nil {
		return err
	}
	return l.disk.rewrite(func(w *bulkWriter) error {
		return l.disk.view(func(old *snapshot) error { return l.merge(ctx, old, w) })
	})
}

// load gathers triples, and changes nothing until it has them all.
type load struct {
	disk     *Disk
	progress func(share float64)

	builder   *Builder // the latest batch
	spill     spill    // the earlier ones
	prefixes  rdf.Prefixes
	withdrawn rdf.Withdrawals

	taken, added      int
	leftOut, takenOut int // triples of withdrawn events: the load's, and the store's
	rebound           []string
}

func (l *load) take(ctx context.Context, t rdf.Triple) error {
	if l.taken%cancelInterval == 0 && ctx.Err() != nil {
		return l.disk.explain(stopped(ctx))
	}
	if err := CheckTriple(t); err != nil {
		return err
	}
	l.builder.add(t)
	l.withdrawn.Note(t)
	l.taken++
	if len(l.builder.triples) < l.disk.limits.batch && len(l.builder.terms.text) < maxBatchText {
		return nil
	}
	return l.disk.explain(l.spillBatch())
}

// CheckTriple reports why RDF does not allow a triple, if it does not.
func CheckTriple(t rdf.Triple) error {
	switch {
	case !t.S.IsIRI() && !t.S.IsBlank():
		return fmt.Errorf("a subject must be a name, and %.200s is not", t.S)
	case !t.P.IsIRI():
		return fmt.Errorf("a predicate must be a name, and %.200s is not", t.P)
	case t.O == "":
		return errors.New("a triple must have an object")
	default:
		return nil
	}
}

func (l *load) spillBatch() (err error) {
	if l.spill.file == nil {
		if l.spill.file, err = os.CreateTemp(l.disk.dir, scratchPattern); err != nil {
			return err
		}
	}
	sorted := sortBatch(l.builder)
	l.builder = NewBuilder()
	for t := range table(tableCount) {
		if err := l.spill.write(t, sorted.entries(t)); err != nil {
			return err
		}
	}
	return nil
}

func (l *load) prefixesOver(stored rdf.Prefixes) rdf.Prefixes {
	merged := l.prefixes.Over(stored)
	for _, prefix := range slices.Sorted(maps.Keys(stored)) {
		if merged[prefix] != stored[prefix] {
			l.rebound = append(l.rebound, prefix)
		}
	}
	return merged
}

// insert puts the only batch into the store in place.
func (l *load) insert(s *snapshot) error {
	if err := l.withdrawInPlace(s); err != nil {
		return err
	}
	sorted := sortBatch(l.builder)
	var added [][3]digest
	for t := range table(tableCount) {
		for key, value := range sorted.entries(t) {
			isNew, err := s.insert(t, key, value)
			if err != nil {
				return err
			}
			if isNew && t == table(spo) {
				added = append(added, rowOf(key))
			}
		}
	}
	s.noteChanged(added)
	l.added = len(added)
	s.header.Triples += l.added
	s.header.Prefixes = l.prefixesOver(s.header.Prefixes)
	return nil
}

func (s *snapshot) insert(t table, key, value []byte) (isNew bool, err error) {
	if found, kept := s.tables[t].Cursor().Seek(key); string(found) == string(key) {
		return false, checkSame(key, kept, value)
	}
	return true, s.tables[t].Put(key, value)
}

// merge writes the old store and the spilled batches to a new file.
func (l *load) merge(ctx context.Context, old *snapshot, w *bulkWriter) error {
	// The number of old terms is not kept, so the total is an estimate.
	done, total := 0, l.spill.entries+old.header.Triples*tableCount
	sieve, err := l.newSieve(old)
	if err != nil {
		return err
	}
	keep := func(key []byte) bool {
		if done++; done%cancelInterval == 0 && l.progress != nil {
			l.progress(min(1, float64(done)/float64(total)))
		}
		return len(key) != digestSize || !sieve.loose[digest(key)] || w.written.uses(digest(key))
	}
	for t := range table(tableCount) {
		runs := []run{sieve.sifted(t, old.run(t), &l.takenOut)}
		for _, spilled := range l.spill.runs(t) {
			runs = append(runs, sieve.sifted(t, spilled, &l.leftOut))
		}
		if err := w.fill(ctx, t, runs, keep); err != nil {
			return err
		}
	}
	l.added = w.counts[spo] - (old.header.Triples - l.takenOut)
	return w.finish(header{Format: formatVersion, Prefixes: l.prefixesOver(old.header.Prefixes)})
}
