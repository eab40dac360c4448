package graphdb

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"pets/internal/rdf"
	"pets/internal/source"
)

// reader serves one query. It keeps the cluster of each blank node that it has
// handed out, since no request could ask for that node again.
type reader struct {
	rdf.Dictionary
	source   *Source
	clusters map[rdf.Term]*cluster
}

// Arcs implements source.Reader.
func (r *reader) Arcs(ctx context.Context, frontier source.Frontier, buffer []source.Arc) ([]source.Arc, error) {
	if err := ctx.Err(); err != nil {
		return buffer, err
	}
	nodes, backward := r.termsOf(frontier.Nodes), frontier.Backward
	predicates := slices.DeleteFunc(r.termsOf(frontier.Predicates), func(p rdf.Term) bool { return !p.IsIRI() })
	if len(predicates) == 0 && len(frontier.Predicates) > 0 {
		return buffer, nil
	}
	answers, err := r.source.edges(ctx, selection{nodes: askable(nodes, backward), backward: backward, predicates: predicates})
	if err != nil {
		return buffer, err
	}
	var unreadable unreadables
	for i, node := range nodes {
		parts := answers[node]
		if formOf(node, backward) == formUnreadable {
			edges, known := r.clusterOf(node).edgesOf(node, backward, predicates)
			if !node.IsBlank() {
				unreadable.add(i, "this node is "+unsupportedReason)
			} else if !known {
				unreadable.add(i, lostBlankReason)
			}
			parts = []answer{edges}
		}
		if slices.ContainsFunc(parts, func(part answer) bool { return slices.ContainsFunc(part.triples, hasUnsupportedTerm) }) {
			unreadable.add(i, "an edge of this node leads to "+unsupportedReason)
		}
		for _, part := range parts {
			buffer = r.appendArcs(buffer, int32(i), part, backward)
		}
	}
	if len(unreadable.at) > 0 {
		return buffer, &source.UnreadableError{At: unreadable.at, Reason: strings.Join(unreadable.reasons, "; or ")}
	}
	return buffer, nil
}

var lostBlankReason = fmt.Sprintf("SPARQL cannot name a blank node, and this one was not found within %d blank nodes of a named one", blankDepth)

// unreadables are the nodes of a frontier whose edges are not all known.
type unreadables struct {
	at      []int32
	reasons []string
}

func (u *unreadables) add(at int, reason string) {
	u.at = append(u.at, int32(at))
	if !slices.Contains(u.reasons, reason) {
		u.reasons = append(u.reasons, reason)
	}
}

func (r *reader) clusterOf(blank rdf.Term) *cluster {
	if cluster := r.clusters[blank]; cluster != nil {
		return cluster
	}
	return r.source.matched.peek(string(blank))
}

func (r *reader) appendArcs(buffer []source.Arc, at int32, edges answer, backward bool) []source.Arc {
	for _, triple := range edges.triples {
		_, far := ends(triple, backward)
		if far == unsupportedTerm {
			continue
		}
		if cluster := edges.clusters[far]; cluster != nil {
			r.clusters[far] = cluster
		}
		buffer = append(buffer, source.Arc{At: at, Predicate: r.ID(triple.P), Other: r.ID(far)})
	}
	return buffer
}

func (r *reader) termsOf(ids []rdf.ID) []rdf.Term {
	terms := make([]rdf.Term, len(ids))
	for i, id := range ids {
		terms[i] = r.Term(id)
	}
	return terms
}

// askable returns the nodes that a request is needed for, each once.
func askable(nodes []rdf.Term, backward bool) []rdf.Term {
	asked := slices.Compact(slices.Sorted(slices.Values(nodes)))
	return slices.DeleteFunc(asked, func(node rdf.Term) bool {
		form := formOf(node, backward)
		return form == formAbsent || form == formUnreadable
	})
}
