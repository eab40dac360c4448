package graphdb

import (
	"encoding/hex"
	"errors"
	"regexp"
	"strings"

	"pets/internal/rdf"
)

// A blank node's label tells how its edges can be had.
const (
	// Virtuoso's blank nodes have lasting names, which a query can use.
	addressedLabel = "_:virt"
	addressScheme  = "nodeID://"
	// The labels of other endpoints mean nothing outside one response.
	temporaryLabel = "_:row"
	// Those that a walk meets are named anew, after the cluster that they lie in.
	clusterLabel = "_:isle"
)

var blankAddress = regexp.MustCompile(`^` + addressScheme + `\w+$`)

func startsWith(term rdf.Term, text string) bool { return strings.HasPrefix(string(term), text) }

// unsupportedTerm stands for what RDF 1.1 has no term for, so that it spoils only the
// node whose edge leads to it. It never leaves the package.
const unsupportedTerm rdf.Term = `""^^<urn:pets:unsupported>`

const unsupportedReason = "an RDF-star triple, or another term that RDF 1.1 does not allow"

// quotedTriple begins the IRI in which RDF4J and GraphDB encode an RDF-star triple.
const quotedTriple = "urn:rdf4j:triple:"

func hasUnsupportedTerm(t rdf.Triple) bool { return t.S == unsupportedTerm || t.O == unsupportedTerm }

// term returns no term for an unbound variable.
func (b binding) term() rdf.Term {
	switch {
	case !b.isBound():
		return ""
	case b.Type == "uri":
		return rdf.IRI(b.Value)
	case b.Type == "bnode" && blankAddress.MatchString(b.Value):
		return rdf.Term(addressedLabel + strings.TrimPrefix(b.Value, addressScheme))
	case b.Type == "bnode":
		return rdf.Term(temporaryLabel + hex.EncodeToString([]byte(b.Value)))
	case b.Type == "literal", b.isVirtuosos():
		return b.literal()
	default:
		return unsupportedTerm
	}
}

func (b binding) literal() rdf.Term {
	switch {
	case b.Language != "" && !rdf.IsLanguageTag(b.Language):
		return unsupportedTerm
	case b.Language != "":
		return rdf.Tagged(b.Value, b.Language)
	case b.Datatype == "":
		return rdf.Text(b.Value)
	case b.isVirtuosos() && b.Datatype == rdf.XSDBoolean.Value() && b.Value == "1":
		return rdf.True
	case b.isVirtuosos() && b.Datatype == rdf.XSDBoolean.Value() && b.Value == "0":
		return rdf.False
	default:
		return rdf.Typed(b.Value, rdf.IRI(b.Datatype))
	}
}

// triple returns ?s ?p ?o. ?blank stands for whichever end is unbound.
func (r row) triple() (t rdf.Triple, err error) {
	if !r.S.isBound() {
		r.S = r.Blank
	} else if !r.O.isBound() {
		r.O = r.Blank
	}
	if r.mayBeRounded() {
		r.O.Value = r.unrounded()
	}
	t = rdf.Triple{S: r.S.term(), P: r.P.term(), O: r.O.term()}
	if t.S == "" || !t.P.IsIRI() || t.O == "" {
		err = errors.New("a row that lacks a variable")
	}
	return t, err
}
