package graphdb

import (
	"maps"
	"slices"

	"pets/internal/rdf"
)

// answer is some triples, with the clusters of their blank nodes. It is shared
// between queries, and so not changed once it is made.
type answer struct {
	triples  []rdf.Triple
	clusters map[rdf.Term]*cluster
}

func (a answer) bytes() int {
	total := bytesOf(a.triples)
	counted := map[*cluster]bool{}
	for _, cluster := range a.clusters {
		if !counted[cluster] {
			counted[cluster], total = true, total+cluster.bytes
		}
	}
	return total
}

func bytesOf(triples []rdf.Triple) (total int) {
	const headers = 3 * 16
	for _, t := range triples {
		total += headers + len(t.S) + len(t.P) + len(t.O)
	}
	return total
}

// along keeps the triples of one predicate; no term keeps all.
func (a answer) along(predicate rdf.Term) answer {
	isOther := func(t rdf.Triple) bool { return predicate != "" && t.P != predicate }
	if slices.ContainsFunc(a.triples, isOther) {
		a.triples = slices.DeleteFunc(slices.Clone(a.triples), isOther)
	}
	return a
}

// add takes a triple, with the cluster of its far end if that has one.
func (a *answer) add(triple rdf.Triple, far rdf.Term, home *cluster) {
	a.triples = append(a.triples, triple)
	if home != nil {
		if a.clusters == nil {
			a.clusters = map[rdf.Term]*cluster{}
		}
		a.clusters[far] = home
	}
}

func (a *answer) merge(other answer) {
	if a.clusters == nil {
		a.clusters = map[rdf.Term]*cluster{}
	}
	a.triples = append(a.triples, other.triples...)
	maps.Copy(a.clusters, other.clusters)
}
