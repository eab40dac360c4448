package table

import (
	"fmt"
	"slices"
	"strings"

	"pets/internal/input/format"
	"pets/internal/rdf"
	"pets/internal/rdf/turtle"
)

// field is a column of a table, or a part of an XML record.
type field int

const (
	fieldSubject field = iota
	fieldPredicate
	fieldObject
	fieldDatatype
	fieldLanguage
	fieldCount
)

var fieldNames = [fieldCount][]string{
	{"subject", "subj", "s"},
	{"predicate", "pred", "p"},
	{"object", "obj", "o"},
	{"datatype"},
	{"language", "lang"},
}

func (f field) String() string { return fieldNames[f][0] }

func (f field) isCalled(name string) bool {
	name = strings.TrimPrefix(name, "?")
	return slices.ContainsFunc(fieldNames[f], func(own string) bool { return strings.EqualFold(own, name) })
}

func fieldCalled(name string) (field, bool) {
	for f := range fieldCount {
		if f.isCalled(name) {
			return f, true
		}
	}
	return 0, false
}

// record is a triple as text.
type record struct {
	line   int
	fields [fieldCount]string
}

// sheet is a whole table or XML file. It is held whole because what an object
// means depends on the subjects, which may come later.
type sheet struct {
	records  []record
	declared rdf.Prefixes
	// dotsMayGroup is set where 1.234 may be a thousand and more.
	dotsMayGroup bool
}

func (s *sheet) declare(line int, prefix, namespace string) error {
	earlier, declared := s.declared[prefix]
	switch {
	case !rdf.IsPrefix(prefix):
		return format.ErrorOn(line, "%.60q cannot be a prefix", prefix)
	case !turtle.IsAbsolute(namespace):
		return format.ErrorOn(line, "the namespace %.60q is not a full IRI, such as https://example.org/data/", namespace)
	case declared && earlier != namespace:
		return format.ErrorOn(line, "the prefix %q already stands for %s", prefix+":", earlier)
	}
	s.declared[strings.Clone(prefix)] = strings.Clone(namespace)
	return nil
}

// triples returns the prefixes that the sheet declares or uses.
func (s *sheet) triples(options format.Options, emit format.Emit) (rdf.Prefixes, error) {
	cells := newCellReader(s, options)
	for _, entry := range s.records {
		triple, err := cells.triple(entry)
		if err != nil {
			return nil, format.ErrorOn(entry.line, "%v", err)
		}
		if err := emit(triple); err != nil {
			return nil, err
		}
	}
	if namespace := cells.used[""]; s.declared[""] == "" && namespace != "" && len(namespace) < len(options.Base) {
		options.Warn(fmt.Errorf("its bare names start with %s: to keep the rest of the base, end that with / or #", namespace))
	}
	return cells.used.Over(s.declared), nil
}
