package listing

import (
	"context"

	"pets/internal/policy/privacy"
	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/walk/names"
)

// sorter takes names, and sorts their digests by what the data says of them.
type sorter struct {
	data   source.Snapshot
	marked bool

	present, absent    []names.Digest
	hidden, vocabulary []names.Digest // of the present
	unclassified       []rdf.Term
}

// add takes a name that the data has.
func (s *sorter) add(ctx context.Context, name rdf.Term) error {
	digest := names.Of(name)
	s.present = append(s.present, digest)
	if names.IsVocabulary(name) {
		s.vocabulary = append(s.vocabulary, digest)
	}
	if s.marked {
		if s.unclassified = append(s.unclassified, name); len(s.unclassified) == source.FrontierSize {
			return s.classify(ctx)
		}
	}
	return nil
}

// recheck takes names that the data may have gained or lost.
func (s *sorter) recheck(ctx context.Context, touched []rdf.Term) error {
	for _, name := range source.Prefetched(ctx, s.data, touched) {
		has, err := source.Has(ctx, s.data, rdf.Triple{S: name}, rdf.Triple{O: name})
		if has {
			err = s.add(ctx, name)
		} else {
			s.absent = append(s.absent, names.Of(name))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// classify finds the private names among those that were added since it was last called.
func (s *sorter) classify(ctx context.Context) error {
	hidden, err := privacy.HiddenAmong(ctx, s.data, s.unclassified)
	for i := range hidden {
		if hidden[i] {
			s.hidden = append(s.hidden, names.Of(s.unclassified[i]))
		}
	}
	s.unclassified = s.unclassified[:0]
	return err
}
