package render

import (
	"pets/internal/budget"
	"pets/internal/rdf"
	"pets/internal/refs"
	"pets/internal/result"
)

// memo remembers what a function returned. A walk repeats a node and a
// predicate from one edge to the next, so the last answer is kept at hand.
// The empty key gives the empty text.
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

// numbered remembers the same by the numbers that a walk gives its nodes, which spares a hash of each.
type numbered struct {
	known   refs.Table[spelling]
	compute func(rdf.Term) string
}

type spelling struct {
	term rdf.Term
	text string
}

const bytesPerNumbered = 32

func (n *numbered) of(number uint32, term rdf.Term) string {
	known := n.known.At(refs.Ref(number))
	if known.term != term {
		*known = spelling{term, n.compute(term)}
	}
	return known.text
}

// spellings has a memo for nodes, and one for predicates. Their texts steer no terminal.
type spellings struct {
	nodes, predicates *memo[rdf.Term]
	ends              numbered
}

// ofEdge spells the subject first.
func (s *spellings) ofEdge(edge *result.Edge) (subject, predicate, object string) {
	return s.ends.of(edge.Numbers[0], edge.S), s.predicates.of(edge.P), s.ends.of(edge.Numbers[1], edge.O)
}

// bytesPerSpelling is an entry of a memo without its text, and the node's place among the matches.
const bytesPerSpelling = 160

func newSpellings(meter *budget.Meter, node, predicate func(rdf.Term) string) spellings {
	nodes := newMemo(func(term rdf.Term) string {
		meter.Keep(bytesPerSpelling + len(term))
		return harmless(node(term))
	})
	predicates := newMemo(func(term rdf.Term) string { return harmless(predicate(term)) })
	return spellings{nodes: &nodes, predicates: &predicates, ends: numbered{compute: nodes.of}}
}

func harmless(text string) string {
	if rdf.IsPlainText(text) {
		return text
	}
	return string(rdf.EscapeControls([]byte(text)))
}
