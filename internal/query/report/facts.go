package report

import (
	"cmp"
	"context"
	"slices"
	"sort"

	"pets/internal/base/budget"
	"pets/internal/evaltree"
	"pets/internal/rdf"
	"pets/internal/walk/result"
)

// id numbers a term in one set of facts. The zero id is a term that they lack, and has no edges.
type id int32

// arc is an edge as seen from one of its ends.
type arc struct {
	from, predicate, to id
	server              id
}

// stretch is a hidden path: it leaves by one leaf, and arrives by another.
type stretch struct {
	leaves, arrives origin
	to, server      id
}

// facts is the result.Sink of one walk, and then an index of its edges.
type facts struct {
	problems []result.Problem
	warnings []string

	meter   *budget.Meter
	path    *evaltree.Path
	origins []origin

	ids       map[rdf.Term]id
	terms     []rdf.Term
	servers   []string
	arcs      []arc
	out, in   index
	stretches map[id][]stretch
	ends      map[id]string // with its home, if it was handed over
	last      arc
}

// What facts keep, with their indexes and the room to grow.
const (
	bytesPerArc  = 80
	bytesPerTerm = 160
)

func newFacts(ctx context.Context, path *evaltree.Path, origins []origin) *facts {
	return &facts{
		meter: budget.NewMeter(ctx), path: path, origins: origins, terms: []rdf.Term{""}, servers: []string{""},
		ids: map[rdf.Term]id{}, stretches: map[id][]stretch{}, ends: map[id]string{},
	}
}

func (f *facts) number(term rdf.Term, likely id) id {
	if f.terms[likely] == term {
		return likely
	}
	number, known := f.ids[term]
	if !known {
		f.meter.Keep(bytesPerTerm)
		number = id(len(f.terms))
		f.ids[term], f.terms = number, append(f.terms, term)
	}
	return number
}

func (f *facts) Edge(edge result.Edge) {
	a := arc{f.number(edge.S, f.last.from), f.number(edge.P, f.last.predicate), f.number(edge.O, f.last.to), f.last.server}
	if f.servers[a.server] != edge.Server {
		if a.server = id(slices.Index(f.servers, edge.Server)); a.server < 0 {
			a.server, f.servers = id(len(f.servers)), append(f.servers, edge.Server)
		}
	}
	f.last = a
	f.meter.Keep(bytesPerArc)
	if edge.P != rdf.HiddenPath || max(edge.FromLeaf, edge.ToLeaf) >= len(f.origins) {
		f.arcs = append(f.arcs, a)
		return
	}
	if f.path.Steps[edge.FromLeaf].Backward {
		a.from, a.to = a.to, a.from
	}
	f.stretches[a.from] = append(f.stretches[a.from], stretch{f.origins[edge.FromLeaf], f.origins[edge.ToLeaf], a.to, a.server})
}

func (f *facts) Match(rdf.Term)                 {}
func (f *facts) End(node rdf.Term, home string) { f.ends[f.number(node, 0)] = home }
func (f *facts) Problem(problem result.Problem) { f.problems = append(f.problems, problem) }
func (f *facts) Warning(message string)         { f.warnings = append(f.warnings, message) }

// finish makes the index, once the walk is over.
func (f *facts) finish() {
	f.out = newIndex(f.arcs, len(f.terms))
	if slices.ContainsFunc(f.path.Steps, func(step evaltree.Step) bool { return step.Backward }) {
		for i, a := range f.arcs {
			f.arcs[i].from, f.arcs[i].to = a.to, a.from
		}
		f.in = newIndex(f.arcs, len(f.terms))
	}
	f.arcs = nil
}

// index holds arcs by their node, and a node's by predicate.
type index struct {
	arcs   []arc
	starts []int32
}

func newIndex(arcs []arc, nodes int) index {
	x := index{arcs: make([]arc, len(arcs)), starts: make([]int32, nodes+1)}
	for _, a := range arcs {
		x.starts[a.from]++
	}
	for node := range nodes {
		x.starts[node+1] += x.starts[node]
	}
	for _, a := range arcs {
		x.starts[a.from]--
		x.arcs[x.starts[a.from]] = a
	}
	for node := range id(nodes) {
		slices.SortFunc(x.all(node), func(a, b arc) int { return cmp.Compare(a.predicate, b.predicate) })
	}
	return x
}

func (x index) all(node id) []arc { return x.arcs[x.starts[node]:x.starts[node+1]] }

func (x index) with(node, predicate id) []arc {
	arcs := x.all(node)
	arcs = arcs[sort.Search(len(arcs), func(i int) bool { return arcs[i].predicate >= predicate }):]
	return arcs[:sort.Search(len(arcs), func(i int) bool { return arcs[i].predicate > predicate })]
}

// property is one predicate of some facts.
type property struct {
	*facts
	predicate id
}

func (f *facts) property(predicate rdf.Term) property { return property{f, f.ids[predicate]} }

func (p property) of(node id) []arc { return p.out.with(node, p.predicate) }

// isUsed spares looking a term up in facts that have no such edge.
func (p property) isUsed() bool { return p.predicate != 0 }

func (p property) ofTerm(node rdf.Term) []arc {
	if !p.isUsed() {
		return nil
	}
	return p.of(p.ids[node])
}
