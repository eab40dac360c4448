package render

import (
	"pets/internal/budget"
	"pets/internal/rdf"
)

// memo remembers what a function returned. A walk repeats a node and a
// predicate from one edge to the next, so the last answer is kept at hand. A
// copy shares all else. The empty key gives the empty text.
type memo[K ~string] struct {
	known    map[K]string
	compute  func(K) string
	lastKey  K
	lastText string
}

func newMemo[K ~string](compute func(K) string) memo[K] {
	return memo[K]{known: map[K]string{}, compute: compute}
}

func (m *memo[K]) of(key K) string {
	if key != m.lastKey {
		text, known := m.known[key]
		if !known {
			text = m.compute(key)
			m.known[key] = text
		}
		m.lastKey, m.lastText = key, text
	}
	return m.lastText
}

// spellings has a memo for each place in an edge.
type spellings struct {
	s, p, o memo[rdf.Term]
}

// bytesPerSpelling is an entry of a memo without its text, and the node's place among the matches.
const bytesPerSpelling = 128

func newSpellings(meter *budget.Meter, node, predicate func(rdf.Term) string) spellings {
	nodes := newMemo(func(term rdf.Term) string {
		meter.Keep(bytesPerSpelling + len(term))
		return node(term)
	})
	return spellings{s: nodes, p: newMemo(predicate), o: nodes}
}
