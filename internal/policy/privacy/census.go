package privacy

import (
	"context"
	"errors"
	"maps"
	"slices"

	"pets/internal/rdf"
	"pets/internal/source"
)

// census is which namespaces the public and the private terms of some data use.
type census struct {
	prefixes, shown rdf.Prefixes
	public, private *Namespaces
	marked          bool
}

func (c *census) isPrivate(namespace string) bool {
	return c.private.users[namespace] != "" && c.public.users[namespace] == ""
}

// take reads only what has changed, as long as the terms that the old census rests on are as they were.
func (c *census) take(ctx context.Context, data source.Snapshot, old *census, changes []source.Change, listed bool) error {
	if old.marked && listed {
		c.public, c.private = old.public.Clone(), old.private.Clone()
		if holds, err := c.update(ctx, data, changes); holds || err != nil {
			return err
		}
	}
	c.public, c.private = NewNamespaces(c.prefixes), NewNamespaces(c.prefixes)
	err := eachChunk(ctx, data, func(names []rdf.Term) error { return c.sort(ctx, data, names) })
	if err != nil || !slices.ContainsFunc(slices.Collect(maps.Values(c.prefixes)), c.isPrivate) {
		return err
	}
	// A namespace of private names may be that of public predicates too.
	return eachChunk(ctx, data, func(names []rdf.Term) error {
		predicates, err := predicatesAt(ctx, data, names)
		if err != nil {
			return err
		}
		return c.sort(ctx, data, predicates)
	})
}

func (c *census) update(ctx context.Context, data source.Snapshot, changed []source.Change) (holds bool, err error) {
	var touched, present []rdf.Term
	for _, triple := range changed {
		if Inherits(triple.P) {
			if hasHeirs, err := HasHeirs(ctx, data, triple.S); hasHeirs || err != nil {
				return false, err
			}
		}
		touched = append(touched, triple.S, triple.P, triple.O)
	}
	slices.Sort(touched)
	touched = slices.Compact(touched)
	public, private := slices.Collect(maps.Values(c.public.users)), slices.Collect(maps.Values(c.private.users))
	for _, term := range touched {
		isPublic, isPrivate := slices.Contains(public, term), slices.Contains(private, term)
		if term.IsLiteral() || !isPublic && !isPrivate && !c.public.isNews(term) {
			continue
		}
		has, err := source.Has(ctx, data, rdf.Triple{S: term}, rdf.Triple{P: term}, rdf.Triple{O: term})
		if err != nil || !has && (isPublic || isPrivate) {
			return false, err
		}
		if hidden, err := HiddenAmong(ctx, data, []rdf.Term{term}); err != nil || isPublic && hidden[0] || isPrivate && !hidden[0] {
			return false, err
		} else if has {
			present = append(present, term)
		}
	}
	return true, c.sort(ctx, data, present)
}

func (c *census) sort(ctx context.Context, data source.Snapshot, terms []rdf.Term) error {
	terms = slices.DeleteFunc(terms, func(term rdf.Term) bool { return !c.public.isNews(term) })
	hidden, err := HiddenAmong(ctx, data, terms)
	for i := range hidden {
		if hidden[i] {
			c.private.Note(terms[i])
		} else {
			c.public.Note(terms[i])
		}
	}
	return err
}

func eachChunk(ctx context.Context, data source.Snapshot, each func([]rdf.Term) error) error {
	var chunk []rdf.Term
	err := data.EachName(ctx, func(name rdf.Term) (err error) {
		if chunk = append(chunk, name); len(chunk) == source.FrontierSize {
			err, chunk = each(chunk), chunk[:0]
		}
		return err
	})
	if err != nil {
		return err
	}
	return each(chunk)
}

// predicatesAt returns the predicates of the edges out of some names.
func predicatesAt(ctx context.Context, data source.Snapshot, names []rdf.Term) (predicates []rdf.Term, err error) {
	reader, frontier := data.NewReader(), source.Frontier{}
	for _, name := range names {
		frontier.Nodes = append(frontier.Nodes, reader.ID(name))
	}
	arcs, err := reader.Arcs(ctx, frontier, nil)
	if err != nil && !errors.As(err, new(*source.UnreadableError)) {
		return nil, err
	}
	met := map[rdf.ID]bool{}
	for _, arc := range arcs {
		if !met[arc.Predicate] {
			met[arc.Predicate], predicates = true, append(predicates, reader.Term(arc.Predicate))
		}
	}
	return predicates, nil
}
