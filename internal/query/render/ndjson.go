package render

import (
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
	start := object{"id", header.ID, "server", header.Server}
	if header.Start != "" {
		start = append(start, "node", header.Start)
	}
	if header.Routes {
		start = append(start, "lists_paths", true)
	}
	o.event("start", append(start, "prefixes", header.Prefixes))
	return &ndjsonWriter{
		out: o, header: header, terms: numbered{meter: header.Meter},
		middles: newMemo(func(predicate rdf.Term) string { return `","p":"` + insideJSON(predicate) + `","o":"` }),
		endings: newMemo(func(server rdf.Term) string { return `","server":"` + insideJSON(server.Value()) + `"` + handOverField }),
	}
}

func (o *output) event(kind string, fields object) {
	o.line(asJSON(append(object{"type", kind}, fields...)))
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
	n.out.jsonEdge(`{"type":"edge",`, edge)
	n.out.escapedLine()
}

func (n *ndjsonWriter) Match(node rdf.Term) {
	n.matches++
	n.out.escapedLine(`{"type":"match","node":"`, insideJSON(node), `"}`)
}

func (n *ndjsonWriter) End(node rdf.Term, home string) {
	n.ends++
	n.out.add(`{"type":"end","node":"`, insideJSON(node))
	if home != "" {
		n.out.add(`","server":"`, insideJSON(home))
	}
	n.out.escapedLine(`"}`)
}

func (n *ndjsonWriter) Problem(problem result.Problem) {
	n.problems++
	n.tally.Add(problem)
	n.out.event("error", problemObject(problem))
}

func (n *ndjsonWriter) Warning(warning result.Warning) {
	n.warnings++
	n.out.event("warning", object{"message", warning.Message(), "code", warning.Code})
}

func (n *ndjsonWriter) Route(route result.Route) {
	n.routes++
	n.out.jsonRoute(`{"type":"path",`, route)
	n.out.escapedLine()
}

func (n *ndjsonWriter) Close(stats budget.Stats) error {
	counts := object{"edges", n.edges, "matches", n.matches, "ends", n.ends, "paths", n.routes, "errors", n.problems, "warnings", n.warnings}
	n.out.event("summary", object{"id", n.header.ID, "complete", n.tally.Complete(), "counts", counts, "stats", statsObject(stats)})
	return n.out.err
}
