package roles

import (
	"context"
	"maps"
	"slices"
	"sync"

	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/source/memory"
)

// The rest of source.Snapshot, for a scope. It holds nothing of its own.

func (v *shown) Revision() source.Revision                      { return v.data.Revision() }
func (v *shown) NewReader() source.Reader                       { return v }
func (v *shown) Clone() source.Snapshot                         { return v }
func (v *shown) Release()                                       {}
func (v *shown) Prefixes(context.Context) (rdf.Prefixes, error) { return rdf.Prefixes{}, nil }

func (v *shown) Match(ctx context.Context, pattern rdf.Triple, limit int) (found []rdf.Triple, err error) {
	frontier := source.Frontier{Nodes: []rdf.ID{v.ID(pattern.S + pattern.O)}, Backward: pattern.S == ""}
	switch {
	case pattern.P != "" && kindOf[pattern.P] == 0:
	case pattern.S != "":
		frontier.Nodes[0] = v.ID(pattern.S)
		fallthrough
	case pattern.O != "":
		found, err = v.triplesAt(ctx, frontier)
	default:
		found, err = v.triples(ctx)
	}
	if found = slices.DeleteFunc(found, func(t rdf.Triple) bool { return !t.Fits(pattern) }); limit > 0 {
		found = found[:min(len(found), limit)]
	}
	return found, err
}

func (v *shown) triplesAt(ctx context.Context, frontier source.Frontier) ([]rdf.Triple, error) {
	arcs, err := v.Arcs(ctx, frontier, nil)
	triples := make([]rdf.Triple, len(arcs))
	for i, arc := range arcs {
		t := rdf.Triple{S: v.term(frontier.Nodes[arc.At]), P: v.term(arc.Predicate), O: v.term(arc.Other)}
		if frontier.Backward {
			t.S, t.O = t.O, t.S
		}
		triples[i] = t
	}
	return triples, err
}

const bytesPerTriple = 320

// triples returns all, in order.
func (v *shown) triples(ctx context.Context) (all []rdf.Triple, err error) {
	isRead := map[rdf.ID]bool{}
	for unread := slices.Collect(maps.Keys(v.members)); len(unread) > 0; {
		for nodes := range slices.Chunk(unread, source.FrontierSize) {
			triples, err := v.triplesAt(ctx, source.Frontier{Nodes: nodes})
			if v.meter.Keep(len(triples) * bytesPerTriple); err != nil {
				return nil, err
			}
			for _, node := range nodes {
				isRead[node] = true
			}
			all = append(all, triples...)
		}
		unread = slices.DeleteFunc(slices.Collect(maps.Keys(v.reached)), func(node rdf.ID) bool { return isRead[node] || v.term(node).IsLiteral() })
	}
	slices.SortFunc(all, rdf.Triple.Compare)
	return all, v.err
}

func (v *shown) copied(ctx context.Context) (source.Snapshot, error) {
	triples, err := v.triples(ctx)
	return memory.New(triples, nil), err
}

func (v *shown) Names(ctx context.Context, search source.Search) ([]rdf.Term, error) {
	return (&listing{make: v.copied}).Names(ctx, search)
}

func (v *shown) EachName(ctx context.Context, each func(rdf.Term) error) error {
	return (&listing{make: v.copied}).EachName(ctx, each)
}

// listing is a copy of all that a role shows, for a caller that lists or searches. It is made when it is first read.
type listing struct {
	source.Unheld
	revision source.Revision
	make     func(context.Context) (source.Snapshot, error)

	once sync.Once
	made source.Snapshot
	err  error
}

func (l *listing) copy(ctx context.Context) (source.Snapshot, error) {
	l.once.Do(func() { l.made, l.err = l.make(ctx) })
	return l.made, l.err
}

func (l *listing) Revision() source.Revision                      { return l.revision }
func (l *listing) Clone() source.Snapshot                         { return l }
func (l *listing) Prefixes(context.Context) (rdf.Prefixes, error) { return rdf.Prefixes{}, nil }
func (l *listing) NewReader() source.Reader                       { return &listingReader{of: l} }

func (l *listing) Match(ctx context.Context, pattern rdf.Triple, limit int) ([]rdf.Triple, error) {
	made, err := l.copy(ctx)
	if err != nil {
		return nil, err
	}
	return made.Match(ctx, pattern, limit)
}

func (l *listing) Names(ctx context.Context, search source.Search) ([]rdf.Term, error) {
	made, err := l.copy(ctx)
	if err != nil {
		return nil, err
	}
	return made.Names(ctx, search)
}

func (l *listing) EachName(ctx context.Context, each func(rdf.Term) error) error {
	made, err := l.copy(ctx)
	if err != nil {
		return err
	}
	return made.EachName(ctx, each)
}

// listingReader has numbers of its own, since it may be asked for some before there is a copy.
type listingReader struct {
	rdf.Dictionary
	of *listing
}

func (r *listingReader) Arcs(ctx context.Context, frontier source.Frontier, buffer []source.Arc) ([]source.Arc, error) {
	for at, node := range frontier.Nodes {
		pattern := rdf.Triple{S: r.Term(node)}
		if frontier.Backward {
			pattern = rdf.Triple{O: pattern.S}
		}
		triples, err := r.of.Match(ctx, pattern, 0)
		if err != nil {
			return buffer, err
		}
		for _, t := range triples {
			if frontier.Backward {
				t.O = t.S
			}
			if predicate := r.ID(t.P); len(frontier.Predicates) == 0 || slices.Contains(frontier.Predicates, predicate) {
				buffer = append(buffer, source.Arc{At: int32(at), Predicate: predicate, Other: r.ID(t.O)})
			}
		}
	}
	return buffer, nil
}
