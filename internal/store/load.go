package store

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"pets/internal/rdf"
)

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
// It takes time for its own triples, and for any merge that falls due. It tells
// progress, if not nil, the share of a long write that is done.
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
	if err := d.update(ctx, l.write); err != nil {
		return Loaded{}, d.explain(err)
	}
	return Loaded{
		Added: l.added, Duplicates: l.taken - l.added - l.leftOut, Rebound: l.rebound,
		Withdrawn: len(l.withdrawn), Dropped: l.leftOut + l.takenOut,
	}, nil
}

// load gathers triples, and holds up no other write until it has them all.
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
	told              float64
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
	if !l.builder.fills(l.disk.limits.batch) {
		return nil
	}
	return l.disk.explain(l.spill.push(l.disk.dir, l.builder.cut()))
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

func (l *load) prefixesOver(stored rdf.Prefixes) rdf.Prefixes {
	merged := l.prefixes.Over(stored)
	for _, prefix := range slices.Sorted(maps.Keys(stored)) {
		if merged[prefix] != stored[prefix] {
			l.rebound = append(l.rebound, prefix)
		}
	}
	return merged
}

func (l *load) write(d *draft) (err error) {
	// batchesShare is about how much of a large load's time passes before its last merge.
	const batchesShare = 0.75
	if l.takenOut, err = d.remove(d.base.about(l.withdrawn), l.withdrawn.Removes); err != nil {
		return err
	}
	done := 0
	for b := l.builder.cut(); b != nil; {
		done += len(b.triples)
		if err := l.add(d, b); err != nil {
			return err
		}
		if len(l.spill.batches) > 0 {
			l.tell(batchesShare * float64(done) / float64(l.taken))
		}
		if b, err = l.spill.pop(); err != nil {
			return err
		}
	}
	d.prefixes = l.prefixesOver(d.prefixes)
	d.merging = func(share float64) { l.tell(batchesShare + (1-batchesShare)*share) }
	return nil
}

func (l *load) add(d *draft, b *batch) error {
	l.leftOut += b.dropWithdrawn(l.withdrawn, d.base)
	if err := b.dropHeld(d.snapshot, d.step); err != nil {
		return err
	}
	for _, ids := range b.triples {
		if !d.changes.note(b.triple(ids)) {
			break
		}
	}
	added, err := d.flip(b)
	l.added, d.triples = l.added+added, d.triples+added
	return err
}

// tell never goes back, as a second merge would have it.
func (l *load) tell(share float64) {
	if l.progress != nil && share > l.told {
		l.told = share
		l.progress(share)
	}
}
