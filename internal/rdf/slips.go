package rdf

import (
	"strings"

	"github.com/agnivade/levenshtein"
)

// MayBeSlipFor reports whether an IRI is not another, but has its local name in
// some case or namespace, or with one typing error in five letters.
func (t Term) MayBeSlipFor(meant Term) bool {
	const longest = 100
	if t == meant || len(t.LocalName()) > longest {
		return false
	}
	name, other := strings.ToLower(t.LocalName()), strings.ToLower(meant.LocalName())
	return levenshtein.ComputeDistance(name, other) <= len(other)/5
}

// MisspeltNodeTerm returns the term of the node ontology that a predicate seems
// to be a slip for, or no term. Such a slip shows what was to be private, or
// ends a walk early, and no error tells of it.
func MisspeltNodeTerm(predicate Term) (meant Term) {
	for _, meant := range []Term{Private, PointsToServer, HasIP} {
		// A vocabulary of one's own may well have "privacy" or "hasID".
		isNear := predicate.LocalName() == meant.LocalName() || strings.HasPrefix(predicate.Value(), NamespaceNode)
		if predicate != HasID && isNear && predicate.MayBeSlipFor(meant) {
			return meant
		}
	}
	return ""
}
