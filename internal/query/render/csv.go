package render

import (
	"regexp"
	"strconv"
	"strings"

	"pets/internal/base/budget"
	"pets/internal/base/plaintext"
	"pets/internal/rdf"
	"pets/internal/walk/result"
)

const csvColumns = "subject,predicate,object,server"

// splitFormula finds where a spreadsheet that splits at semicolons, as many
// locales do, would begin a formula in the middle of our cell.
var splitFormula = regexp.MustCompile(`;([\s"]*[=+\-@])`)

// csvWriter writes a row for each edge.
type csvWriter struct {
	discard
	out     *output
	terms   spellings
	servers memo[string]
}

func newCSV(out *output, header Header) Writer {
	names := header.Prefixes.Shortener()
	cell := func(term rdf.Term) string { return csvCell(names.Shorten(term)) }
	edges := &csvWriter{
		out:     out,
		terms:   newSpellings(header.Meter, cell, cell),
		servers: newMemo(func(server string) string { return csvCell(plaintext.OneLine(server)) }),
	}
	if header.Routes {
		out.line(csvColumns, ",path,step")
		return &csvRouteWriter{csvWriter: edges, storedAt: map[rdf.Triple]string{}}
	}
	out.line(csvColumns)
	return edges
}

// csvCell quotes text so that a spreadsheet cannot take it for a formula. No
// term begins like one, and \u003B is Turtle for a semicolon, so terms lose nothing.
func csvCell(text string) string {
	if strings.Contains(text, ";") {
		text = splitFormula.ReplaceAllString(text, `\u003B$1`)
	}
	if strings.IndexAny(text, "=+-@ ") == 0 {
		text = "'" + text
	}
	if strings.ContainsAny(text, `",;`) {
		return `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	return text
}

func (c *csvWriter) addCells(triple rdf.Triple, server string) {
	c.out.add(c.terms.nodes.of(triple.S), ",", c.terms.predicates.of(triple.P), ",", c.terms.nodes.of(triple.O), ",", c.servers.of(server))
}

func (c *csvWriter) Edge(edge result.Edge) {
	c.addCells(edge.Triple, edge.Server)
	c.out.line()
}

func (c *csvWriter) Close(budget.Stats) error { return c.out.err }

// csvRouteWriter writes a row for each step of each path. A path of no edges
// has one row, step 0, with its node as the subject.
type csvRouteWriter struct {
	*csvWriter
	storedAt map[rdf.Triple]string // a path comes after its edges
	paths    int
}

func (c *csvRouteWriter) Edge(edge result.Edge) { c.storedAt[edge.Triple] = edge.Server }

func (c *csvRouteWriter) Route(route result.Route) {
	if c.paths++; len(route.Edges) == 0 {
		c.row(rdf.Triple{S: route.Nodes[0]}, 0)
	}
	for i, triple := range route.Edges {
		c.row(triple, i+1)
	}
}

func (c *csvRouteWriter) row(triple rdf.Triple, step int) {
	c.addCells(triple, c.storedAt[triple])
	c.out.line(",", strconv.Itoa(c.paths), ",", strconv.Itoa(step))
}
