package rdf

import (
	"fmt"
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

// SuspectPredicate reports a predicate that seems to be a slip for one of the
// node ontology. Such a slip shows what was to be private, or ends a walk early.
func SuspectPredicate(predicate Term) error {
	for _, meant := range []Term{Private, PointsToServer, HasIP} {
		// A vocabulary of one's own may well have "hasID".
		isNear := predicate.LocalName() == meant.LocalName() || strings.HasPrefix(predicate.Value(), NamespaceNode)
		if predicate != HasID && isNear && predicate.MayBeSlipFor(meant) {
			return fmt.Errorf("the predicate %s means nothing to PETS; did you mean nodeOntology:%s, which is %s?", predicate, meant.LocalName(), meant)
		}
	}
	return nil
}
