package graphdb

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"pets/internal/rdf"
)

// Match implements source.Catalog.
func (s *Source) Match(ctx context.Context, pattern rdf.Triple, limit int) ([]rdf.Triple, error) {
	subject, object := formOf(pattern.S, false), formOf(pattern.O, true)
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case pattern.S != "" && subject == formAbsent, pattern.O != "" && object == formAbsent, pattern.P != "" && !pattern.P.IsIRI():
		return nil, nil
	case subject == formUnreadable, object == formUnreadable:
		return nil, errors.New("a blank node or quoted triple of this SPARQL endpoint cannot be asked for by its label")
	}
	found, err := s.answers.Load().get(ctx, fmt.Sprintf("match %d %s", limit, pattern), func() (answer, error) {
		triples, err := s.match(ctx, pattern, limit)
		if err != nil || len(triples) == limit || !slices.ContainsFunc(triples, hasPassingLabel) {
			return answer{triples: triples}, err // with the limit reached, there may be no end of islands
		}
		return s.withIslands(ctx, pattern, triples, limit)
	})
	if pattern.P == rdf.Private && len(found.triples) > 0 {
		s.StopInference()
	}
	for blank, island := range found.islands {
		s.matched.put(string(blank), island)
	}
	return slices.Clone(found.triples), err
}

func (s *Source) match(ctx context.Context, pattern rdf.Triple, limit int) ([]rdf.Triple, error) {
	wanted, exact := selectionOf(pattern)
	wanted, err := s.findable(ctx, wanted)
	if err != nil {
		return nil, err
	}
	asked := 0
	if exact {
		asked = limit
	}
	// Two rows may be one triple, and fewer than the limit must mean that there are no more.
	for ; ; asked *= 2 {
		triples, err := s.fetchFirst(ctx, wanted, asked)
		if err != nil {
			return nil, err
		}
		ended := asked <= 0 || len(triples) < asked
		lacking := slices.ContainsFunc(triples, func(t rdf.Triple) bool { return hasAlienTerm(t) && t.Fits(pattern) })
		switch found := fitting(triples, pattern, limit); {
		case limit > 0 && len(found) == limit, ended && !lacking:
			return found, nil
		case ended:
			return nil, s.client.fault(faultLasting, "answered with %s", alienReason)
		}
	}
}

// fetchFirst returns all rows of a selection, or at least a limit above 0.
func (s *Source) fetchFirst(ctx context.Context, wanted selection, limit int) ([]rdf.Triple, error) {
	where := wanted.where()
	if limit > 0 {
		where = fmt.Sprintf("%s LIMIT %d", wanted.distinctRows(), limit)
	}
	triples, failure := s.allTriples(ctx, where)
	if failure == nil {
		return triples, nil
	}
	triples, err := s.fetchAfter(ctx, failure, wanted, limit)
	if slices.ContainsFunc(triples, hasPassingLabel) {
		return nil, cannotPage(failure)
	}
	return triples, err
}

// withIslands gives the blank nodes of a match the labels that a walk would.
func (s *Source) withIslands(ctx context.Context, pattern rdf.Triple, triples []rdf.Triple, limit int) (answer, error) {
	shore, _ := selectionOf(pattern)
	shore.tags = &s.tags
	shores := []selection{shore}
	if len(shore.nodes) == 0 {
		shore.backward = true // subjects may be blank too
		shores = append(shores, shore)
	}
	all := answer{triples: slices.DeleteFunc(triples, hasPassingLabel)}
	for _, shore := range shores {
		found, err := s.explore(ctx, shore)
		if err != nil {
			return answer{}, err
		}
		all.merge(found)
	}
	all.triples = fitting(all.triples, pattern, limit)
	return all, nil
}

func fitting(triples []rdf.Triple, pattern rdf.Triple, limit int) []rdf.Triple {
	triples = slices.DeleteFunc(distinct(triples), func(t rdf.Triple) bool { return hasAlienTerm(t) || !t.Fits(pattern) })
	if limit > 0 && len(triples) > limit {
		return slices.Clone(triples[:limit])
	}
	return triples
}

func hasPassingLabel(t rdf.Triple) bool {
	return startsWith(t.S, passingLabel) || startsWith(t.O, passingLabel)
}

// selectionOf reports whether the selection holds nothing but what fits.
func selectionOf(pattern rdf.Triple) (wanted selection, exact bool) {
	if pattern.P != "" {
		wanted.predicates = []rdf.Term{pattern.P}
	}
	switch {
	case pattern.S != "":
		wanted.nodes = []rdf.Term{pattern.S}
		if isPlainIRI(pattern.O) {
			wanted.other = pattern.O
		}
		return wanted, wanted.other == pattern.O
	case pattern.O != "":
		wanted.nodes, wanted.backward = []rdf.Term{pattern.O}, true
		return wanted, wanted.isOf(formPlain) || wanted.isOf(formOddIRI)
	default:
		return wanted, true
	}
}
