package postgres

import (
	"cmp"
	"context"

	"pets/internal/rdf"
)

// eachTriple passes the triples that fit a pattern, once for each feed that has them.
func (v *view) eachTriple(ctx context.Context, pattern rdf.Triple, each func(rdf.Triple) error) error {
	return v.eachSide(ctx, pattern, func(r *row, s side) error { return v.eachEdge(ctx, r, s, pattern, each) })
}

// eachIn passes the triples of a feed.
func (v *view) eachIn(ctx context.Context, feed int32, each func(rdf.Triple) error) error {
	return v.eachShaped(ctx, "feed = $2", func(r *row) error {
		if r.feed != feed {
			return nil
		}
		return v.eachEdge(ctx, r, forward, rdf.Triple{}, each)
	}, feed)
}

func (v *view) feedUses(ctx context.Context, feed int32, predicate rdf.Term) (uses bool, err error) {
	err = v.eachShaped(ctx, "predicate = $2 AND feed = $3", func(r *row) error {
		if uses = r.feed == feed && len(r.along(forward, predicate)) > 0; uses {
			return errEnough
		}
		return nil
	}, hash(predicate), feed)
	return uses, unlessEnough(err)
}

// eachSide passes sides of rows, among which are all the edges that fit a pattern.
func (v *view) eachSide(ctx context.Context, pattern rdf.Triple, each func(*row, side) error) error {
	eachForward := func(r *row) error { return each(r, forward) }
	switch pattern {
	case rdf.Triple{}:
		return scan(ctx, v, rowColumns, "nodes", "true", decodeRow, eachForward)
	case rdf.Triple{P: pattern.P}:
		return v.eachShaped(ctx, "predicate = $2", eachForward, hash(pattern.P))
	}
	rows, err := v.rowsOf(ctx, cmp.Or(pattern.S, pattern.O), cmp.Or(pattern.O, pattern.S))
	if err != nil {
		return err
	}
	for _, r := range rows[0] {
		s := forward
		// With both ends, it takes the one that lists fewer edges.
		if object := inFeed(rows[1], r.feed); pattern.S == "" || pattern.O != "" && listedAlong(object, backward, pattern.P) < listedAlong(r, forward, pattern.P) {
			r, s = object, backward
		}
		if r == nil {
			continue
		}
		if err := each(r, s); err != nil {
			return err
		}
	}
	return nil
}

func listedAlong(r *row, s side, predicate rdf.Term) (count int) {
	for _, g := range r.along(s, predicate) {
		count += g.listed
	}
	return count
}

func (v *view) eachEdge(ctx context.Context, r *row, s side, pattern rdf.Triple, each func(rdf.Triple) error) error {
	for _, g := range r.along(s, pattern.P) {
		pass := func(some stretch) error {
			for _, other := range some.others {
				if t := s.triple(r.name, g.predicate, other); t.Fits(pattern) {
					if err := each(t); err != nil {
						return err
					}
				}
			}
			return nil
		}
		err := pass(stretch{others: g.others})
		if err == nil && g.listed > 0 {
			err = v.eachStretch(ctx, listOf(r.feed, r.name, s, g.predicate), pass)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// hasEdge reads a list only if the pattern gives both ends.
func (v *view) hasEdge(ctx context.Context, r *row, s side, pattern rdf.Triple) (has bool, err error) {
	if pattern.S == "" || pattern.O == "" {
		return len(r.along(s, pattern.P)) > 0, nil
	}
	err = v.eachEdge(ctx, r, s, pattern, func(rdf.Triple) error {
		has = true
		return errEnough
	})
	return has, unlessEnough(err)
}
