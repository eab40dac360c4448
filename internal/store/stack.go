package store

import (
	"context"
	"slices"
	"time"

	"pets/internal/rdf"
	"pets/internal/source/index"
)

// stack is the triples that an odd number of some layers have. Stacks may share a layer.
type stack struct {
	layers  []*layer
	triples int
	// removed counts the triples that went since it was last built anew. While it is 0, no triple is in two layers.
	removed int
	// lastChange is the ID of the layer that last changed its triples since the store was opened. A merge leaves it.
	lastChange uint64
}

// edition is the same for two states of a stack only if their triples are.
type edition struct {
	lastChange uint64
	triples    int
}

func (s *stack) edition() edition { return edition{s.lastChange, s.triples} }

// clone returns a stack that holds the layers until its own release.
func (s *stack) clone() stack {
	held, now := *s, time.Now()
	held.layers = slices.Clone(s.layers)
	for _, l := range s.layers {
		l.holders.Add(1)
		l.blocks.expireTrust(now)
	}
	return held
}

func (s *stack) release() {
	for _, l := range s.layers {
		l.release()
	}
	*s = stack{}
}

func (s *stack) push(l *layer) {
	l.holders.Add(1)
	s.layers = append(s.layers, l)
}

func (s *stack) size() (bytes int) {
	for _, l := range s.layers {
		bytes += l.fileSize()
	}
	return bytes
}

func (s *stack) hasLayers(layers []*layer) bool {
	return !slices.ContainsFunc(layers, func(l *layer) bool { return !slices.Contains(s.layers, l) })
}

func (s *stack) isLike(other *stack) bool {
	return len(s.layers) == len(other.layers) && s.hasLayers(other.layers)
}

// Match implements source.Matcher, for a write that guards the call.
func (s *stack) Match(ctx context.Context, pattern rdf.Triple, limit int) ([]rdf.Triple, error) {
	return index.Take(ctx, s.matching(pattern), limit)
}
