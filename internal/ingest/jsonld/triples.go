package jsonld

import (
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
type writer struct {
	base     string
	emit     format.Emit
	warn     func(error)
	warned   map[string]bool
	spelling spelling
	scope    string // starts each blank node's label
	blanks   int
	labelled map[string]rdf.Term
}

func (w *writer) nodes(nodes any) error {
	for _, item := range listOf(nodes) {
		if _, err := w.term(item); err != nil {
			return err
		}
	}
	return nil
}

// term writes all that is within a value, list or node, and returns what stands for it.
func (w *writer) term(item any) (rdf.Term, error) {
	members, isObject := item.(object)
	if _, isValue := members["@value"]; isValue {
		return w.literal(members)
	}
	if items, isList := members["@list"]; isList {
		return w.list(listOf(items))
	}
	if !isObject {
		return "", fmt.Errorf("%.80q stands where a node or a value belongs", fmt.Sprint(item))
	}
	return w.node(members)
}

func (w *writer) node(members object) (subject rdf.Term, err error) {
	if id, hasID := members["@id"]; !hasID {
		subject = w.blank()
	} else if subject, err = w.name(id); err != nil {
		return "", err
	}
	for _, key := range slices.Sorted(maps.Keys(members)) {
		switch value := members[key]; {
		case key == "@type":
			err = w.types(subject, value)
		case key == "@graph", key == "@included":
			err = w.nodes(value)
		case key == "@reverse":
			reversed, _ := value.(object)
			for _, property := range slices.Sorted(maps.Keys(reversed)) {
				if err == nil {
					err = w.property(subject, property, reversed[property], true)
				}
			}
		case !ld.IsKeyword(key):
			err = w.property(subject, key, value, false)
		}
		if err != nil {
			return "", err
		}
	}
	return subject, nil
}

func (w *writer) types(subject rdf.Term, types any) error {
	for _, id := range listOf(types) {
		class, err := w.name(id)
		if err != nil {
			w.leaveOut("type", fmt.Sprint(id))
		} else if err := w.emit(rdf.Triple{S: subject, P: rdf.Type, O: class}); err != nil {
			return err
		}
	}
	return nil
}

func (w *writer) property(subject rdf.Term, key string, values any, reversed bool) error {
	predicate, _ := w.name(key)
	if !predicate.IsIRI() {
		w.leaveOut("key", key)
	}
	for _, item := range listOf(values) {
		value, err := w.term(item)
		switch {
		case err != nil || !predicate.IsIRI():
		case reversed:
			err = w.emit(rdf.Triple{S: value, P: predicate, O: subject})
		default:
			err = w.emit(rdf.Triple{S: subject, P: predicate, O: value})
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (w *writer) list(items []any) (rdf.Term, error) {
	rest := rdf.Nil
	for _, item := range slices.Backward(items) {
		first, err := w.term(item)
		cell := w.blank()
		if err == nil {
			err = w.emit(rdf.Triple{S: cell, P: rdf.First, O: first})
		}
		if err == nil {
			err = w.emit(rdf.Triple{S: cell, P: rdf.Rest, O: rest})
		}
		if err != nil {
			return "", err
		}
		rest = cell
	}
	return rest, nil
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
	if !w.warned[name] && len(w.warned) < shownKeys {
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
