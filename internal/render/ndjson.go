package render

import (
	"strconv"

	"pets/internal/rdf"
	"pets/internal/result"
)

// ndjsonWriter writes an event a line, between a start and a summary.
type ndjsonWriter struct {
	out    *output
	header Header

	edges, matches, ends, problems, warnings, routes int
}

func newNDJSON(o *output, header Header) *ndjsonWriter {
	o.add(`{"type":"start","id":`)
	o.jsonString(header.ID)
	o.add(`,"server":`)
	o.jsonString(header.Server)
	if header.Start != "" {
		o.add(`,"node":`)
		o.jsonTerm(header.Start)
	}
	if header.Routes {
		o.add(`,"lists_paths":true`)
	}
	o.add(",")
	o.jsonPrefixes(header.Prefixes)
	o.line("}")
	return &ndjsonWriter{out: o, header: header}
}

func (n *ndjsonWriter) Edge(edge result.Edge) {
	n.edges++
	n.out.add(`{"type":"edge",`)
	n.out.edgeFields(edge)
	n.out.line("}")
}

func (n *ndjsonWriter) Match(node rdf.Term) {
	n.matches++
	n.out.add(`{"type":"match","node":`)
	n.out.jsonTerm(node)
	n.out.line("}")
}

func (n *ndjsonWriter) End(node rdf.Term, home string) {
	n.ends++
	n.out.add(`{"type":"end","node":`)
	n.out.jsonTerm(node)
	if home != "" {
		n.out.add(`,"server":`)
		n.out.jsonString(home)
	}
	n.out.line("}")
}

func (n *ndjsonWriter) Problem(problem result.Problem) {
	n.problems++
	n.out.add(`{"type":"error",`)
	n.out.problemFields(problem)
	n.out.line("}")
}

func (n *ndjsonWriter) Warning(message string) {
	n.warnings++
	n.out.add(`{"type":"warning","message":`)
	n.out.jsonString(message)
	n.out.line("}")
}

func (n *ndjsonWriter) Route(route result.Route) {
	n.routes++
	n.out.add(`{"type":"path",`)
	n.out.routeFields(route)
	n.out.line("}")
}

func (n *ndjsonWriter) Close(stats result.Stats) error {
	o := n.out
	o.add(`{"type":"summary","id":`)
	o.jsonString(n.header.ID)
	o.add(`,"complete":`, strconv.FormatBool(n.problems == 0))
	o.jsonCount(`,"counts":{"edges":`, n.edges)
	o.jsonCount(`,"matches":`, n.matches)
	o.jsonCount(`,"ends":`, n.ends)
	o.jsonCount(`,"paths":`, n.routes)
	o.jsonCount(`,"errors":`, n.problems)
	o.jsonCount(`,"warnings":`, n.warnings)
	o.add("},")
	o.jsonStats(stats)
	o.line("}")
	return o.err
}
