package page

import (
	"slices"

	"pets/internal/query/report"
	"pets/internal/rdf"
)

const maxThings = 3

// things offers some codes to trace: of finished goods where the sorted sample
// has the trace vocabulary, else of the start of its best example.
func things(triples []rdf.Triple) []string {
	var wholes []rdf.Term
	unfit := map[rdf.Term]bool{}
	for _, t := range triples {
		switch {
		case t.P == rdf.MadeFrom || t.P == rdf.Contains:
			wholes, unfit[t.O] = append(wholes, t.S), true
		case t.P == rdf.Type && t.O == rdf.Event:
			unfit[t.S] = true
		}
	}
	if len(wholes) == 0 {
		wholes = []rdf.Term{newSample(triples).bestTrace().start}
	}
	codes := []string{}
	for _, whole := range slices.Compact(wholes) {
		if whole.IsIRI() && !unfit[whole] && len(codes) < maxThings {
			codes = append(codes, report.Code(whole))
		}
	}
	return codes
}
