package graphdb

import (
	"context"
	"slices"
	"strings"

	"pets/internal/rdf"
)

const xsdInt = rdf.NamespaceXSD + "int"

// dialect is how an endpoint misprints literals.
type dialect struct {
	virtuoso     bool
	integerAsInt bool // as QLever does
}

func isVirtuoso(product string) bool { return strings.HasPrefix(product, "Virtuoso") }

// dialect asks the endpoint once, when it first matters. The rounded number
// gives Virtuoso away behind a proxy that replaces its Server header.
func (s *Source) dialect(ctx context.Context) (dialect, error) {
	if known := s.knownDialect.Load(); known != nil {
		return *known, nil
	}
	found, err := s.client.query(ctx, "SELECT ?s ?o { BIND(1 AS ?s) BIND(1234.56789e0 AS ?o) }")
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
	s.knownDialect.Store(&learnt)
	return learnt, nil
}

// findable returns a selection in the shape in which the endpoint finds its nodes.
func (s *Source) findable(ctx context.Context, wanted selection) (selection, error) {
	wanted.tags = &s.tags
	if !wanted.isOf(formElusive) && !wanted.isOf(formFloat) {
		return wanted, nil
	}
	spoken, err := s.dialect(ctx)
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
func (s *Source) interpret(ctx context.Context, rows []row) error {
	if !slices.ContainsFunc(rows, row.dependsOnDialect) {
		return nil
	}
	spoken, err := s.dialect(ctx)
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
