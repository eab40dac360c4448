package graphdb

import (
	"encoding/hex"
	"errors"
	"fmt"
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
	passingLabel = "_:row"
	// Those that a walk meets are named anew, after the island that they lie in.
	islandLabel = "_:isle"
)

var blankAddress = regexp.MustCompile(`^` + addressScheme + `\w+$`)

func startsWith(term rdf.Term, text string) bool { return strings.HasPrefix(string(term), text) }

// term returns no term for an unbound variable.
func (b binding) term() (rdf.Term, error) {
	switch {
	case !b.isBound():
		return "", nil
	case b.Type == "uri":
		return rdf.IRI(b.Value), nil
	case b.Type == "bnode" && blankAddress.MatchString(b.Value):
		return rdf.Term(addressedLabel + strings.TrimPrefix(b.Value, addressScheme)), nil
	case b.Type == "bnode":
		return rdf.Term(passingLabel + hex.EncodeToString([]byte(b.Value))), nil
	case b.Type == "literal", b.Type == "typed-literal":
		return b.literal()
	default:
		return "", fmt.Errorf("a term of the unknown type %.40q", b.Type)
	}
}

func (b binding) literal() (rdf.Term, error) {
	switch {
	case b.Language != "" && !rdf.IsLanguageTag(b.Language):
		return "", fmt.Errorf("the malformed language tag %.40q", b.Language)
	case b.Language != "":
		return rdf.Tagged(b.Value, b.Language), nil
	case b.Datatype == "":
		return rdf.Text(b.Value), nil
	case b.isVirtuosos() && b.Datatype == rdf.XSDBoolean.Value() && b.Value == "1":
		return rdf.True, nil
	case b.isVirtuosos() && b.Datatype == rdf.XSDBoolean.Value() && b.Value == "0":
		return rdf.False, nil
	default:
		return rdf.Typed(b.Value, rdf.IRI(b.Datatype)), nil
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
	if t.S, err = r.S.term(); err != nil {
		return t, err
	}
	if t.P, err = r.P.term(); err != nil {
		return t, err
	}
	if t.O, err = r.O.term(); err == nil && (t.S == "" || t.P == "" || t.O == "") {
		err = errors.New("a row that lacks a variable")
	}
	return t, err
}
