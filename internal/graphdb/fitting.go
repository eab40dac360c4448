package graphdb

import (
	"context"
	"errors"
	"slices"
	"strings"

	"pets/internal/rdf"
	"pets/internal/source"
)

var errEnoughNames = errors.New("enough names")

// namesThatFit reads all the names only where the fragment does not narrow them down.
func (s *Source) namesThatFit(ctx context.Context, search source.Search) ([]rdf.Term, error) {
	fits, fragment := search.Fits, strings.ToLower(search.Fragment)
	if search.Fits = nil; fragment != "" {
		names, err := s.Names(ctx, search)
		if err == nil && len(names) < search.Limit {
			return slices.DeleteFunc(names, func(name rdf.Term) bool { return !fits(name) }), nil
		}
	}
	var names []rdf.Term
	seen := map[rdf.Term]bool{}
	err := s.EachName(ctx, func(name rdf.Term) error {
		if !seen[name] && strings.Contains(strings.ToLower(name.Value()), fragment) && fits(name) {
			seen[name], names = true, append(names, name)
		}
		if len(names) >= search.Limit {
			return errEnoughNames
		}
		return nil
	})
	if errors.Is(err, errEnoughNames) {
		err = nil
	}
	return names, err
}
