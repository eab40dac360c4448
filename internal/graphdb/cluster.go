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

// cluster is a set of blank nodes that hang together. Their labels come from the
// cluster's content, so every response, reader and replica arrives at the same.
// Clusters with equal content touch the same named nodes and so always come in
// one response, where they can be counted off.
type cluster struct {
	edges neighbourhood // lacks the nodes that lie too deep
	bytes int
}

// edgesOf reports false for a node whose edges are not known.
func (c *cluster) edgesOf(node rdf.Term, backward bool, predicates []rdf.Term) (found answer, known bool) {
	if c == nil || c.edges[node] == nil {
		return answer{}, false
	}
	for _, edge := range c.edges[node] {
		switch near, far := ends(edge, backward); {
		case near != node || !isAmong(edge.P, predicates):
		case far.IsBlank():
			found.add(edge, far, c)
		default:
			found.add(edge, far, nil)
		}
	}
	return found, true
}

// name gives lasting labels to the clusters that some edges lead to.
func (n neighbourhood) name(entries []rdf.Triple, backward bool) answer {
	labels, homes, copies := map[rdf.Term]rdf.Term{}, map[rdf.Term]*cluster{}, map[string]int{}
	var named answer
	for _, entry := range entries {
		_, far := ends(entry, backward)
		if homes[far] == nil {
			nodes := n.inOrder(far)
			content := n.digest(nodes)
			for i, node := range nodes {
				labels[node] = rdf.Term(fmt.Sprintf("%s%s-%d-%d", clusterLabel, content, copies[content], i))
			}
			copies[content]++
			home := n.cluster(nodes, labels)
			for _, node := range nodes {
				homes[node] = home
			}
		}
		named.add(relabel(entry, labels), labels[far], homes[far])
	}
	return named
}

func (n neighbourhood) cluster(nodes []rdf.Term, labels map[rdf.Term]rdf.Term) *cluster {
	made := &cluster{edges: neighbourhood{}}
	for _, node := range nodes {
		for _, edge := range n[node] {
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

// digest is equal for two clusters only if they are equal, node for node.
func (n neighbourhood) digest(nodes []rdf.Term) string {
	numbers := make(map[rdf.Term]rdf.Term, len(nodes))
	for i, node := range nodes {
		numbers[node] = rdf.Blank(fmt.Sprint(i))
	}
	hash := sha256.New()
	for _, node := range nodes {
		fmt.Fprintln(hash, n.describe(node, numbers))
	}
	return fmt.Sprintf("%x", hash.Sum(nil)[:12])
}

// describe lists a node's edges, with stand-ins for the labels of blank nodes.
func (n neighbourhood) describe(node rdf.Term, standIns map[rdf.Term]rdf.Term) string {
	lines := make([]string, len(n[node]))
	for i, edge := range n[node] {
		lines[i] = describeEdge(edge, node, standIns)
	}
	slices.Sort(lines)
	return strings.Join(lines, " ")
}

func describeEdge(edge rdf.Triple, from rdf.Term, standIns map[rdf.Term]rdf.Term) string {
	return fmt.Sprint(edge.S == from, edge.O == from, relabel(edge, standIns))
}

// inOrder returns the cluster of a node, in an order that rests on its content
// and not on its labels. Nodes that the content cannot tell apart are mostly
// interchangeable; where they are not, a cluster may get a second set of labels.
func (n neighbourhood) inOrder(member rdf.Term) []rdf.Term {
	nodes := n.search(member, nil)
	if len(nodes) == 1 {
		return nodes
	}
	colours := n.colour(nodes)
	counts := countColours(colours)
	covered := slices.DeleteFunc(nodes, func(node rdf.Term) bool { return n[node] == nil })
	rarest := slices.MinFunc(covered, func(a, b rdf.Term) int {
		return cmp.Or(counts[colours[a]]-counts[colours[b]], cmp.Compare(colours[a], colours[b]))
	})
	return n.search(rarest, colours)
}

// search lists a cluster depth first, taking edges in the order of their colours.
func (n neighbourhood) search(start rdf.Term, colours map[rdf.Term]rdf.Term) (nodes []rdf.Term) {
	met := map[rdf.Term]bool{}
	for stack := []rdf.Term{start}; len(stack) > 0; {
		node := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if met[node] {
			continue
		}
		met[node], nodes = true, append(nodes, node)
		neighbours := map[string][]rdf.Term{}
		for _, edge := range n[node] {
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
func (n neighbourhood) colour(nodes []rdf.Term) (colours map[rdf.Term]rdf.Term) {
	const mostRounds = 4 * blankDepth // a long list of equal items would take a round for each
	for round, kinds := 0, 0; round < mostRounds && kinds < len(nodes); round++ {
		finer := make(map[rdf.Term]rdf.Term, len(nodes))
		for _, node := range nodes {
			finer[node] = rdf.Blank(fmt.Sprintf("%x", sha256.Sum256([]byte(string(colours[node])+n.describe(node, colours)))))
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
