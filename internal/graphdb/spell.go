package graphdb

import (
	"regexp"
	"strings"

	"pets/internal/rdf"
)

// form is the way in which a node gets into a query. Nodes of different forms
// go in different requests.
type form int

const (
	// formAbsent cannot be in the data, and is not asked for.
	formAbsent form = iota
	// formUnreadable is a blank node that no query can name, or a quoted triple.
	formUnreadable
	// formPlain is written as it is.
	formPlain
	// formValue is a number, date or truth value, which Virtuoso takes for any
	// other of the same value.
	formValue
	// formFloat is asked for as a formValue, but of Virtuoso as a double.
	formFloat
	// formElusive is asked for as a formValue, but of Virtuoso by its text.
	formElusive
	// formOddIRI has characters that cannot stand between < and >. An escape is
	// no help: SPARQL resolves \u003E before it looks for the closing bracket.
	formOddIRI
	// formOddLiteral has such an IRI as its datatype, or is an rdf:langString
	// without a tag.
	formOddLiteral
)

// wellFormedIRI refuses what would make a strict endpoint reject a whole query.
var wellFormedIRI = regexp.MustCompile(`^<[a-zA-Z][a-zA-Z0-9+.-]*:([^\\%#\[\]\x7f]|%[0-9a-fA-F]{2})*(#([^\\%#\[\]\x7f]|%[0-9a-fA-F]{2})*)?>$`)

func isPlainIRI(term rdf.Term) bool {
	iri := string(term)
	if (startsWith(term, "<http://") || startsWith(term, "<https://")) && !strings.ContainsAny(iri, "\\%[]\x7f") {
		return strings.Count(iri, "#") < 2 // most IRIs need no regular expression
	}
	return wellFormedIRI.MatchString(iri)
}

func formOf(node rdf.Term, backward bool) form {
	switch datatype := node.Datatype(); {
	case startsWith(node, addressedLabel) && blankAddress.MatchString(addressOf(node)):
		return formPlain
	case startsWith(node, temporaryLabel), startsWith(node, clusterLabel), startsWith(node, "<"+quotedTriple):
		return formUnreadable
	case node.IsBlank(), node.IsLiteral() && !backward:
		return formAbsent
	case startsWith(node, "<"+addressScheme):
		return formAbsent // Virtuoso would take this IRI for a blank node
	case node.IsIRI() && !isPlainIRI(node):
		return formOddIRI
	case node.IsIRI(), datatype == rdf.XSDString, node.Language() != "":
		return formPlain
	case !isPlainIRI(datatype), datatype == rdf.LangString:
		return formOddLiteral
	case eludesVirtuoso(node):
		return formElusive
	case datatype == xsdFloat:
		return formFloat
	case startsWith(datatype, "<"+rdf.NamespaceXSD):
		return formValue
	default:
		return formPlain
	}
}

func addressOf(blank rdf.Term) string {
	return addressScheme + strings.TrimPrefix(string(blank), addressedLabel)
}

// spell writes a node that is not odd for a VALUES list.
func spell(node rdf.Term) string {
	switch {
	case node.IsIRI():
		return string(node)
	case node.IsBlank():
		return "<" + addressOf(node) + ">"
	case node.Language() != "":
		return spellValue(node) + "@" + node.Language()
	case node.Datatype() == rdf.XSDString:
		// To stores from before RDF 1.1 these are two terms.
		return spellValue(node) + " " + spellValue(node) + "^^" + string(rdf.XSDString)
	default:
		return spellValue(node) + "^^" + string(node.Datatype())
	}
}

func spellValue(term rdf.Term) string { return spellString(term.Value()) }

// spellIRIText writes an expression for the text of an IRI. To Virtuoso, a
// string beyond ASCII would not be equal to it.
func spellIRIText(iri rdf.Term) string {
	if isPlainIRI(iri) {
		return "STR(" + string(iri) + ")"
	}
	return "STR(IRI(" + spellValue(iri) + "))"
}

// afterBackslash hides a u that follows an escaped backslash.
var afterBackslash = strings.NewReplacer(`\\u`, `\\\u0075`, `\\U`, `\\\u0055`, `\\`, `\\`)

// spellString writes text so that it reads the same whether an endpoint
// resolves \u escapes before parsing or while parsing.
func spellString(text string) string {
	return afterBackslash.Replace(string(rdf.Text(strings.ToValidUTF8(text, "\uFFFD"))))
}

func spellAll(terms []rdf.Term, spell func(rdf.Term) string, separator string) string {
	spelt := make([]string, len(terms))
	for i, term := range terms {
		spelt[i] = spell(term)
	}
	return strings.Join(spelt, separator)
}
