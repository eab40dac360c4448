package rdfxml

import (
	"slices"
	"strings"

	"pets/internal/rdf"
)

var (
	syntaxAttributes = []string{"ID", "about", "nodeID", "resource", "parseType", "datatype"}
	// reserved names are never those of a node or a property.
	reserved = append([]string{"RDF", "aboutEach", "aboutEachPrefix", "bagID"}, syntaxAttributes...)
	// unqualified names are RDF's even with no prefix, as they were in 1999.
	unqualified = []string{"ID", "about", "resource", "parseType", "type"}
)

// attributes are those of an element, by what they are to RDF.
type attributes struct {
	syntax     []attribute
	properties []attribute
}

func attributesOf(e *element) (sorted attributes) {
	for _, a := range e.attributes {
		if a.namespace == "" && slices.Contains(unqualified, a.written.Local) {
			a.namespace = rdf.NamespaceRDF
		}
		switch local := a.inRDF(); {
		case strings.HasPrefix(strings.ToLower(spell(a.written)), "xml"):
		case (local == "ID" || local == "nodeID") && !isNCName(a.value):
			e.fail("rdf:%s is %.80q, which is no XML name", local, a.value)
		case slices.Contains(syntaxAttributes, local):
			sorted.syntax = append(sorted.syntax, a)
		case slices.Contains(reserved, local), local == "li", local == "Description":
			e.fail("rdf:%s cannot be an attribute", local)
		default:
			sorted.properties = append(sorted.properties, a)
		}
	}
	return sorted
}

// take removes an attribute of the syntax, so that those left over are the misplaced.
func (a *attributes) take(local string) (value string, found bool) {
	i := slices.IndexFunc(a.syntax, func(a attribute) bool { return a.written.Local == local })
	if i < 0 {
		return "", false
	}
	value = a.syntax[i].value
	a.syntax = slices.Delete(a.syntax, i, i+1)
	return value, true
}

func refuseAny(e *element, where string, leftOver ...[]attribute) {
	if misplaced := slices.Concat(leftOver...); len(misplaced) > 0 {
		e.fail("%.80s is not allowed %s", spell(misplaced[0].written), where)
	}
}

func isNCName(text string) bool {
	for i, r := range text {
		if i == 0 && !rdf.IsNameLetter(r) && r != '_' || !rdf.IsNameChar(r) && r != '.' {
			return false
		}
	}
	return text != ""
}
