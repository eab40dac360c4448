package graphdb

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"
	"time"

	"pets/internal/rdf"
)

// Names are hints. Their search looks at so many subjects, objects and triples,
// for so long.
const (
	namesSearched = 100_000
	namesTimeout  = 3 * time.Second
)

// prefixTimeout is short, since a query waits for the prefixes before it begins.
const prefixTimeout = 5 * time.Second

// Match implements traverse.Catalog.
func (s *Source) Match(ctx context.Context, pattern rdf.Triple, limit int) ([]rdf.Triple, error) {
	subject, object := formOf(pattern.S, false), formOf(pattern.O, true)
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case pattern.S != "" && subject == formAbsent, pattern.O != "" && object == formAbsent, pattern.P != "" && !pattern.P.IsIRI():
		return nil, nil
	case subject == formUnreadable, object == formUnreadable:
		return nil, errors.New("a blank node of this SPARQL endpoint cannot be asked for by its label")
	}
	found, err := s.answers.get(ctx, fmt.Sprintf("match %d %s", limit, pattern), func() (answer, error) {
		triples, err := s.match(ctx, pattern, limit)
		return answer{triples: triples}, err
	})
	return slices.Clone(found.triples), err
}

func (s *Source) match(ctx context.Context, pattern rdf.Triple, limit int) ([]rdf.Triple, error) {
	wanted, exact := selectionOf(pattern)
	where, pagedLimit := wanted.where(), 0
	if exact && limit > 0 {
		where, pagedLimit = fmt.Sprintf("SELECT DISTINCT ?s ?p ?o { %s } LIMIT %d", where, limit), limit
	}
	triples, err := s.allTriples(ctx, where)
	if first := err; first != nil {
		triples, err = s.fetchAfter(ctx, first, wanted, pagedLimit)
		if slices.ContainsFunc(triples, hasPassingLabel) {
			return nil, fmt.Errorf("%w, and blank nodes cannot be read in pages", first)
		}
	}
	if err != nil {
		return nil, err
	}
	triples = slices.DeleteFunc(distinct(triples), func(t rdf.Triple) bool { return !t.Fits(pattern) })
	if limit > 0 && len(triples) > limit {
		triples = slices.Clone(triples[:limit])
	}
	return triples, nil
}

func hasPassingLabel(t rdf.Triple) bool {
	return startsWith(t.S, passingLabel) || startsWith(t.O, passingLabel)
}

// selectionOf reports whether the selection holds nothing but what fits.
func selectionOf(pattern rdf.Triple) (wanted selection, exact bool) {
	if pattern.P != "" {
		wanted.predicates = []rdf.Term{pattern.P}
	}
	switch {
	case pattern.S != "":
		wanted.nodes = []rdf.Term{pattern.S}
		if isPlainIRI(pattern.O) {
			wanted.other = pattern.O
		}
		return wanted, wanted.other == pattern.O
	case pattern.O != "":
		wanted.nodes, wanted.backward = []rdf.Term{pattern.O}, true
		form := formOf(pattern.O, true)
		return wanted, form != formValue && form != formOddLiteral
	default:
		return wanted, true
	}
}

// Names implements traverse.Catalog.
func (s *Source) Names(ctx context.Context, fragment string, limit int) ([]rdf.Term, error) {
	if limit <= 0 {
		return nil, nil
	}
	fragment = strings.ToLower(fragment)
	patient, cancel := context.WithTimeout(ctx, namesTimeout)
	defer cancel()
	found, err := s.answers.get(patient, fmt.Sprintf("names %d %s", limit, fragment), func() (answer, error) {
		return s.names(patient, fragment, limit)
	})
	if err != nil && (ctx.Err() != nil || patient.Err() == nil && !isFault(err, faultCut)) {
		return nil, err
	}
	var names []rdf.Term
	for _, triple := range found.triples {
		names = append(names, triple.S)
	}
	return names, nil
}

// names returns its finds as the subjects of triples.
func (s *Source) names(ctx context.Context, fragment string, limit int) (answer, error) {
	results, err := s.client.query(ctx, fmt.Sprintf(`SELECT DISTINCT ?s {
{ SELECT DISTINCT ?s { { SELECT ?s { ?x ?s ?y } LIMIT %[1]d } } } UNION
{ SELECT DISTINCT ?s { ?s ?x ?y } LIMIT %[1]d } UNION
{ SELECT DISTINCT ?s { ?x ?y ?s FILTER(isIRI(?s)) } LIMIT %[1]d }
FILTER(isIRI(?s) && CONTAINS(LCASE(STR(?s)), %s)) } LIMIT %d`, namesSearched, spellString(fragment), limit))
	if err != nil {
		return answer{}, err
	}
	var found []rdf.Triple
	for _, row := range results.rows {
		if row.S.Type == "uri" {
			found = append(found, rdf.Triple{S: rdf.IRI(row.S.Value)})
		}
	}
	return answer{triples: distinct(found)}, nil
}

// Prefixes implements traverse.Source. Only the RDF4J protocol offers any. While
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
	results, err := s.client.results(ctx, http.MethodGet, s.client.address.relative("namespaces"), "")
	if status := statusOf(err); isFault(err, faultLasting) && status >= 400 && status != http.StatusUnauthorized && status < 500 {
		return prefixes, nil // a gateway may let nothing but queries through
	}
	if err != nil {
		return nil, err
	}
	for _, row := range results.rows {
		if row.Prefix.isBound() && rdf.IsPrefix(row.Prefix.Value) && row.Namespace.Value != "" {
			prefixes[row.Prefix.Value] = row.Namespace.Value
		}
	}
	return prefixes, nil
}
