package graphdb

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"maps"
	"slices"
	"strings"

	"pets/internal/rdf"
)

// island is a set of blank nodes that hang together. Their labels come from the
// island's content, so every response, reader and replica arrives at the same.
// Islands with equal content touch the same named nodes and so always come in
// one response, where they can be counted off.
type island struct {
	edges chart // lacks the nodes that lie too deep
	bytes int
}

// edgesOf reports false for a node whose edges are not known.
func (i *island) edgesOf(node rdf.Term, backward bool, predicates []rdf.Term) (found answer, known bool) {
	if i == nil || i.edges[node] == nil {
		return answer{}, false
	}
	for _, edge := range i.edges[node] {
		switch near, far := ends(edge, backward); {
		case near != node || !isAmong(edge.P, predicates):
		case far.IsBlank():
			found.add(edge, far, i)
		default:
			found.add(edge, far, nil)
		}
	}
	return found, true
}

// name gives lasting labels to the islands that some edges lead to.
func (c chart) name(landings []rdf.Triple, backward bool) answer {
	labels, homes, copies := map[rdf.Term]rdf.Term{}, map[rdf.Term]*island{}, map[string]int{}
	var named answer
	for _, landing := range landings {
		_, far := ends(landing, backward)
		if homes[far] == nil {
			nodes := c.inOrder(far)
			content := c.digest(nodes)
			for i, node := range nodes {
				labels[node] = rdf.Term(fmt.Sprintf("%s%s-%d-%d", islandLabel, content, copies[content], i))
			}
			copies[content]++
			home := c.island(nodes, labels)
			for _, node := range nodes {
				homes[node] = home
			}
		}
		named.add(relabel(landing, labels), labels[far], homes[far])
	}
	return named
}

func (c chart) island(nodes []rdf.Term, labels map[rdf.Term]rdf.Term) *island {
	made := &island{edges: chart{}}
	for _, node := range nodes {
		for _, edge := range c[node] {
			made.edges[labels[node]] = append(made.edges[labels[node]], relabel(edge, labels))
		}
		made.bytes += bytesOf(made.edges[labels[node]])
	}
	return made
}

func relabel(t rdf.Triple, labels map[rdf.Term]rdf.Term) rdf.Triple {
	if t.S.IsBlank() {
		t.S = labels[t.S]
	}
	if t.O.IsBlank() {
		t.O = labels[t.O]
	}
	return t
}

// digest is equal for two islands only if they are equal, node for node.
func (c chart) digest(nodes []rdf.Term) string {
	numbers := make(map[rdf.Term]rdf.Term, len(nodes))
	for i, node := range nodes {
		numbers[node] = rdf.Blank(fmt.Sprint(i))
	}
	hash := sha256.New()
	for _, node := range nodes {
		fmt.Fprintln(hash, c.describe(node, numbers))
	}
	return fmt.Sprintf("%x", hash.Sum(nil)[:12])
}

// describe lists a node's edges, with stand-ins for the labels of blank nodes.
func (c chart) describe(node rdf.Term, standIns map[rdf.Term]rdf.Term) string {
	lines := make([]string, len(c[node]))
	for i, edge := range c[node] {
		lines[i] = describeEdge(edge, node, standIns)
	}
	slices.Sort(lines)
	return strings.Join(lines, " ")
}

func describeEdge(edge rdf.Triple, from rdf.Term, standIns map[rdf.Term]rdf.Term) string {
	return fmt.Sprint(edge.S == from, edge.O == from, relabel(edge, standIns))
}

// inOrder returns the island of a node, in an order that rests on its content
// and not on its labels. Nodes that the content cannot tell apart are mostly
// interchangeable; where they are not, an island may get a second set of labels.
func (c chart) inOrder(member rdf.Term) []rdf.Term {
	nodes := c.search(member, nil)
	if len(nodes) == 1 {
		return nodes
	}
	colours := c.colour(nodes)
	counts := countColours(colours)
	covered := slices.DeleteFunc(nodes, func(node rdf.Term) bool { return c[node] == nil })
	rarest := slices.MinFunc(covered, func(a, b rdf.Term) int {
		return cmp.Or(counts[colours[a]]-counts[colours[b]], cmp.Compare(colours[a], colours[b]))
	})
	return c.search(rarest, colours)
}

// search lists an island depth first, taking edges in the order of their colours.
func (c chart) search(start rdf.Term, colours map[rdf.Term]rdf.Term) (nodes []rdf.Term) {
	met := map[rdf.Term]bool{}
	for stack := []rdf.Term{start}; len(stack) > 0; {
		node := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if met[node] {
			continue
		}
		met[node], nodes = true, append(nodes, node)
		neighbours := map[string][]rdf.Term{}
		for _, edge := range c[node] {
			if _, other := ends(edge, edge.O == node); other.IsBlank() {
				way := describeEdge(edge, node, colours)
				neighbours[way] = append(neighbours[way], other)
			}
		}
		for _, way := range slices.Sorted(maps.Keys(neighbours)) {
			stack = append(stack, neighbours[way]...)
		}
	}
	return nodes
}

// colour gives each node a digest of its surroundings, widening them for as
// long as that tells more nodes apart.
func (c chart) colour(nodes []rdf.Term) (colours map[rdf.Term]rdf.Term) {
	const mostRounds = 4 * blankDepth // a long list of equal items would take a round for each
	for round, kinds := 0, 0; round < mostRounds && kinds < len(nodes); round++ {
		finer := make(map[rdf.Term]rdf.Term, len(nodes))
		for _, node := range nodes {
			finer[node] = rdf.Blank(fmt.Sprintf("%x", sha256.Sum256([]byte(string(colours[node])+c.describe(node, colours)))))
		}
		before := kinds
		if colours, kinds = finer, len(countColours(finer)); kinds == before {
			break
		}
	}
	return colours
}

func countColours(colours map[rdf.Term]rdf.Term) map[rdf.Term]int {
	counts := map[rdf.Term]int{}
	for _, colour := range colours {
		counts[colour]++
	}
	return counts
}
