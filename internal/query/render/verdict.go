package render

import (
	"pets/internal/base/budget"
	"pets/internal/rdf"
	"pets/internal/walk/result"
)

// verdictWriter writes one word: whether anything matches.
type verdictWriter struct {
	discard
	out     *output
	matched bool
	tally   result.Tally
}

func (v *verdictWriter) Match(rdf.Term)                 { v.matched = true }
func (v *verdictWriter) Problem(problem result.Problem) { v.tally.Add(problem) }

func (v *verdictWriter) Close(budget.Stats) error {
	switch {
	case v.matched:
		v.out.line("yes")
	case !v.tally.Complete():
		v.out.line("unknown")
	default:
		v.out.line("no")
	}
	return v.out.err
}
