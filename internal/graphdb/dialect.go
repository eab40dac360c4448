package graphdb

import (
	"context"
	"slices"
	"strings"
	"sync/atomic"

	"pets/internal/rdf"
)

const xsdInt = rdf.NamespaceXSD + "int"

// corrector runs SELECTs, and makes up for the ways in which an endpoint, Virtuoso
// above all, misprints literals or fails to find them. It learns those as it goes.
type corrector struct {
	client       *client
	tags         tagSpellings
	knownDialect atomic.Pointer[dialect] // nil until it matters
	rounds       atomic.Bool             // the endpoint has been seen to print numbers short
}

// rows runs a SELECT of some variables, ?o among them.
func (c *corrector) rows(ctx context.Context, variables, rest string) (*results, error) {
	exact := c.rounds.Load()
	query := "SELECT " + variables
	if exact {
		query += " " + exactColumns
	}
	found, err := c.client.query(ctx, query+" "+rest)
	if err == nil {
		err = c.interpret(ctx, found.rows)
	}
	if err == nil && !exact && slices.ContainsFunc(found.rows, row.mayBeRounded) {
		c.rounds.Store(true)
		return c.rows(ctx, variables, rest)
	}
	return found, err
}

// dialect is how an endpoint misprints literals.
type dialect struct {
	virtuoso     bool
	integerAsInt bool // as QLever does
}

func isVirtuoso(product string) bool { return strings.HasPrefix(product, "Virtuoso") }

// dialect asks the endpoint once, when it first matters. The rounded number
// gives Virtuoso away behind a proxy that replaces its Server header.
func (c *corrector) dialect(ctx context.Context) (dialect, error) {
	if known := c.knownDialect.Load(); known != nil {
		return *known, nil
	}
	found, err := c.client.query(ctx, "SELECT ?s ?o { BIND(1 AS ?s) BIND(1234.56789e0 AS ?o) }")
	if err != nil {
		return dialect{}, err
	}
	var sample row
	if len(found.rows) > 0 {
		sample = found.rows[0]
	}
	learnt := dialect{
		virtuoso:     isVirtuoso(found.server) || sample.O.isVirtuosos() || sample.O.Value == "1234.57",
		integerAsInt: sample.S.Datatype == xsdInt,
	}
	c.knownDialect.Store(&learnt)
	return learnt, nil
}

// findable returns a selection in the shape in which the endpoint finds its nodes.
func (c *corrector) findable(ctx context.Context, wanted selection) (selection, error) {
	wanted.tags = &c.tags
	if !wanted.isOf(formElusive) && !wanted.isOf(formFloat) {
		return wanted, nil
	}
	spoken, err := c.dialect(ctx)
	wanted.byText, wanted.asDoubles = spoken.virtuoso && wanted.isOf(formElusive), spoken.virtuoso && wanted.isOf(formFloat)
	return wanted, err
}

// dependsOnDialect reports an ?o that means one thing or another, by who printed it.
func (r row) dependsOnDialect() bool {
	isDigitForTruth := len(r.O.Value) == 1 && r.O.Datatype == rdf.XSDBoolean.Value()
	return r.O.Type == "literal" && (r.O.Datatype == xsdInt || isDigitForTruth || isRoundedByVirtuoso(r.O.Datatype))
}

// interpret restores QLever's integers, and gives Virtuoso's literals the mark
// that its versions before 7.2.16 give them.
func (c *corrector) interpret(ctx context.Context, rows []row) error {
	if !slices.ContainsFunc(rows, row.dependsOnDialect) {
		return nil
	}
	spoken, err := c.dialect(ctx)
	for i := range rows {
		switch object := &rows[i].O; {
		case spoken.virtuoso && object.Datatype != "":
			object.Type = virtuososLiteral
		case spoken.integerAsInt && object.Datatype == xsdInt:
			object.Datatype = rdf.XSDInteger.Value()
		}
	}
	return err
}
