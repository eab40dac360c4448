package table

import "pets/internal/rdf"

// mixes finds predicates whose objects are of several kinds. A filter or a
// trace then passes over some of them.
type mixes map[rdf.Term]*firstObject

type firstObject struct {
	hasRole bool // its column has one, which makes each cell a name too
	term    rdf.Term
	kind    string
	guessed bool // any of that kind was told by its looks
	warned  bool
}

func (m mixes) note(from *origin, predicate, object rdf.Term, guessed bool) {
	first := m[predicate]
	switch {
	case first == nil:
		m[predicate] = &firstObject{term: object, kind: kindOf(object), guessed: guessed}
	case first.warned:
	case kindOf(object) == first.kind:
		first.guessed = first.guessed || guessed
	case guessed || first.guessed:
		first.warned = true
		from.warn(string(predicate), "the objects of %.60s mix %s (%.60q) and %s (%.60q): put : before each name, and quotes in each cell that is text",
			predicate.LocalName(), first.kind, shortly(first.term), kindOf(object), shortly(object))
	}
}

func kindOf(object rdf.Term) string {
	switch datatype := object.Datatype(); {
	case !object.IsLiteral():
		return "names"
	case datatype == rdf.XSDString || datatype == rdf.LangString:
		return "text"
	case datatype == rdf.XSDDate || datatype == rdf.XSDDateTime:
		return "dates"
	case datatype == rdf.XSDDecimal || datatype == rdf.XSDDouble || datatype == rdf.XSDInteger || object.IsInteger():
		return "numbers"
	default:
		return "other values"
	}
}

func shortly(object rdf.Term) string {
	if object.IsIRI() {
		return object.LocalName()
	}
	return object.Value()
}
