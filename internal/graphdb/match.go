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
		triples, err := s.fetcher.match(ctx, pattern, limit)
		if err != nil || len(triples) == limit || !slices.ContainsFunc(triples, hasTemporaryLabel) {
			return answer{triples: triples}, err // with the limit reached, there may be no end of clusters
		}
		return s.fetcher.withClusters(ctx, pattern, triples, limit)
	})
	if pattern.P == rdf.Private && len(found.triples) > 0 {
		s.StopInference()
	}
	for blank, cluster := range found.clusters {
		s.matched.put(string(blank), cluster)
	}
	return slices.Clone(found.triples), err
}

func (f fetcher) match(ctx context.Context, pattern rdf.Triple, limit int) ([]rdf.Triple, error) {
	wanted, exact := selectionOf(pattern)
	wanted, err := f.findable(ctx, wanted)
	if err != nil {
		return nil, err
	}
	asked := 0
	if exact {
		asked = limit
	}
	// Two rows may be one triple, and fewer than the limit must mean that there are no more.
	for ; ; asked *= 2 {
		triples, err := f.fetchFirst(ctx, wanted, asked)
		if err != nil {
			return nil, err
		}
		ended := asked <= 0 || len(triples) < asked
		lacking := slices.ContainsFunc(triples, func(t rdf.Triple) bool { return hasUnsupportedTerm(t) && t.Fits(pattern) })
		switch found := fitting(triples, pattern, limit); {
		case limit > 0 && len(found) == limit, ended && !lacking:
			return found, nil
		case ended:
			return nil, f.client.fault(faultLasting, "answered with %s", unsupportedReason)
		}
	}
}

// fetchFirst returns all rows of a selection, or at least a limit above 0.
func (f fetcher) fetchFirst(ctx context.Context, wanted selection, limit int) ([]rdf.Triple, error) {
	where := wanted.where()
	if limit > 0 {
		where = fmt.Sprintf("%s LIMIT %d", wanted.distinctRows(), limit)
	}
	triples, failure := f.allTriples(ctx, where)
	if failure == nil {
		return triples, nil
	}
	triples, err := f.fetchAfter(ctx, failure, wanted, limit)
	if slices.ContainsFunc(triples, hasTemporaryLabel) {
		return nil, cannotPage(failure)
	}
	return triples, err
}

// withClusters gives the blank nodes of a match the labels that a walk would.
func (f fetcher) withClusters(ctx context.Context, pattern rdf.Triple, triples []rdf.Triple, limit int) (answer, error) {
	anchors, _ := selectionOf(pattern)
	anchors.tags = &f.tags
	selections := []selection{anchors}
	if len(anchors.nodes) == 0 {
		anchors.backward = true // subjects may be blank too
		selections = append(selections, anchors)
	}
	all := answer{triples: slices.DeleteFunc(triples, hasTemporaryLabel)}
	for _, anchors := range selections {
		found, err := f.explore(ctx, anchors)
		if err != nil {
			return answer{}, err
		}
		all.merge(found)
	}
	all.triples = fitting(all.triples, pattern, limit)
	return all, nil
}

func fitting(triples []rdf.Triple, pattern rdf.Triple, limit int) []rdf.Triple {
	triples = slices.DeleteFunc(distinct(triples), func(t rdf.Triple) bool { return hasUnsupportedTerm(t) || !t.Fits(pattern) })
	if limit > 0 && len(triples) > limit {
		return slices.Clone(triples[:limit])
	}
	return triples
}

func hasTemporaryLabel(t rdf.Triple) bool {
	return startsWith(t.S, temporaryLabel) || startsWith(t.O, temporaryLabel)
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
