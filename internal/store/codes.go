package store

import (
	"iter"
	"slices"
	"sync"

	"pets/internal/rdf"
	"pets/internal/source/index"
)

// layerCodes is a layer's index of codes. It is made in memory when it is first needed.
type layerCodes struct {
	mu    sync.Mutex
	made  bool
	codes index.Codes
}

func (l *layer) findCodes(keys map[string]bool) []rdf.ID {
	l.codes.mu.Lock()
	defer l.codes.mu.Unlock()
	if !l.codes.made {
		l.codes.codes, l.codes.made = index.NewCodes(l.Terms, l.terms.term), true
	}
	return l.codes.codes.Find(keys)
}

// namesUnder lists, in order, no fewer than the names that have one of some keys.
func (s *snapshot) namesUnder(keys map[string]bool) iter.Seq[rdf.Term] {
	return func(yield func(rdf.Term) bool) {
		runs := make([]run[numbered], len(s.layers))
		for i, l := range s.layers {
			ids := l.findCodes(keys)
			runs[i] = func() (next numbered, more bool) {
				if more = len(ids) > 0; more {
					next, ids = numbered{l.terms.term(ids[0]), ids[0]}, ids[1:]
				}
				return next, more
			}
		}
		for group := range merged(runs, numbered.compare) {
			if slices.ContainsFunc([]order{spo, osp, pos}, func(o order) bool { return s.leads(o, group) }) && !yield(group[0].value.term) {
				return
			}
		}
	}
}
