package check

import (
	"context"
	"fmt"
	"slices"

	"pets/internal/policy/privacy"
	"pets/internal/rdf"
	"pets/internal/source"
)

const (
	subPropertyOf rdf.Term = "<" + rdf.NamespaceRDFS + "subPropertyOf>"
	// edgesLookedAt is for each private predicate.
	edgesLookedAt = 100_000
	// marksLookedAt is for a database, where each costs requests.
	marksLookedAt = 500
)

// publicLeads warns of each private predicate that leads to a name which other
// triples make public: a walk along it shows that name at the end of a hidden path.
func (c *checker) publicLeads(ctx context.Context) (warnings []string, err error) {
	data := c.data
	marked, err := markedAndBelow(ctx, data)
	if err != nil {
		return nil, err
	}
	if len(marked) > marksLookedAt && data.Revision() == source.Unversioned {
		warnings = append(warnings, fmt.Sprintf("only %d of %d private marks were checked for a predicate that leads to a public name", marksLookedAt, len(marked)))
		marked = marked[:marksLookedAt]
	}
	for _, predicate := range marked {
		edges, err := data.Match(ctx, rdf.Triple{P: predicate}, edgesLookedAt)
		if err != nil {
			return nil, err
		}
		public, err := publicObjects(ctx, data, predicate, edges)
		if err != nil {
			return nil, err
		}
		if len(public) == 0 {
			continue
		}
		names := c.names.Shorten(public[0])
		if len(public) > 1 {
			names += fmt.Sprintf(" and %d more", len(public)-1)
		}
		warnings = append(warnings, fmt.Sprintf("the private predicate %s leads to the public name %s: a walk along it shows where it leads, unless that has a mark too",
			c.names.Shorten(predicate), names))
	}
	return warnings, nil
}

// markedAndBelow lists the names that have a mark, and all subproperties, which may inherit one.
func markedAndBelow(ctx context.Context, data source.Catalog) (names []rdf.Term, err error) {
	for _, predicate := range []rdf.Term{rdf.Private, subPropertyOf} {
		triples, err := data.Match(ctx, rdf.Triple{P: predicate}, 0)
		if err != nil || len(triples) == 0 {
			return names, err
		}
		for _, triple := range triples {
			names = append(names, triple.S)
		}
		slices.Sort(names)
		names = slices.DeleteFunc(slices.Compact(names), rdf.Term.IsBlank)
	}
	return names, nil
}

// publicObjects returns none if the predicate itself is public.
func publicObjects(ctx context.Context, data source.Snapshot, predicate rdf.Term, edges []rdf.Triple) (public []rdf.Term, err error) {
	var objects []rdf.Term
	for _, edge := range edges {
		if edge.O.IsIRI() {
			objects = append(objects, edge.O)
		}
	}
	if len(objects) == 0 {
		return nil, nil
	}
	slices.Sort(objects)
	objects = slices.Compact(objects)
	hidden, err := privacy.HiddenAmong(ctx, data, append(objects, predicate))
	if err != nil || !hidden[len(objects)] {
		return nil, err
	}
	for i, object := range objects {
		if !hidden[i] {
			public = append(public, object)
		}
	}
	return public, nil
}
