package match_test

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"pets/internal/rdf"
)

// This file is the path algebra done by brute force: each operator builds the
// whole set of its paths, up to a length.

// path has one byte for each node and edge, in turn: "ApBQC" goes from A along p
// to B, and from B backward along q to C. A loop is always spelt forward.
type path string

func (p path) length() int   { return len(p) / 2 }
func (p path) first() string { return string(p[:1]) }
func (p path) last() string  { return string(p[len(p)-1:]) }

func (p path) nodes() (nodes []string) {
	for i := 0; i < len(p); i += 2 {
		nodes = append(nodes, string(p[i:i+1]))
	}
	return nodes
}

func (p path) edges() (edges []path) {
	for i := 0; i+2 < len(p); i += 2 {
		edge := p[i : i+3]
		if edge[1] < 'a' {
			edge = edge.reversed()
		}
		edges = append(edges, edge)
	}
	return edges
}

func (p path) reversed() path {
	turned := []byte(p)
	slices.Reverse(turned)
	for i := 1; i < len(turned); i += 2 {
		if turned[i-1] != turned[i+1] {
			turned[i] ^= 'a' - 'A'
		}
	}
	return path(turned)
}

type paths map[path]bool

func (set paths) where(keep func(path) bool) paths {
	kept := maps.Clone(set)
	maps.DeleteFunc(kept, func(p path, _ bool) bool { return !keep(p) })
	return kept
}

func (set paths) reversed() paths {
	turned := paths{}
	for p := range set {
		turned[p.reversed()] = true
	}
	return turned
}

func union(a, b paths) paths {
	both := paths{}
	maps.Copy(both, a)
	maps.Copy(both, b)
	return both
}

func distinct[T cmp.Ordered](items []T) bool {
	return len(slices.Compact(slices.Sorted(slices.Values(items)))) == len(items)
}

func (set paths) restricted(restrictor string) paths {
	least := map[string]int{}
	for p := range set {
		if known, seen := least[p.first()+p.last()]; !seen || p.length() < known {
			least[p.first()+p.last()] = p.length()
		}
	}
	return set.where(func(p path) bool {
		switch nodes := p.nodes(); restrictor {
		case "TRAIL":
			return distinct(p.edges())
		case "ACYCLIC":
			return distinct(nodes)
		case "SIMPLE":
			return distinct(nodes[1:]) && distinct(nodes[:len(nodes)-1])
		case "SHORTEST":
			return p.length() == least[p.first()+p.last()]
		default:
			return true
		}
	})
}

// world is a graph, and the setting in which an expression is evaluated on it.
type world struct {
	nodes, edges paths
	weights      map[string]int // a property that some nodes have

	maxLength  int
	restrictor string
	undirected bool
}

func (w world) steps(takes func(label byte) bool) paths {
	edges := w.edges.where(func(edge path) bool { return takes(edge[1]) })
	if w.undirected {
		return union(edges, edges.reversed())
	}
	return edges
}

func (w world) join(left, right paths) paths {
	byFirst := map[string][]path{}
	for p := range right {
		byFirst[p.first()] = append(byFirst[p.first()], p)
	}
	joined := paths{}
	for a := range left {
		for _, b := range byFirst[a.last()] {
			if a.length()+b.length() <= w.maxLength {
				joined[a+b[1:]] = true
			}
		}
	}
	return joined
}

func (w world) repeat(body paths, restrictor string) paths {
	closure := union(body, nil)
	for latest := body; len(latest) > 0; maps.Copy(closure, latest) {
		latest = w.join(latest, body).where(func(p path) bool { return !closure[p] })
	}
	return closure.restricted(cmp.Or(restrictor, w.restrictor))
}

func (w world) triples() (triples []rdf.Triple) {
	for edge := range w.edges {
		triples = append(triples, rdf.Triple{S: name(edge.first()), P: name(string(edge[1:2])), O: name(edge.last())})
	}
	for node, weight := range w.weights {
		triples = append(triples, rdf.Triple{S: name(node), P: name("weight"), O: rdf.Typed(string(rune('0'+weight)), rdf.XSDInteger)})
	}
	return triples
}

func pathOf(spelling string) path {
	var p strings.Builder
	for word := range strings.FieldsSeq(spelling) {
		if label, backward := strings.CutSuffix(word, "^"); backward {
			word = strings.ToUpper(label)
		}
		p.WriteString(word)
	}
	return path(p.String())
}
