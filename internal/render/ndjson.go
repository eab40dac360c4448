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
	// An edge's line is put together from pieces that are each spelt once.
	nodes   numbered
	middles memo[rdf.Term]
	servers memo[string]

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
	n := &ndjsonWriter{out: o, header: header}
	n.nodes.compute = func(term rdf.Term) string {
		header.Meter.Keep(bytesPerNumbered)
		return insideJSON(term)
	}
	n.middles = newMemo(func(predicate rdf.Term) string { return `","p":"` + insideJSON(predicate) + `","o":"` })
	n.servers = newMemo(insideJSON[string])
	return n
}

func (n *ndjsonWriter) Gather(more bool) { n.out.gather(more) }

func (n *ndjsonWriter) Edge(edge result.Edge) {
	n.edges++
	end := `"}`
	if edge.HandOver {
		end = `","handover":true}`
	}
	line := append(append(n.out.pending, `{"type":"edge","s":"`...), n.nodes.of(edge.Numbers[0], edge.S)...)
	line = append(append(line, n.middles.of(edge.P)...), n.nodes.of(edge.Numbers[1], edge.O)...)
	n.out.pending = append(append(line, `","server":"`...), n.servers.of(edge.Server)...)
	n.out.harmlessLine(end)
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
