package reshape

import (
	"slices"

	"pets/internal/evaltree/syntax"
	"pets/internal/rdf"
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

// suspectLiteral catches PRED != "price", which holds for every triple.
func (p *parser) suspectLiteral(place, value *node) {
	if (place.kind == subject || place.kind == predicate) && value.term.IsLiteral() {
		p.warnings = append(p.warnings, syntax.ErrorAt(p.text, value.offset,
			"a subject or predicate never equals a literal; a name has a prefix and no quotes, as in :name"))
	}
}

func mentions(triples []rdf.Triple, name rdf.Term) bool {
	return slices.ContainsFunc(triples, func(t rdf.Triple) bool { return t.S == name || t.P == name || t.O == name })
}
