package render

import (
	"cmp"
	"slices"

	"pets/internal/base/budget"
	"pets/internal/rdf"
	"pets/internal/walk/result"
)

// jsonWriter keeps the whole result, because its lists are sorted.
type jsonWriter struct {
	result.Result
	out    *output
	header Header
}

// What the lists keep, with their room to grow.
const (
	bytesPerEdge = 208
	bytesPerNode = 48
)

// mostUnsorted is how much of each list is given if there is no time left to sort all of it.
const mostUnsorted = 1000

func (j *jsonWriter) Edge(edge result.Edge) {
	j.header.Meter.Keep(bytesPerEdge)
	j.Result.Edge(edge)
}

func (j *jsonWriter) Match(node rdf.Term) {
	j.header.Meter.Keep(bytesPerNode)
	j.Result.Match(node)
}

func (j *jsonWriter) End(node rdf.Term, _ string) {
	j.header.Meter.Keep(bytesPerNode)
	j.Result.End(node, "") // the format has no place for its home
}

func (j *jsonWriter) Close(stats budget.Stats) error {
	if meter := j.header.Meter; !j.sort(meter) {
		j.Matches, j.Ends, j.Edges = firstFew(j.Matches), firstFew(j.Ends), firstFew(j.Edges)
		j.Problem(result.Problem{Kind: result.ProblemLimit, Server: j.header.Server, Detail: meter.Why()})
		j.sort(nil)
	}
	o := j.out
	o.line(`{"id":`, asJSON(j.header.ID), `,"complete":`, asJSON(j.Complete()), ",")
	listField(o, "matches", j.Matches, o.jsonNode)
	listField(o, "ends", j.Ends, o.jsonNode)
	listField(o, "edges", j.Edges, func(edge result.Edge) { o.jsonEdge("{", edge) })
	if j.header.Routes {
		listField(o, "paths", j.Routes, func(route result.Route) { o.jsonRoute("{", route) })
	}
	listField(o, "errors", j.Problems, func(problem result.Problem) { o.add(asJSON(problemObject(problem))) })
	listField(o, "warnings", j.Warnings, func(warning result.Warning) { o.add(asJSON(warning.Message())) })
	o.line(` "prefixes":`, asJSON(j.header.Prefixes), ",")
	o.line(` "stats":`, asJSON(statsObject(stats)), "}")
	return o.err
}

// sort leaves the paths alone: a query may have asked for their order.
func (j *jsonWriter) sort(meter *budget.Meter) (sorted bool) {
	budget.Sort(meter, j.Matches, cmp.Compare)
	budget.Sort(meter, j.Ends, cmp.Compare)
	slices.SortFunc(j.Warnings, func(a, b result.Warning) int { return cmp.Compare(a.Message(), b.Message()) })
	budget.Sort(meter, j.Edges, func(a, b result.Edge) int { return a.Compare(b.Triple) })
	slices.SortFunc(j.Problems, func(a, b result.Problem) int {
		if order := cmp.Or(cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.Node, b.Node), cmp.Compare(a.Server, b.Server)); order != 0 {
			return order
		}
		return cmp.Compare(a.Message(), b.Message())
	})
	return !meter.IsSpent()
}

func firstFew[T any](items []T) []T { return items[:min(len(items), mostUnsorted)] }

// listField gives each item a line, so that two results can be compared with diff.
func listField[T any](o *output, name string, items []T, write func(T)) {
	o.add(` "`, name, `":`)
	jsonList(o, items, func(item T) {
		o.line()
		o.add("  ")
		write(item)
	})
	o.line(",")
}
