package grants

import (
	"context"
	"hash/maphash"
	"slices"

	"pets/internal/rdf"
	"pets/internal/source"
)

var seed = maphash.MakeSeed()

// footprint is a snapshot that notes what is read of it, so that a write elsewhere
// costs a view nothing. It is for one goroutine.
type footprint struct {
	source.Snapshot
	patterns []rdf.Triple
	out, in  side
}

// side is what was read in one direction.
type side struct {
	nodes      []uint64 // hashed; sorted once the reading is over
	predicates []rdf.Term
	all        bool // predicates
}

func (s *side) covers(node, predicate rdf.Term) bool {
	_, found := slices.BinarySearch(s.nodes, maphash.String(seed, string(node)))
	return found && (s.all || slices.Contains(s.predicates, predicate))
}

func (f *footprint) Match(ctx context.Context, pattern rdf.Triple, limit int) ([]rdf.Triple, error) {
	f.patterns = append(f.patterns, pattern)
	return f.Snapshot.Match(ctx, pattern, limit)
}

func (f *footprint) NewReader() source.Reader { return notingReader{f.Snapshot.NewReader(), f} }

// finish ends the reading, and lets go of the snapshot.
func (f *footprint) finish() {
	f.Snapshot = nil
	for _, s := range []*side{&f.out, &f.in} {
		slices.Sort(s.nodes)
		s.nodes = slices.Clone(slices.Compact(s.nodes))
	}
}

// covers reports whether a triple would have been read, had it been there.
func (f *footprint) covers(t source.Change) bool {
	return f.out.covers(t.S, t.P) || f.in.covers(t.O, t.P) || slices.ContainsFunc(f.patterns, func(p rdf.Triple) bool {
		return (p.S == "" || p.S == t.S) && (p.P == "" || p.P == t.P) && (p.O == "" || p.O == t.O)
	})
}

type notingReader struct {
	source.Reader
	footprint *footprint
}

func (r notingReader) Arcs(ctx context.Context, frontier source.Frontier, buffer []source.Arc) ([]source.Arc, error) {
	read := &r.footprint.out
	if frontier.Backward {
		read = &r.footprint.in
	}
	for _, node := range frontier.Nodes {
		read.nodes = append(read.nodes, maphash.String(seed, string(r.Term(node))))
	}
	read.all = read.all || len(frontier.Predicates) == 0
	for _, id := range frontier.Predicates {
		if predicate := r.Term(id); !slices.Contains(read.predicates, predicate) {
			read.predicates = append(read.predicates, predicate)
		}
	}
	return r.Reader.Arcs(ctx, frontier, buffer)
}
