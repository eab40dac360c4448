package store

import (
	"context"

	"pets/internal/rdf"
	"pets/internal/result"
	"pets/internal/source"
)

// diskReader numbers the terms that its query meets. It keeps their spelling,
// so an ID outlives the removal of its term.
type diskReader struct {
	disk    *Disk
	ids     map[digest]rdf.ID
	digests []digest
	terms   []rdf.Term
}

func (r *diskReader) ID(term rdf.Term) rdf.ID {
	d := digestOf(term)
	if id, known := r.ids[d]; known {
		return id
	}
	return r.number(d, term)
}

func (r *diskReader) Term(id rdf.ID) rdf.Term { return r.terms[id] }

func (r *diskReader) number(d digest, term rdf.Term) rdf.ID {
	id := rdf.ID(len(r.terms))
	r.ids[d] = id
	r.digests, r.terms = append(r.digests, d), append(r.terms, term)
	return id
}

// storedID numbers a term of a row. It gives 0 where the snapshot is damaged.
func (r *diskReader) storedID(s *snapshot, d digest) rdf.ID {
	id, known := r.ids[d]
	if !known {
		if term := s.term(d); term != "" {
			id = r.number(d, term)
		}
	}
	return id
}

func (r *diskReader) Arcs(ctx context.Context, frontier source.Frontier, buffer []source.Arc) ([]source.Arc, error) {
	result.CountStoreRequest(ctx)
	err := r.disk.view(func(s *snapshot) error {
		for at, node := range frontier.Nodes {
			if at%cancelInterval == 0 && ctx.Err() != nil {
				return ctx.Err()
			}
			for _, found := range r.ranges(node, frontier) {
				for key := range s.entries(table(found.order), found.leading...) {
					places := restore(found.order, rowOf(key))
					other := places[object]
					if frontier.Backward {
						other = places[subject]
					}
					buffer = append(buffer, source.Arc{At: int32(at), Predicate: r.storedID(s, places[predicate]), Other: r.storedID(s, other)})
				}
			}
		}
		return nil
	})
	return buffer, r.disk.explain(err)
}

// keyRange is the rows of an order that start with some digests.
type keyRange struct {
	order   order
	leading []digest
}

// ranges returns where the wanted edges of a node lie.
func (r *diskReader) ranges(node rdf.ID, frontier source.Frontier) []keyRange {
	var pattern [3]digest
	if frontier.Backward {
		pattern[object] = r.digests[node]
	} else {
		pattern[subject] = r.digests[node]
	}
	if len(frontier.Predicates) == 0 {
		o, leading := plan(pattern)
		return []keyRange{{o, leading}}
	}
	ranges := make([]keyRange, len(frontier.Predicates))
	for i, wanted := range frontier.Predicates {
		pattern[predicate] = r.digests[wanted]
		ranges[i].order, ranges[i].leading = plan(pattern)
	}
	return ranges
}
