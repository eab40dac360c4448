package render

import (
	"cmp"
	"slices"
	"strconv"

	"pets/internal/result"
)

// jsonWriter keeps the whole result, because its lists are sorted.
type jsonWriter struct {
	result.Result
	out    *output
	header Header
}

func (j *jsonWriter) Close(stats result.Stats) error {
	j.sort()
	o := j.out
	o.add(`{"id":`)
	o.jsonString(j.header.ID)
	o.line(`,"complete":`, strconv.FormatBool(j.Complete()), ",")
	listField(o, "matches", j.Matches, o.jsonTerm)
	listField(o, "ends", j.Ends, o.jsonTerm)
	listField(o, "edges", j.Edges, braced(o, o.edgeFields))
	if j.header.Routes {
		listField(o, "paths", j.Routes, braced(o, o.routeFields))
	}
	listField(o, "errors", j.Problems, braced(o, o.problemFields))
	listField(o, "warnings", j.Warnings, o.jsonString)
	o.add(" ")
	o.jsonPrefixes(j.header.Prefixes)
	o.line(",")
	o.add(" ")
	o.jsonStats(stats)
	o.line("}")
	return o.err
}

// sort leaves the paths alone: a query may have asked for their order.
func (j *jsonWriter) sort() {
	slices.Sort(j.Matches)
	slices.Sort(j.Ends)
	slices.Sort(j.Warnings)
	slices.SortFunc(j.Edges, func(a, b result.Edge) int { return a.Compare(b.Triple) })
	slices.SortFunc(j.Problems, func(a, b result.Problem) int {
		return cmp.Or(cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.Node, b.Node),
			cmp.Compare(a.Server, b.Server), cmp.Compare(a.Message, b.Message))
	})
}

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
