package match_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// generator makes random queries, each as text and as its meaning in the algebra.
type generator struct{ *rand.Rand }

func pick[T any](g generator, choices ...T) T { return choices[g.IntN(len(choices))] }

func (g generator) node() string { return pick(g, "A", "B", "C", "D") }

func (g generator) restrictor() string {
	return pick(g, "WALK", "TRAIL", "ACYCLIC", "SIMPLE", "SHORTEST")
}

func (g generator) world() world {
	w := world{nodes: paths{}, edges: paths{}, weights: map[string]int{}}
	for range 3 + g.IntN(4) {
		from, to := g.node(), g.node()
		w.edges[path(from+pick(g, "p", "q")+to)] = true
		w.nodes[path(from)], w.nodes[path(to)] = true, true
		if g.IntN(2) == 0 {
			w.weights[from] = g.IntN(3)
		}
	}
	return w
}

type rpq struct {
	text string
	eval func(world) paths
}

func (g generator) rpq(depth int) rpq {
	if depth == 0 {
		label := pick(g, "p", "q")
		if g.IntN(4) == 0 {
			return rpq{"!(weight|nodeOntology:private|" + label + ")", func(w world) paths { return w.steps(func(l byte) bool { return l != label[0] }) }}
		}
		return rpq{pick(g, "", ":") + label, func(w world) paths { return w.steps(func(l byte) bool { return l == label[0] }) }}
	}
	a, b := g.rpq(depth-1), g.rpq(g.IntN(depth))
	switch g.IntN(9) {
	case 0, 1:
		return rpq{"(" + a.text + "/" + b.text + ")", func(w world) paths { return w.join(a.eval(w), b.eval(w)) }}
	case 2, 3:
		return rpq{"(" + a.text + "|" + b.text + ")", func(w world) paths { return union(a.eval(w), b.eval(w)) }}
	case 4:
		return rpq{a.text + "?", func(w world) paths { return union(a.eval(w), w.nodes) }}
	case 5:
		return rpq{a.text + "^", func(w world) paths { return a.eval(w).reversed() }}
	default:
		return g.repeat(a)
	}
}

func (g generator) repeat(body rpq) rpq {
	restrictor, written := "", ""
	if g.IntN(2) == 0 {
		restrictor = g.restrictor()
		written = "{" + restrictor + "}"
	}
	plus := func(w world) paths { return w.repeat(body.eval(w), restrictor) }
	if g.IntN(2) == 0 {
		return rpq{body.text + "+" + written, plus}
	}
	return rpq{body.text + "*" + written, func(w world) paths { return union(plus(w), w.nodes) }}
}

type test struct {
	text  string
	holds func(world, path) bool
}

func (g generator) condition(depth int) test {
	if depth == 0 {
		return g.comparison()
	}
	a, b := g.condition(depth-1), g.condition(g.IntN(depth))
	if g.IntN(2) == 0 {
		return test{a.text + " AND " + b.text, func(w world, p path) bool { return a.holds(w, p) && b.holds(w, p) }}
	}
	return test{"(" + a.text + " OR " + b.text + ")", func(w world, p path) bool { return a.holds(w, p) || b.holds(w, p) }}
}

func (g generator) comparison() test {
	operator, n := pick(g, "=", "!=", "<", ">", "<=", ">="), g.IntN(4)
	compare := func(m int) bool {
		return map[string]bool{"=": m == n, "!=": m != n, "<": m < n, ">": m > n, "<=": m <= n, ">=": m >= n}[operator]
	}
	function, nodeOf := g.nodeFunction()
	switch g.IntN(4) {
	case 0:
		return test{fmt.Sprintf("length(p) %s '%d'", operator, n), func(_ world, p path) bool { return compare(p.length()) }}
	case 1:
		return test{fmt.Sprintf("Property(%s, weight) %s '%d'", function, operator, n), func(w world, p path) bool {
			weight, has := w.weights[nodeOf(p)]
			return has && compare(weight)
		}}
	case 2:
		return test{fmt.Sprintf("label(edge(%d)) = 'p'", n+1), func(_ world, p path) bool { return n < p.length() && p.edges()[n][1] == 'p' }}
	default:
		node, operator := g.node(), pick(g, "=", "!=")
		return test{fmt.Sprintf("%s %s '%s'", function, operator, node), func(_ world, p path) bool {
			return nodeOf(p) != "" && (nodeOf(p) == node) == (operator == "=")
		}}
	}
}

func (g generator) nodeFunction() (string, func(path) string) {
	switch i := g.IntN(5); i {
	case 3:
		return "first(p)", path.first
	case 4:
		return "last(p)", path.last
	default:
		return fmt.Sprintf("node(%d)", i+1), func(p path) string {
			if i > p.length() {
				return ""
			}
			return p.nodes()[i]
		}
	}
}

const everything = 1 << 30

// projection is a selector with its grouping.
type projection struct {
	selector, clauses         string
	keys                      string
	partitions, groups, paths int
}

func (g generator) projection() projection {
	if g.IntN(3) == 0 {
		return pick(g,
			projection{"ALL", "", "", everything, everything, everything},
			projection{"ANY", "", "SOURCE TARGET", everything, everything, 1},
			projection{"ANY SHORTEST", "", "SOURCE TARGET", everything, everything, 1},
			projection{"SHORTEST 3", "", "SOURCE TARGET", everything, everything, 3},
			projection{"ALL SHORTEST", "", "SOURCE TARGET LENGTH", everything, 1, everything})
	}
	count := func() int { return pick(g, everything, everything, 1, 2, 3) }
	p := projection{partitions: count(), groups: count(), paths: count(), keys: g.someOf("SOURCE", "TARGET", "LENGTH")}
	p.selector = strings.ReplaceAll(fmt.Sprintf("%d PARTITIONS %d GROUPS %d PATHS", p.partitions, p.groups, p.paths), fmt.Sprint(everything), "ALL")
	if p.keys != "" {
		p.clauses = " GROUP BY " + p.keys
	}
	if order := g.someOf("PARTITION", "GROUP", "PATH"); order != "" {
		p.clauses += " ORDER BY " + order
	}
	return p
}

func (g generator) someOf(words ...string) string {
	var some []string
	for _, word := range words {
		if g.IntN(2) == 0 {
			some = append(some, word)
		}
	}
	return strings.Join(some, " ")
}

// sample is a whole query. Its candidates are the paths before the projection.
type sample struct {
	projection
	text       string
	candidates func(w world, maxLength int) paths
}

func (g generator) sample() sample {
	s := sample{projection: g.projection()}
	restrictor, e := g.restrictor(), g.rpq(1+g.IntN(3))
	if restrictor == "SHORTEST" && (s.selector == "ALL" || s.selector == "ANY") {
		restrictor = "WALK" // the two words would be one selector
	}
	source, target := pick(g, "", "?x", "?x", g.node(), g.node()), pick(g, "", "?y", "?y", "?x", g.node(), g.node())
	edge := pick(g, "-[%s]->", "-[%s]->", "-[%s]->", "<-[%s]-", "~[%s]~")
	where := test{holds: func(world, path) bool { return true }}
	if g.IntN(2) == 0 {
		where = g.condition(g.IntN(3))
		where.text = " WHERE " + where.text
	}
	s.text = fmt.Sprintf("MATCH %s %s p = (%s)"+edge+"(%s)%s%s", s.selector, restrictor, source, e.text, target, where.text, s.clauses)
	s.candidates = func(w world, maxLength int) paths {
		w.maxLength, w.restrictor, w.undirected = maxLength, restrictor, edge[0] == '~'
		for _, end := range []string{source, target} {
			if len(end) == 1 {
				w.nodes = union(w.nodes, paths{path(end): true})
			}
		}
		found := e.eval(w)
		if edge[0] == '<' {
			found = found.reversed()
		}
		return found.where(func(p path) bool {
			return (len(source) != 1 || p.first() == source) && (len(target) != 1 || p.last() == target) &&
				(source != "?x" || target != "?x" || p.first() == p.last()) && where.holds(w, p)
		}).restricted(restrictor)
	}
	return s
}
