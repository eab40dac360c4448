package graphdb

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"pets/internal/rdf"
)

// A query cannot name a blank node, and two responses need not give it the same
// label. So blank nodes are reached again from the named nodes beside them, and
// all that hang together, an island, are fetched in one response. Each round
// asks along the routes so far and learns of further ones, until none is left.
const (
	// blankDepth is the most blank nodes in a row whose edges are read. The cells
	// of a list after its first count as one.
	blankDepth = 16
	// mostRoutes bounds the size of a query, which has two branches for each.
	mostRoutes = 48
	// mostShoreNodes does too, since every branch repeats them.
	mostShoreNodes = 250
)

// route leads from the first blank node of an island to others, a byte a step.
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

// pattern binds ?blank to the nodes that the route leads to from a shore.
func (r route) pattern(shore selection) string {
	node := func(i int) string {
		if i == len(r) {
			return "?blank"
		}
		return fmt.Sprintf("?b%d", i)
	}
	text := shore.pattern("?shore", "?landing", node(0)) + " FILTER(isBlank(" + node(0) + "))"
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

// chart is one response: the blank nodes that it covers, with all their edges.
type chart map[rdf.Term][]rdf.Triple

// explore returns the edges of a selection that lead to blank nodes.
func (s *Source) explore(ctx context.Context, shore selection) (answer, error) {
	if len(shore.nodes) <= mostShoreNodes {
		found, err := s.exploreAtOnce(ctx, shore)
		if !isFault(err, faultCut) {
			return found, err
		}
		if len(shore.nodes) <= 1 {
			return answer{}, cannotPage(err)
		}
	}
	var all answer
	for _, half := range shore.halves() {
		found, err := s.explore(ctx, half)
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

func (s *Source) exploreAtOnce(ctx context.Context, shore selection) (answer, error) {
	routes := []route{""}
	for {
		charted, err := s.chart(ctx, shore, routes)
		if err != nil {
			return answer{}, err
		}
		landings := charted.landings(shore)
		known := len(routes)
		for _, further := range charted.routesBeyond(landings, shore.backward) {
			if len(further) < blankDepth && len(routes) < mostRoutes && !slices.Contains(routes, further) {
				routes = append(routes, further)
			}
		}
		if len(routes) == known {
			return charted.name(landings, shore.backward), nil
		}
	}
}

func (s *Source) chart(ctx context.Context, shore selection, routes []route) (chart, error) {
	var branches []string
	for _, route := range routes {
		way := route.pattern(shore)
		branches = append(branches, "{ "+way+" ?blank ?p ?o }", "{ "+way+" ?s ?p ?blank }")
	}
	where := "SELECT DISTINCT ?blank ?s ?p ?o { " + strings.Join(branches, " UNION ") + " }"
	if err := s.client.checkLength(where, len(shore.nodes)); err != nil {
		return nil, err
	}
	rows, err := s.allRows(ctx, "?blank ?s ?p ?o", where)
	if err != nil {
		return nil, err
	}
	triples, err := s.triplesOf(rows)
	if err != nil {
		return nil, err
	}
	charted := chart{}
	for i, triple := range triples {
		blank, _ := ends(triple, rows[i].S.isBound())
		charted[blank] = append(charted[blank], triple)
	}
	for blank, edges := range charted {
		charted[blank] = distinct(edges)
	}
	return charted, nil
}

// landings returns the edges of a selection that lead to blank nodes.
func (c chart) landings(shore selection) (landings []rdf.Triple) {
	for blank, edges := range c {
		for _, edge := range edges {
			near, far := ends(edge, shore.backward)
			if far == blank && isAmong(near, shore.nodes) && isAmong(edge.P, shore.predicates) {
				landings = append(landings, edge)
			}
		}
	}
	return distinct(landings)
}

// routesBeyond returns the routes to blank nodes that are seen but not covered.
func (c chart) routesBeyond(landings []rdf.Triple, backward bool) (beyond []route) {
	routes := map[rdf.Term]route{}
	var queue []rdf.Term
	reach := func(node rdf.Term, by route) {
		if _, met := routes[node]; !met && node.IsBlank() {
			routes[node], queue = by, append(queue, node)
		}
	}
	for _, landing := range landings {
		_, far := ends(landing, backward)
		reach(far, "")
	}
	for ; len(queue) > 0; queue = queue[1:] {
		node := queue[0]
		if c[node] == nil {
			beyond = append(beyond, routes[node])
		}
		for _, edge := range c[node] {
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
