package table

import (
	"pets/internal/ingest/format"
	"pets/internal/rdf"
)

// archive is the data that a load adds to, as far as names and links depend on it.
type archive struct {
	match   func(pattern rdf.Triple, limit int) ([]rdf.Triple, error)
	isUsed  map[rdf.Term]bool // by predicate
	failure error
}

func newArchive(options format.Options) *archive {
	return &archive{match: options.Named, isUsed: map[rdf.Term]bool{}}
}

// triples asks nothing more after a failure, or of a predicate that the data lacks.
func (a *archive) triples(subject, predicate rdf.Term) (found []rdf.Triple) {
	if a.match == nil || a.failure != nil {
		return nil
	}
	if _, isAsked := a.isUsed[predicate]; !isAsked {
		found, a.failure = a.match(rdf.Triple{P: predicate}, 1)
		a.isUsed[predicate] = len(found) > 0
	}
	if a.isUsed[predicate] {
		found, a.failure = a.match(rdf.Triple{S: subject, P: predicate}, 0)
	}
	return found
}

func (a *archive) objects(subject rdf.Term, predicates ...rdf.Term) (objects []rdf.Term) {
	for _, predicate := range predicates {
		for _, triple := range a.triples(subject, predicate) {
			objects = append(objects, triple.O)
		}
	}
	return objects
}

// Stored lists the triples of a subject, or of any, in the data that is being added to.
func (l *Load) Stored(subject, predicate rdf.Term) []rdf.Triple {
	return l.archive.triples(subject, predicate)
}

// StoredFailure is why Stored has stopped finding any.
func (l *Load) StoredFailure() error { return l.archive.failure }

// Lot reports whether a bare name is that of a lot, in the load's tables or the stored data, and whether that has inputs.
func (l *Load) Lot(bare rdf.Term) (isLot, isMade bool) {
	own, isLot := l.lots.first[digestOf(bare)]
	if !isLot && len(l.archive.objects(bare, rdf.Product)) == 0 {
		return false, false
	}
	return true, own.isMade || len(l.archive.objects(bare, rdf.MadeFrom)) > 0
}
