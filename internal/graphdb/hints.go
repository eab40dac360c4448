package graphdb

import (
	"context"
	"fmt"
	"maps"
	"net/http"
	"strings"
	"time"

	"pets/internal/rdf"
	"pets/internal/source"
)

// A search for hints looks at so many subjects, objects and triples,
// for so long.
const (
	namesSearched = 100_000
	namesTimeout  = 3 * time.Second
)

// prefixTimeout is short, since a query waits for the prefixes before it begins.
const prefixTimeout = 5 * time.Second

// Names implements source.Catalog.
func (s *Source) Names(ctx context.Context, search source.Search) ([]rdf.Term, error) {
	if search.Limit <= 0 {
		return nil, nil
	}
	if search.Fits != nil {
		return s.namesThatFit(ctx, search)
	}
	search.Fragment = strings.ToLower(search.Fragment)
	patient, cancel := context.WithTimeout(ctx, namesTimeout)
	defer cancel()
	if search.Thorough {
		patient = ctx
	}
	found, err := s.answers.Load().get(patient, fmt.Sprint("names ", search), func() (answer, error) {
		return s.names(patient, search)
	})
	if err != nil && (search.Thorough || ctx.Err() != nil || patient.Err() == nil && !isFault(err, faultCut)) {
		return nil, err
	}
	var names []rdf.Term
	for _, triple := range found.triples {
		names = append(names, triple.S)
	}
	return names, nil
}

// names returns its finds as the subjects of triples.
func (s *Source) names(ctx context.Context, search source.Search) (answer, error) {
	searched := fmt.Sprint("LIMIT ", namesSearched)
	if search.Thorough {
		searched = ""
	}
	rows, err := s.fetcher.allRows(ctx, "?s", fmt.Sprintf(`SELECT DISTINCT ?s {
{ SELECT DISTINCT ?s { { SELECT ?s { ?x ?s ?y } %[1]s } } } UNION
{ SELECT DISTINCT ?s { ?s ?x ?y } %[1]s } UNION
{ SELECT DISTINCT ?s { ?x ?y ?s FILTER(isIRI(?s)) } %[1]s }
FILTER(isIRI(?s) && CONTAINS(LCASE(STR(?s)), %s)) } LIMIT %d`, searched, spellString(search.Fragment), search.Limit))
	if err != nil {
		return answer{}, err
	}
	var found []rdf.Triple
	for _, row := range rows {
		if row.S.Type == "uri" {
			found = append(found, rdf.Triple{S: rdf.IRI(row.S.Value)})
		}
	}
	return answer{triples: distinct(found)}, nil
}

// Prefixes implements source.Source. Only the RDF4J protocol offers any. While
// the endpoint fails, those that it last gave still hold: a query that uses them
// should hear of that failure, not of an unknown prefix.
func (s *Source) Prefixes(ctx context.Context) (rdf.Prefixes, error) {
	if s.client.address.repository == "" {
		return rdf.Prefixes{}, nil
	}
	prefixes, err := s.prefixes.get(ctx, "prefixes", func() (rdf.Prefixes, error) { return s.namespaces(ctx) })
	if err == nil {
		s.lastPrefixes.Store(&prefixes)
	}
	if last := s.lastPrefixes.Load(); last != nil {
		return maps.Clone(*last), nil
	}
	return nil, err
}

func (s *Source) namespaces(ctx context.Context) (rdf.Prefixes, error) {
	ctx, cancel := s.client.within(ctx, prefixTimeout)
	defer cancel()
	prefixes := rdf.Prefixes{}
	results, err := s.client.results(ctx, call{method: http.MethodGet, target: s.client.address.relative("namespaces")})
	if status := faultOf(err).status; isFault(err, faultLasting) && status >= 400 && status != http.StatusUnauthorized && status < 500 {
		return prefixes, nil // a gateway may let nothing but queries through
	}
	if err != nil {
		return nil, err
	}
	for _, row := range results.rows {
		if row.S.isBound() && rdf.IsPrefix(row.S.Value) && row.O.Value != "" {
			prefixes[strings.Clone(row.S.Value)] = strings.Clone(row.O.Value)
		}
	}
	return prefixes, nil
}
