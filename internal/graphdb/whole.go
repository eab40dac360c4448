package graphdb

import (
	"context"
	"fmt"
	"slices"

	"pets/internal/rdf"
)

const (
	// endRow follows the rows that were asked for. An endpoint that cuts results
	// without a word loses it, and so gives itself away.
	endRow = "BIND(1 AS ?end)"

	largestPage  = 10_000
	smallestPage = 2 // a page repeats the last row of the one before
)

// fetcher gets whole answers from an endpoint that may cut them. It keeps nothing.
type fetcher struct{ *corrector }

// allRows returns every row of a graph pattern from one request, or a faultCut.
func (f fetcher) allRows(ctx context.Context, variables, where string) ([]row, error) {
	found, err := f.rows(ctx, variables+" ?end", "{ { "+where+" } UNION { "+endRow+" } }")
	if err != nil {
		return nil, err
	}
	end := slices.IndexFunc(found.rows, func(r row) bool { return r.End != nil })
	if end < 0 || found.capped {
		return nil, f.client.fault(faultCut, "cut its result at %d rows", len(found.rows))
	}
	return slices.Delete(found.rows, end, end+1), nil
}

func (f fetcher) allTriples(ctx context.Context, where string) ([]rdf.Triple, error) {
	rows, err := f.allRows(ctx, "?s ?p ?o", where)
	if err != nil {
		return nil, err
	}
	return f.triplesOf(rows)
}

func (f fetcher) triplesOf(rows []row) ([]rdf.Triple, error) {
	triples := make([]rdf.Triple, len(rows))
	for i, row := range rows {
		var err error
		if triples[i], err = row.triple(); err != nil {
			return nil, f.client.fault(faultLasting, "answered with %v", err)
		}
		if row.O.Language != "" && triples[i].O != unsupportedTerm {
			f.tags.learn(row.O.Language)
		}
	}
	return triples, nil
}

// fetch returns all triples of a selection, in no order and perhaps repeated.
// What is too much for one request it halves, down to one node, which it pages.
// Temporary labels from different requests are then not to be compared.
func (f fetcher) fetch(ctx context.Context, wanted selection) ([]rdf.Triple, error) {
	var triples []rdf.Triple
	where := wanted.where()
	err := f.client.checkLength(where, len(wanted.nodes))
	if err == nil {
		triples, err = f.allTriples(ctx, where)
	}
	switch {
	case !isFault(err, faultCut) && !isFault(err, faultBadValue):
		return triples, err
	case len(wanted.nodes) <= 1:
		return f.fetchAfter(ctx, err, wanted, 0)
	}
	for _, half := range wanted.halves() {
		more, err := f.fetch(ctx, half)
		if err != nil {
			return nil, err
		}
		triples = append(triples, more...)
	}
	return triples, nil
}

// fetchAfter finds another way to a selection that cannot be halved.
func (f fetcher) fetchAfter(ctx context.Context, failure error, wanted selection, limit int) ([]rdf.Triple, error) {
	switch {
	case isFault(failure, faultCut):
		return f.fetchPages(ctx, wanted, limit)
	case isFault(failure, faultBadValue) && !wanted.byText:
		wanted.byText = true // Virtuoso fails on a literal such as "n/a"^^xsd:integer
		return f.fetch(ctx, wanted)
	default:
		return nil, failure
	}
}

// fetchPages reads a selection in order until it ends, or until it has a limit
// above 0. Pages overlap by a row, which shows that none slipped between them.
func (f fetcher) fetchPages(ctx context.Context, wanted selection, limit int) ([]rdf.Triple, error) {
	var triples []rdf.Triple
	for size := largestPage; limit <= 0 || len(triples) < limit; {
		offset := max(len(triples)-1, 0)
		page, err := f.fetchPage(ctx, wanted, offset, size)
		switch {
		case isFault(err, faultCut) && size > smallestPage:
			size = max(size/4, smallestPage)
			continue
		case isFault(err, faultCut):
			return nil, fmt.Errorf("%w, even when asked for %d rows", err, size)
		case err != nil:
			return nil, err
		case len(triples) > 0 && (len(page) == 0 || !alike(page[0], triples[offset])):
			return nil, f.client.fault(faultLasting, "cuts its results, and its pages do not fit together: did the data change meanwhile?")
		case len(page) <= 1:
			triples = append(triples[:offset], page...)
			return triples, f.checkEnd(ctx, wanted, len(triples))
		}
		triples = append(triples[:offset], page...)
	}
	return triples, nil
}

// checkEnd tells the last page from one that a silent limit has cut, since a
// page has no end row.
func (f fetcher) checkEnd(ctx context.Context, wanted selection, count int) error {
	beyond, err := f.allTriples(ctx, fmt.Sprintf("%s LIMIT 1 OFFSET %d", wanted.distinctRows(), count))
	if len(beyond) > 0 || isFault(err, faultCut) {
		return f.client.fault(faultLasting, "cuts its results, and its pages end after %d rows, which may not be all", count)
	}
	return err
}

// fetchPage sorts in a subquery: Virtuoso refuses to sort and skip more than
// 10,000 rows in one SELECT.
func (f fetcher) fetchPage(ctx context.Context, wanted selection, offset, size int) ([]rdf.Triple, error) {
	found, err := f.rows(ctx, "?s ?p ?o",
		fmt.Sprintf("{ { %s ORDER BY ?s ?p ?o } } LIMIT %d OFFSET %d", wanted.distinctRows(), size, offset))
	if err != nil {
		return nil, err
	}
	return f.triplesOf(found.rows)
}

// alike compares triples from two responses.
func alike(a, b rdf.Triple) bool {
	same := func(x, y rdf.Term) bool {
		return x == y || startsWith(x, temporaryLabel) && startsWith(y, temporaryLabel)
	}
	return same(a.S, b.S) && a.P == b.P && same(a.O, b.O)
}

func distinct(triples []rdf.Triple) []rdf.Triple {
	slices.SortFunc(triples, rdf.Triple.Compare)
	return slices.Compact(triples)
}
