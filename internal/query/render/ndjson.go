package render

import (
	"strconv"

	"pets/internal/base/budget"
	"pets/internal/rdf"
	"pets/internal/walk/result"
)

// ndjsonWriter writes an event a line, between a start and a summary.
type ndjsonWriter struct {
	tally            result.Tally
	out              *output
	header           Header
	terms            numbered       // their texts are without quotes
	middles, endings memo[rdf.Term] // by predicate, and by server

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
	return &ndjsonWriter{
		out: o, header: header, terms: numbered{meter: header.Meter},
		middles: newMemo(func(predicate rdf.Term) string { return `","p":"` + insideJSON(predicate) + `","o":"` }),
		endings: newMemo(func(server rdf.Term) string { return `","server":"` + insideJSON(server.Value()) + `"` + handOverField }),
	}
}

// Part puts each edge's line together from its ends and two pieces that seldom change.
func (n *ndjsonWriter) Part(part *result.Part) {
	n.out.batch(part, func() {
		n.terms.learn(part)
		known := n.terms.known
		for _, term := range part.Terms {
			known[term.Number].text = insideJSON(term.Term)
		}
		var last result.NumberedEdge
		var middle, end, endOfHandOver string
		for _, edge := range part.Edges {
			if edge.P != last.P {
				last.P, middle = edge.P, n.middles.of(known[edge.P].term)
			}
			if edge.Server != last.Server {
				last.Server, endOfHandOver = edge.Server, n.endings.of(known[edge.Server].term)
				end = endOfHandOver[:len(endOfHandOver)-len(handOverField)]
			}
			line := append(append(n.out.pending, `{"type":"edge","s":"`...), known[edge.S].text...)
			line = append(append(line, middle...), known[edge.O].text...)
			if edge.HandOver {
				line = append(line, endOfHandOver...)
			} else {
				line = append(line, end...)
			}
			line = append(line, "}\n"...)
			n.out.pending = line
			n.out.endLine()
		}
		n.edges += len(part.Edges)
		for _, match := range part.Matches {
			n.Match(match.Term)
		}
		for _, end := range part.Ends {
			n.End(end.Node, end.Home)
		}
	})
}

func (n *ndjsonWriter) Edge(edge result.Edge) {
	n.edges++
	n.out.add(`{"type":"edge",`)
	n.out.edgeFields(edge)
	n.out.line("}")
}

func (n *ndjsonWriter) Match(node rdf.Term) {
	n.matches++
	n.out.escapedLine(`{"type":"match","node":"`, insideJSON(node), `"}`)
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
	n.tally.Add(problem)
	n.out.add(`{"type":"error",`)
	n.out.problemFields(problem)
	n.out.line("}")
}

func (n *ndjsonWriter) Warning(warning result.Warning) {
	n.warnings++
	n.out.add(`{"type":"warning","message":`)
	n.out.jsonString(warning.Message())
	n.out.add(`,"code":`)
	n.out.jsonString(string(warning.Code))
	n.out.line("}")
}

func (n *ndjsonWriter) Route(route result.Route) {
	n.routes++
	n.out.add(`{"type":"path",`)
	n.out.routeFields(route)
	n.out.line("}")
}

func (n *ndjsonWriter) Close(stats budget.Stats) error {
	o := n.out
	o.add(`{"type":"summary","id":`)
	o.jsonString(n.header.ID)
	o.add(`,"complete":`, strconv.FormatBool(n.tally.Complete()))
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
