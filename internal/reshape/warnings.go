package reshape

import (
	"slices"

	"pets/internal/rdf"
	"pets/internal/syntax"
)

// warnOfAbsentNames catches a misspelt name, which would quietly publish what
// the script was meant to drop. It must be called before the script runs.
func warnOfAbsentNames(s *script) (warnings []*syntax.Error) {
	for _, read := range s.reads {
		for _, name := range read.sought {
			if !slices.ContainsFunc(read.contexts, func(c *context) bool { return mentions(c.triples, name.term) }) {
				warnings = append(warnings, syntax.ErrorAt(s.text, name.offset, "%s is in none of the files of this READ", name.term))
			}
		}
	}
	return warnings
}

func mentions(triples []rdf.Triple, name rdf.Term) bool {
	return slices.ContainsFunc(triples, func(t rdf.Triple) bool { return t.S == name || t.P == name || t.O == name })
}
