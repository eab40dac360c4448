package grants

import (
	"context"
	"slices"

	"pets/internal/rdf"
	"pets/internal/source"
)

// filtered is a view as a source.Snapshot: the edges of the data that are the view's, and some rows.
// Whatever it lists comes in the order of the spellings, since the data's own order would tell of what lies outside.
type filtered struct {
	view *View
	data source.Snapshot
	rows []rows
}

func (f *filtered) Revision() source.Revision { return f.data.Revision() }
func (f *filtered) Clone() source.Snapshot    { return &filtered{f.view, f.data.Clone(), f.rows} }
func (f *filtered) Release()                  { f.data.Release() }

func (f *filtered) Prefixes(context.Context) (rdf.Prefixes, error) { return rdf.Prefixes{}, nil }

func (f *filtered) Match(ctx context.Context, pattern rdf.Triple, limit int) ([]rdf.Triple, error) {
	found, err := f.edges(ctx, pattern, limit)
	if err != nil {
		return nil, err
	}
	for _, own := range f.rows {
		taken := 0
		for _, row := range own.near(pattern) {
			if row.Fits(pattern) {
				if found, taken = append(found, row), taken+1; taken == limit {
					break
				}
			}
		}
	}
	slices.SortFunc(found, rdf.Triple.Compare)
	if found = slices.Compact(found); limit > 0 {
		found = found[:min(len(found), limit)]
	}
	return found, nil
}

func (f *filtered) edges(ctx context.Context, pattern rdf.Triple, limit int) (found []rdf.Triple, err error) {
	v := f.view
	if pattern.S != "" && !v.holds(pattern.S) || pattern.O != "" && !v.holds(pattern.O) {
		return nil, nil
	}
	hasRoom := func() bool { return limit <= 0 || len(found) < limit }
	take := func(t rdf.Triple) bool {
		if v.hasEdge(t) {
			found = append(found, t)
		}
		return hasRoom()
	}
	if pattern.S != "" {
		err = source.Scan(ctx, f.data, pattern, take)
		return found, err
	}
	for _, predicate := range v.rule.predicates {
		first, used := v.firstEdges[predicate]
		switch {
		case !used || pattern.P != "" && pattern.P != predicate || !hasRoom() || err != nil:
		case pattern.O == "" && limit == len(found)+1:
			found = append(found, first)
		default:
			err = source.Scan(ctx, f.data, rdf.Triple{P: predicate, O: pattern.O}, take)
		}
	}
	return found, err
}

// Names looks at all of the data's, since where a search gave up would tell of those outside.
func (f *filtered) Names(ctx context.Context, search source.Search) ([]rdf.Term, error) {
	var found []rdf.Term
	trim := func() {
		slices.Sort(found)
		if found = slices.Compact(found); search.Limit > 0 {
			found = found[:min(len(found), search.Limit)]
		}
	}
	take := func(name rdf.Term) {
		if found = append(found, name); search.Limit > 0 && len(found) > 2*search.Limit {
			trim()
		}
	}
	all := search
	all.Limit, all.Thorough = 0, true
	all.Fits = func(name rdf.Term) bool {
		if _, used := f.view.firstEdges[name]; (used || f.view.holds(name)) && (search.Fits == nil || search.Fits(name)) {
			take(name)
		}
		return false
	}
	if _, err := f.data.Names(ctx, all); err != nil {
		return nil, err
	}
	for _, own := range f.rows {
		for _, row := range own.bySubject {
			for _, term := range []rdf.Term{row.S, row.P, row.O} {
				if search.Finds(term) {
					take(term)
				}
			}
		}
	}
	trim()
	return found, nil
}

func (f *filtered) EachName(ctx context.Context, each func(rdf.Term) error) error {
	triples, err := f.Match(ctx, rdf.Triple{}, 0)
	for _, t := range triples {
		for _, term := range []rdf.Term{t.S, t.O} {
			if term.IsIRI() && err == nil {
				err = each(term)
			}
		}
	}
	return err
}
