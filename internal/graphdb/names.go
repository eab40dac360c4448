package graphdb

import (
	"context"
	"fmt"
	"strconv"

	"pets/internal/rdf"
)

// hashes is how many values the first eight digits of a name's MD5 can have.
const hashes uint64 = 1 << 32

// EachName passes every IRI that is the subject or object of a triple, perhaps
// more than once, or else it fails. It never answers from the cache.
//
// What is too much for one response is read in ranges of the names' hashes.
// Unlike pages these need no sort, and no name slips out while the data changes.
func (s *Source) EachName(ctx context.Context, each func(rdf.Term) error) error {
	for from, width := uint64(0), hashes; from < hashes; {
		names, err := s.namesHashed(ctx, from, from+width)
		if isFault(err, faultCut) && width > hashes>>16 {
			width /= 2
			continue
		}
		if err != nil {
			return err
		}
		for _, name := range names {
			if err := each(name); err != nil {
				return err
			}
		}
		from += width
	}
	return nil
}

// namesHashed asks for the names and for their count, which shows a cut in
// whatever order the rows come.
func (s *Source) namesHashed(ctx context.Context, from, to uint64) (names []rdf.Term, err error) {
	const hash = `COALESCE(MD5(STR(?s)), "0")` // a name that cannot be hashed still lies in a range
	wanted := "isIRI(?s)"
	if from > 0 {
		wanted += fmt.Sprintf(` && %s >= "%08x"`, hash, from)
	}
	if to < hashes {
		wanted += fmt.Sprintf(` && %s < "%08x"`, hash, to)
	}
	all := "{ SELECT DISTINCT ?s { { ?s ?x ?y } UNION { ?x ?y ?s } FILTER(" + wanted + ") } }"
	found, err := s.client.query(ctx, "SELECT ?s ?o { "+all+" UNION { SELECT (COUNT(*) AS ?o) { "+all+" } } }")
	if err != nil {
		return nil, err
	}
	var count string
	for _, row := range found.rows {
		if !row.S.isBound() {
			count = row.O.Value
		} else if row.S.Type == "uri" {
			names = append(names, rdf.IRI(row.S.Value))
		}
	}
	if count != strconv.Itoa(len(found.rows)-1) {
		return nil, s.client.fault(faultCut, "cut its list of names at %d rows", len(found.rows))
	}
	return names, nil
}
