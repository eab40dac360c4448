package render

import (
	"pets/internal/base/budget"
	"pets/internal/rdf"
	"pets/internal/walk/result"
)

// verdictWriter writes one word: whether anything matches.
type verdictWriter struct {
	discard
	out          *output
	matched, cut bool
}

func (v *verdictWriter) Match(rdf.Term)         { v.matched = true }
func (v *verdictWriter) Problem(result.Problem) { v.cut = true }

func (v *verdictWriter) Close(budget.Stats) error {
	switch {
	case v.matched:
		v.out.line("yes")
	case v.cut:
		v.out.line("unknown")
	default:
		v.out.line("no")
	}
	return v.out.err
}
