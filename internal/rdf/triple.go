package rdf

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
)

// Triple is one statement. As a pattern, a place with no term matches anything.
type Triple struct {
	S, P, O Term
}

// String returns the triple as an N-Triples line, without the line break.
func (t Triple) String() string {
	return string(t.S + " " + t.P + " " + t.O + " .")
}

// Compare orders triples by subject, then predicate, then object.
func (t Triple) Compare(other Triple) int {
	return cmp.Or(cmp.Compare(t.S, other.S), cmp.Compare(t.P, other.P), cmp.Compare(t.O, other.O))
}

// Fits reports whether the triple matches a pattern.
func (t Triple) Fits(pattern Triple) bool {
	return (pattern.S == "" || pattern.S == t.S) &&
		(pattern.P == "" || pattern.P == t.P) &&
		(pattern.O == "" || pattern.O == t.O)
}

// Check reports why RDF does not allow a triple, if it does not.
func (t Triple) Check() error {
	switch {
	case !t.S.IsIRI() && !t.S.IsBlank():
		return fmt.Errorf("a subject must be a name, and %.200s is not", t.S)
	case !t.P.IsIRI():
		return fmt.Errorf("a predicate must be a name, and %.200s is not", t.P)
	case t.O == "":
		return errors.New("a triple must have an object")
	default:
		return nil
	}
}

// ParseLine undoes Triple.String. A file reader would rename the blank nodes.
func ParseLine(line string) (Triple, error) {
	subject, rest, _ := strings.Cut(strings.TrimSuffix(strings.TrimSuffix(line, "\n"), " ."), " ")
	predicate, object, _ := strings.Cut(rest, " ")
	var terms [3]Term
	for i, spelling := range []string{subject, predicate, object} {
		var err error
		if terms[i], err = ParseTerm(spelling); err != nil {
			return Triple{}, err
		}
	}
	return Triple{S: terms[0], P: terms[1], O: terms[2]}, nil
}
