package render

import (
	"pets/internal/base/budget"
	"pets/internal/rdf"
	"pets/internal/walk/refs"
	"pets/internal/walk/result"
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

// numbered remembers the same by the numbers of a walk's parts, which spares a hash of each term.
type numbered struct {
	known refs.Array[spelling]
	meter *budget.Meter
}

// spelling is a term, and its text once that has been needed.
type spelling struct {
	term rdf.Term
	text string
}

func (n *numbered) learn(part *result.Part) {
	if part.First {
		clear(n.known)
	}
	if before := n.known.Bytes(); len(part.Terms) > 0 {
		n.known.Cover(part.Limit)
		n.meter.Keep(n.known.Bytes() - before)
	}
	for _, term := range part.Terms {
		n.known[term.Number].term = term.Term
	}
}

// hasText reports whether a term has been spelt under its number.
func (n *numbered) hasText(term result.Numbered) bool {
	return int(term.Number) < len(n.known) && n.known[term.Number].text != "" && n.known[term.Number].term == term.Term
}

// spellings has a memo for nodes, and one for predicates. Their texts steer no terminal.
type spellings struct{ nodes, predicates *memo[rdf.Term] }

// ofEdge spells the subject first.
func (s *spellings) ofEdge(edge *result.Edge) (subject, predicate, object string) {
	return s.nodes.of(edge.S), s.predicates.of(edge.P), s.nodes.of(edge.O)
}

// bytesPerSpelling is an entry of a memo without its text, and the node's place among the matches.
const bytesPerSpelling = 160

func newSpellings(meter *budget.Meter, node, predicate func(rdf.Term) string) spellings {
	nodes := newMemo(func(term rdf.Term) string {
		meter.Keep(bytesPerSpelling + len(term))
		return escapeControls(node(term))
	})
	predicates := newMemo(func(term rdf.Term) string { return escapeControls(predicate(term)) })
	return spellings{nodes: &nodes, predicates: &predicates}
}

func escapeControls(text string) string {
	if rdf.IsPlainText(text) {
		return text
	}
	return string(rdf.EscapeControls([]byte(text)))
}
