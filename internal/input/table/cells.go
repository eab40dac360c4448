package table

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"pets/internal/input/format"
	"pets/internal/rdf"
)

const (
	rdfsLabel   rdf.Term = "<" + rdf.NamespaceRDFS + "label>"
	rdfsComment rdf.Term = "<" + rdf.NamespaceRDFS + "comment>"
)

var (
	quotedCell       = regexp.MustCompile(`^"((?:[^"\\]|\\.)*)"(?:@(\S+)|\^\^(\S+))?$`)
	spreadsheetError = regexp.MustCompile(`^#(N/A|REF!|VALUE!|DIV/0!|NAME\?|NUM!|NULL!|##+)$`)
)

// cellReader decides what the text of a cell means; docs/files.md has the rules.
type cellReader struct {
	namer
	dotsMayGroup bool
	// subjects holds the line of each subject that is not a name by its looks.
	subjects map[string]int
}

func newCellReader(s *sheet, options format.Options) *cellReader {
	c := &cellReader{namer: newNamer(s.declared, options), dotsMayGroup: s.dotsMayGroup, subjects: map[string]int{}}
	for _, entry := range slices.Backward(s.records) {
		if subject := entry.fields[fieldSubject]; !isWord(subject) && !strings.Contains(subject, ":") {
			c.subjects[subject] = entry.line
		}
	}
	return c
}

func (c *cellReader) triple(entry record) (triple rdf.Triple, err error) {
	for f, cell := range entry.fields[:fieldObject+1] {
		if cell == "" {
			return triple, fmt.Errorf("the %s is missing: fill it in, or delete the row", field(f))
		}
		if cell[0] == '#' && spreadsheetError.MatchString(cell) {
			return triple, fmt.Errorf("the %s is the spreadsheet error %s: mend its formula", field(f), cell)
		}
	}
	if triple.S, err = c.name(entry.fields[fieldSubject]); err != nil {
		return triple, err
	}
	if triple.P, err = c.predicate(entry.fields[fieldPredicate]); err != nil {
		return triple, err
	}
	triple.O, err = c.object(entry, triple.P)
	return triple, err
}

func (c *cellReader) predicate(cell string) (rdf.Term, error) {
	if cell == "a" {
		return rdf.Type, nil
	}
	if strings.HasPrefix(cell, "_:") {
		return "", fmt.Errorf("the predicate %.60q is a blank node, and must be a name", cell)
	}
	return c.name(cell)
}

func (c *cellReader) object(entry record, predicate rdf.Term) (rdf.Term, error) {
	cell, language, datatype := entry.fields[fieldObject], entry.fields[fieldLanguage], entry.fields[fieldDatatype]
	if language != "" || datatype != "" {
		return c.literal(cell, language, datatype)
	}
	if cell[0] == '"' {
		if found := quotedCell.FindStringSubmatch(cell); found != nil {
			value, err := rdf.Unescape(found[1])
			if err != nil {
				return "", fmt.Errorf(`%w: between quotes, write a backslash as \\`, err)
			}
			return c.literal(value, found[2], found[3])
		}
	}
	switch predicate {
	case rdf.HasIP, rdfsLabel, rdfsComment:
		return rdf.Text(cell), nil
	case rdf.Type, rdf.PointsToServer:
		return c.name(cell)
	default:
		return c.objectByLooks(cell, cell == entry.fields[fieldSubject])
	}
}

func (c *cellReader) objectByLooks(cell string, isOwnSubject bool) (rdf.Term, error) {
	if name, err := c.markedName(cell); name != "" || err != nil {
		return name, err
	}
	value, err := parseValue(cell, c.dotsMayGroup)
	line, isSubject := c.subjects[cell]
	isSubject = isSubject && !isOwnSubject
	switch {
	case err != nil:
		return "", err
	case value != "" && isSubject:
		return "", fmt.Errorf("%s is a subject on line %d, so here it may be a name or a value: write :%s for the name, or %q^^xsd:%s",
			cell, line, cell, value.Value(), value.Datatype().LocalName())
	case value != "":
		return value, nil
	case isWord(cell) || isSubject:
		return c.name(cell)
	default:
		return rdf.Text(cell), nil
	}
}

func (c *cellReader) literal(value, language, datatype string) (rdf.Term, error) {
	switch {
	case language != "" && datatype != "":
		return "", errors.New("a value has a language or a datatype, not both")
	case language != "" && !rdf.IsLanguageTag(language):
		return "", fmt.Errorf("%.60q is not a language tag such as en or en-GB", language)
	case language != "":
		return rdf.Tagged(value, language), nil
	case datatype == "":
		return rdf.Text(value), nil
	}
	name, err := c.markedName(datatype)
	if err == nil && !name.IsIRI() {
		err = fmt.Errorf("%.60q is not a datatype such as xsd:string or xsd:integer", datatype)
	}
	return rdf.Typed(value, name), err
}
