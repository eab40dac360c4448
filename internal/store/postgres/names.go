package postgres

import (
	"context"
	"maps"
	"slices"

	"pets/internal/rdf"
	"pets/internal/source"
)

// mostNamesSearched bounds the time that a hint may take.
const mostNamesSearched = 200_000

func (s *snapshot) EachName(ctx context.Context, each func(rdf.Term) error) error {
	wide := s.view
	wide.page *= 8
	return scan(ctx, &wide, "id, name", "nodes", "true", func(values [][]byte) (rdf.Term, error) { return rdf.Term(values[1]), nil }, func(name rdf.Term) error {
		if !name.IsIRI() {
			return nil
		}
		return each(name)
	})
}

func (s *snapshot) Names(ctx context.Context, search source.Search) ([]rdf.Term, error) {
	found, searched := map[rdf.Term]bool{}, 0
	consider := func(name rdf.Term) error {
		if !found[name] && search.Finds(name) {
			found[name] = true
		}
		if searched++; len(found) == search.Limit && search.Limit > 0 || searched > mostNamesSearched && !search.Thorough {
			return errEnough
		}
		return nil
	}
	err := s.eachPredicate(ctx, search, consider)
	if err == nil && search.Keys == nil {
		err = s.EachName(ctx, consider)
	} else if err == nil {
		err = s.eachUnder(ctx, search.Keys, consider)
	}
	return slices.Sorted(maps.Keys(found)), unlessEnough(err)
}

// eachPredicate passes those in use that have the fragment and a key of a search.
func (s *snapshot) eachPredicate(ctx context.Context, search source.Search, each func(rdf.Term) error) error {
	var candidates []rdf.Term
	err := s.view.query(ctx, "SELECT name FROM predicates WHERE $1::bigint > 0", func(values [][]byte) error {
		name, hasKey := rdf.Term(values[0]), search.Keys == nil
		source.EachKey(name, func(key string) { hasKey = hasKey || search.Keys[key] })
		if hasKey && (source.Search{Fragment: search.Fragment}).Finds(name) {
			candidates = append(candidates, name)
		}
		return nil
	})
	for i := 0; err == nil && i < len(candidates); i++ {
		var isUsed bool
		if isUsed, err = source.Has(ctx, s, rdf.Triple{P: candidates[i]}); isUsed {
			err = each(candidates[i])
		}
	}
	return err
}

// eachUnder passes no fewer than the nodes that have one of some keys.
func (s *snapshot) eachUnder(ctx context.Context, keys map[string]bool, each func(rdf.Term) error) error {
	var hashes, nodes []int64
	for key := range keys {
		hashes = append(hashes, hash(key))
	}
	err := s.view.query(ctx, "SELECT node FROM codes WHERE key = ANY($2) AND removed > $1", func(values [][]byte) error {
		nodes = append(nodes, number64(values[0]))
		return nil
	}, hashes)
	if err != nil {
		return err
	}
	slices.Sort(nodes)
	for some := range slices.Chunk(slices.Compact(nodes), source.FrontierSize) {
		var names []rdf.Term
		err := s.view.query(ctx, "SELECT name FROM nodes WHERE node = ANY($2) AND "+inRevision, func(values [][]byte) error {
			names = append(names, rdf.Term(values[0]))
			return nil
		}, some)
		for i := 0; err == nil && i < len(names); i++ {
			err = each(names[i])
		}
		if err != nil {
			return err
		}
	}
	return nil
}
