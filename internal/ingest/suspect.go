package ingest

import (
	"errors"

	"pets/internal/rdf"
)

// suspicions warns of what is well formed, but unlikely to be what was meant.
type suspicions struct {
	warn        func(error)
	predicates  map[rdf.Term]bool
	hasPrefixes bool
}

func (s *suspicions) look(triple rdf.Triple) {
	if s.predicates[triple.P] {
		return
	}
	s.predicates[triple.P] = true
	if suspicion := rdf.SuspectPredicate(triple.P); suspicion != nil {
		s.warn(suspicion)
	}
}

// finish knows that a failed export, or a failed command in a pipe, leaves nothing.
func (s *suspicions) finish() {
	if len(s.predicates) == 0 && !s.hasPrefixes {
		s.warn(errors.New("it holds no triples"))
	}
}
