package graphdb

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"pets/internal/rdf"
)

// A query cannot name a blank node, and two responses need not give it the same
// label. So blank nodes are reached again from the named nodes beside them, the
// anchors, and all that hang together, a cluster, are fetched in one response. Each
// round asks along the routes so far and learns of further ones, until none is left.
const (
	// blankDepth is the most blank nodes in a row whose edges are read. The cells
	// of a list after its first count as one.
	blankDepth = 16
	// mostRoutes bounds the size of a query, which has two branches for each.
	mostRoutes = 48
	// mostAnchors does too, since every branch repeats them.
	mostAnchors = 250
)

// route leads from the first blank node of a cluster to others, a byte a step.
type route string

const (
	stepOut      = 'o'
	stepIn       = 'i'
	stepDownList = 'd' // rdf:rest, once or more
	stepUpList   = 'u'
)

func (r route) then(predicate rdf.Term, backward bool) route {
	step := route(stepOut)
	switch {
	case predicate == rdf.Rest && backward:
		step = route(stepUpList)
	case predicate == rdf.Rest:
		step = route(stepDownList)
	case backward:
		step = route(stepIn)
	}
	if predicate == rdf.Rest && strings.HasSuffix(string(r), string(step)) {
		return r
	}
	return r + step
}

// pattern binds ?blank to the nodes that the route leads to from some anchors.
func (r route) pattern(anchors selection) string {
	node := func(i int) string {
		if i == len(r) {
			return "?blank"
		}
		return fmt.Sprintf("?b%d", i)
	}
	text := anchors.pattern("?anchor", "?entry", node(0)) + " FILTER(isBlank(" + node(0) + "))"
	for i, step := range []byte(r) {
		from, along, to := node(i), fmt.Sprintf("?p%d", i), node(i+1)
		if step == stepDownList || step == stepUpList {
			along = string(rdf.Rest) + "+"
		}
		if step == stepIn || step == stepUpList {
			from, to = to, from
		}
		text += fmt.Sprintf(" %s %s %s FILTER(isBlank(%s))", from, along, to, node(i+1))
	}
	return text
}

// neighbourhood is one response: the blank nodes that it covers, with all their edges.
type neighbourhood map[rdf.Term][]rdf.Triple

// explore returns the edges of a selection that lead to blank nodes.
func (f fetcher) explore(ctx context.Context, anchors selection) (answer, error) {
	if len(anchors.nodes) <= mostAnchors {
		found, err := f.exploreAtOnce(ctx, anchors)
		if !isFault(err, faultCut) {
			return found, err
		}
		if len(anchors.nodes) <= 1 {
			return answer{}, cannotPage(err)
		}
	}
	var all answer
	for _, half := range anchors.halves() {
		found, err := f.explore(ctx, half)
		if err != nil {
			return answer{}, err
		}
		all.merge(found)
	}
	return all, nil
}

func cannotPage(cut error) error {
	return fmt.Errorf("%w, and blank nodes cannot be read in pages", cut)
}

func (f fetcher) exploreAtOnce(ctx context.Context, anchors selection) (answer, error) {
	routes := []route{""}
	for {
		around, err := f.neighbourhood(ctx, anchors, routes)
		if err != nil {
			return answer{}, err
		}
		entries := around.entries(anchors)
		known := len(routes)
		for _, further := range around.routesBeyond(entries, anchors.backward) {
			if len(further) < blankDepth && len(routes) < mostRoutes && !slices.Contains(routes, further) {
				routes = append(routes, further)
			}
		}
		if len(routes) == known {
			return around.name(entries, anchors.backward), nil
		}
	}
}

func (f fetcher) neighbourhood(ctx context.Context, anchors selection, routes []route) (neighbourhood, error) {
	var branches []string
	for _, route := range routes {
		way := route.pattern(anchors)
		branches = append(branches, "{ "+way+" ?blank ?p ?o }", "{ "+way+" ?s ?p ?blank }")
	}
	where := "SELECT DISTINCT ?blank ?s ?p ?o { " + strings.Join(branches, " UNION ") + " }"
	if err := f.client.checkLength(where, len(anchors.nodes)); err != nil {
		return nil, err
	}
	rows, err := f.allRows(ctx, "?blank ?s ?p ?o", where)
	if err != nil {
		return nil, err
	}
	triples, err := f.triplesOf(rows)
	if err != nil {
		return nil, err
	}
	around := neighbourhood{}
	for i, triple := range triples {
		blank, _ := ends(triple, rows[i].S.isBound())
		around[blank] = append(around[blank], triple)
	}
	for blank, edges := range around {
		around[blank] = distinct(edges)
	}
	return around, nil
}

// entries returns the edges of a selection that lead to blank nodes.
func (n neighbourhood) entries(anchors selection) (entries []rdf.Triple) {
	for blank, edges := range n {
		for _, edge := range edges {
			near, far := ends(edge, anchors.backward)
			if far == blank && isAmong(near, anchors.nodes) && isAmong(edge.P, anchors.predicates) {
				entries = append(entries, edge)
			}
		}
	}
	return distinct(entries)
}

// routesBeyond returns the routes to blank nodes that are seen but not covered.
func (n neighbourhood) routesBeyond(entries []rdf.Triple, backward bool) (beyond []route) {
	routes := map[rdf.Term]route{}
	var queue []rdf.Term
	reach := func(node rdf.Term, by route) {
		if _, met := routes[node]; !met && node.IsBlank() {
			routes[node], queue = by, append(queue, node)
		}
	}
	for _, entry := range entries {
		_, far := ends(entry, backward)
		reach(far, "")
	}
	for ; len(queue) > 0; queue = queue[1:] {
		node := queue[0]
		if n[node] == nil {
			beyond = append(beyond, routes[node])
		}
		for _, edge := range n[node] {
			reach(edge.O, routes[node].then(edge.P, false))
			reach(edge.S, routes[node].then(edge.P, true))
		}
	}
	return beyond
}

// isAmong takes no terms for all, as a selection does.
func isAmong(term rdf.Term, terms []rdf.Term) bool {
	return len(terms) == 0 || slices.Contains(terms, term)
}
