package main

import (
	"bufio"
	"bytes"
	"fmt"
	"os"
	"slices"
	"strings"

	"pets/internal/rdf"
	"pets/internal/testkit/nettest"
)

const namespace = "http://example.org/debian#"

var (
	prefixes   = rdf.Prefixes{"": namespace, "nodeOntology": rdf.NamespaceNode}
	depends    = name("depends")
	recommends = name("recommends")
)

func name(local string) rdf.Term { return rdf.IRI(namespace + local) }

type graph struct {
	name    string
	triples []rdf.Triple
}

func (g graph) nodes() int {
	var nodes rdf.Dictionary
	for _, triple := range g.triples {
		nodes.ID(triple.S)
		nodes.ID(triple.O)
	}
	return nodes.Len()
}

// debianGraph reads a Packages list. Every alternative of a dependency counts.
func debianGraph(packages []byte) graph {
	predicates := map[string]rdf.Term{"Depends": depends, "Pre-Depends": depends, "Recommends": recommends}
	var triples []rdf.Triple
	var subject rdf.Term
	for line := range bytes.Lines(packages) {
		field, value, _ := strings.Cut(strings.TrimRight(string(line), "\n"), ": ")
		if field == "Package" {
			subject = name(value)
		}
		if predicate, wanted := predicates[field]; wanted {
			for alternative := range strings.FieldsFuncSeq(value, func(r rune) bool { return r == ',' || r == '|' }) {
				bare := strings.FieldsFunc(alternative, func(r rune) bool { return strings.ContainsRune(" :(", r) })[0]
				triples = append(triples, rdf.Triple{S: subject, P: predicate, O: name(bare)})
			}
		}
	}
	slices.SortFunc(triples, rdf.Triple.Compare)
	return graph{"debian", slices.Compact(triples)}
}

// tenfold is ten copies of a graph, joined so that each of the large queries
// keeps its text and gets ten times the answer.
func (g graph) tenfold() graph {
	large := graph{name: g.name + "-tenfold"}
	for number := range 10 {
		renamed := func(node rdf.Term) rdf.Term { return rdf.IRI(fmt.Sprint(node.Value(), "_", number)) }
		large.triples = append(large.triples,
			rdf.Triple{S: name("kde-full"), P: depends, O: renamed(name("kde-full"))},
			rdf.Triple{S: name("gnome"), P: depends, O: renamed(name("gnome"))},
			rdf.Triple{S: renamed(name("libssl3")), P: depends, O: name("libssl3")})
		for _, triple := range g.triples {
			large.triples = append(large.triples, rdf.Triple{S: renamed(triple.S), P: triple.P, O: renamed(triple.O)})
		}
	}
	return large
}

// treeGraph has four children a node, from t0.
func treeGraph(nodes int) graph {
	tree := graph{name: "tree"}
	for child := 1; child < nodes; child++ {
		tree.triples = append(tree.triples, rdf.Triple{S: name(fmt.Sprint("t", (child-1)/4)), P: depends, O: name(fmt.Sprint("t", child))})
	}
	return tree
}

func ladderGraph(levels int) graph {
	ladder := graph{name: "ladder"}
	for _, rung := range nettest.Ladder(levels) {
		ladder.triples = append(ladder.triples, rdf.Triple{S: name(rung.S.LocalName()), P: depends, O: name(rung.O.LocalName())})
	}
	return ladder
}

func writeTurtle(path string, triples []rdf.Triple) {
	file := must(os.Create(path))
	out := bufio.NewWriter(file)
	fmt.Fprint(out, prefixes.Declarations())
	names := prefixes.Shortener()
	for _, triple := range triples {
		fmt.Fprintln(out, names.Shorten(triple.S), names.Shorten(triple.P), names.Shorten(triple.O), ".")
	}
	check(out.Flush())
	check(file.Close())
}

// closure is a query of the form START/{p|q}*, in one direction.
type closure struct {
	start      string
	predicates []rdf.Term
	backward   bool
}

var (
	smallQuery   = closure{start: "curl", predicates: []rdf.Term{depends}}
	largeQueries = []closure{
		{start: "kde-full", predicates: []rdf.Term{depends}},
		{start: "gnome", predicates: []rdf.Term{depends, recommends}},
		{start: "libssl3", predicates: []rdf.Term{depends}, backward: true},
	}
)

// path is the same text in PETS and in SPARQL.
func (c closure) path() string {
	steps := make([]string, len(c.predicates))
	for i, predicate := range c.predicates {
		if steps[i] = ":" + predicate.LocalName(); c.backward {
			steps[i] = "^" + steps[i]
		}
	}
	return "(" + strings.Join(steps, "|") + ")*"
}

func (c closure) pets() string { return ":" + c.start + "/" + c.path() }

func (c closure) sparql() string {
	return fmt.Sprintf("PREFIX : <%s> SELECT DISTINCT ?x WHERE { :%s %s ?x }", namespace, c.start, c.path())
}

// cypher asks for shortest paths, which is Kuzu's quickest way to the nodes that can be reached.
func (c closure) cypher() string {
	steps := "-[:" + strings.NewReplacer(":", "", "^", "", "(", "", ")", "").Replace(c.path()) + " SHORTEST 1..30]-"
	if c.backward {
		steps = "<" + steps
	} else {
		steps += ">"
	}
	return fmt.Sprintf("MATCH (:Node {name: '%s'})%s(x:Node) RETURN list_to_string('\n', collect(x.name)) AS lines", name(c.start), steps)
}

func (c closure) String() string {
	return c.start + " `" + strings.NewReplacer(":", "", "|", `\|`).Replace(c.path()) + "`"
}

// handOvers returns each match with the fewest changes of server on any route to
// it. The keys are the answer that every engine is held to.
func (c closure) handOvers(g graph, servers int) map[rdf.Term]int {
	next := map[rdf.Term][]rdf.Term{}
	for _, triple := range g.triples {
		if c.backward {
			triple.S, triple.O = triple.O, triple.S
		}
		if slices.Contains(c.predicates, triple.P) {
			next[triple.S] = append(next[triple.S], triple.O)
		}
	}
	fewest := map[rdf.Term]int{}
	for count, level := 0, []rdf.Term{name(c.start)}; len(level) > 0; count++ {
		var elsewhere []rdf.Term
		for ; len(level) > 0; level = level[1:] {
			node := level[0]
			if _, seen := fewest[node]; seen {
				continue
			}
			fewest[node] = count
			for _, other := range next[node] {
				if nettest.Home(other, servers) == nettest.Home(node, servers) {
					level = append(level, other)
				} else {
					elsewhere = append(elsewhere, other)
				}
			}
		}
		level = elsewhere
	}
	return fewest
}
