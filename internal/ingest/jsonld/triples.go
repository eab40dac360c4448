package jsonld

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/piprate/json-gold/ld"

	"pets/internal/ingest/format"
	"pets/internal/rdf"
	"pets/internal/rdf/turtle"
)

type object = map[string]any

// writer turns an expanded document into triples, and merges its graphs.
// It keeps its first failure, and then writes nothing more.
type writer struct {
	base     string
	emit     format.Emit
	warn     func(error)
	warned   map[string]bool
	spelling spelling
	scope    string // starts each blank node's label
	blanks   int
	labelled map[string]rdf.Term
	err      error
}

func (w *writer) state(subject, predicate, object rdf.Term) {
	if w.err == nil {
		w.err = w.emit(rdf.Triple{S: subject, P: predicate, O: object})
	}
}

// checked keeps the failure to make a term.
func (w *writer) checked(term rdf.Term, err error) rdf.Term {
	w.err = cmp.Or(w.err, err)
	return term
}

func (w *writer) nodes(nodes any) {
	for _, item := range listOf(nodes) {
		w.term(item)
	}
}

// term writes all that is within a value, list or node, and returns what stands for it.
func (w *writer) term(item any) rdf.Term {
	if w.err != nil {
		return ""
	}
	members, isObject := item.(object)
	if !isObject {
		return w.checked("", fmt.Errorf("%.80q stands where a node or a value belongs", fmt.Sprint(item)))
	}
	if _, isValue := members["@value"]; isValue {
		return w.checked(w.literal(members))
	}
	if items, isList := members["@list"]; isList {
		return w.list(listOf(items))
	}
	return w.node(members)
}

func (w *writer) node(members object) (subject rdf.Term) {
	if id, hasID := members["@id"]; hasID {
		subject = w.checked(w.name(id))
	} else {
		subject = w.blank()
	}
	for _, key := range slices.Sorted(maps.Keys(members)) {
		switch value := members[key]; {
		case key == "@type":
			w.types(subject, value)
		case key == "@graph", key == "@included":
			w.nodes(value)
		case key == "@reverse":
			reversed, _ := value.(object)
			for _, property := range slices.Sorted(maps.Keys(reversed)) {
				w.property(subject, property, reversed[property], true)
			}
		case !ld.IsKeyword(key):
			w.property(subject, key, value, false)
		}
	}
	return subject
}

func (w *writer) types(subject rdf.Term, types any) {
	for _, id := range listOf(types) {
		if class, err := w.name(id); err != nil {
			w.leaveOut("type", fmt.Sprint(id))
		} else {
			w.state(subject, rdf.Type, class)
		}
	}
}

func (w *writer) property(subject rdf.Term, key string, values any, reversed bool) {
	predicate, _ := w.name(key)
	if !predicate.IsIRI() {
		w.leaveOut("key", key)
	}
	for _, item := range listOf(values) {
		switch value := w.term(item); {
		case !predicate.IsIRI():
		case reversed:
			w.state(value, predicate, subject)
		default:
			w.state(subject, predicate, value)
		}
	}
}

func (w *writer) list(items []any) rdf.Term {
	rest := rdf.Nil
	for _, item := range slices.Backward(items) {
		first := w.term(item)
		cell := w.blank()
		w.state(cell, rdf.First, first)
		w.state(cell, rdf.Rest, rest)
		rest = cell
	}
	return rest
}

func (w *writer) name(id any) (rdf.Term, error) {
	text, _ := id.(string)
	switch {
	case strings.HasPrefix(text, "_:"):
		if w.labelled[text] == "" {
			w.labelled[text] = w.blank()
		}
		return w.labelled[text], nil
	case turtle.IsAbsolute(text):
		return rdf.IRI(w.spelling.restore(text)), nil
	case text == "":
		return "", errors.New(`an "@id" is empty, or looks like a keyword`)
	case isOpaque(w.base) && turtle.IsAbsolute("base:"+text):
		return rdf.IRI(turtle.Resolve(w.base, text)), nil
	case turtle.IsAbsolute("base:" + text):
		return "", fmt.Errorf("%.200q is a relative IRI: declare @base, or pass --base", text)
	default:
		return "", fmt.Errorf("%.200q has a character that an IRI cannot have, such as a space", text)
	}
}

func (w *writer) blank() rdf.Term {
	w.blanks++
	return rdf.Blank(w.scope + "n" + strconv.Itoa(w.blanks))
}

func (w *writer) leaveOut(role, name string) {
	if w.err == nil && !w.warned[name] && len(w.warned) < shownKeys {
		w.warned[name] = true
		w.warn(fmt.Errorf("the %s %.80q is no full IRI, nor does the context make it one, so it is left out", role, name))
	}
}

func listOf(value any) []any {
	if list, isList := value.([]any); isList || value == nil {
		return list
	}
	return []any{value}
}
