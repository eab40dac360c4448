package table

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"pets/internal/rdf"
	"pets/internal/rdf/gs1"
)

const rdfsComment rdf.Term = "<" + rdf.NamespaceRDFS + "comment>"

var (
	quotedCell       = regexp.MustCompile(`^"((?:[^"\\]|\\.)*)"(?:@(\S+)|\^\^(\S+))?$`)
	spreadsheetError = regexp.MustCompile(`^#(N/A|REF!|VALUE!|DIV/0!|NAME\?|NUM!|NULL!|##+)$`)
)

func checkCell(cell, what string) error {
	if strings.HasPrefix(cell, "#") && spreadsheetError.MatchString(cell) {
		return fmt.Errorf("the %s is the spreadsheet error %s: mend its formula", what, cell)
	}
	return nil
}

// readTriple reads a row of the layout that has one fact in each.
func (t *table) readTriple(r row) (err error) {
	var cells [3]string
	for _, need := range needs[triples] {
		if cells[need], err = t.filled(r, need); err != nil {
			return err
		}
	}
	subject, err := t.names.name(cells[roleSubject])
	if err != nil {
		return inColumn(t.columns[roleSubject], err)
	}
	t.named(subject, cells[roleSubject])
	t.doubtIdentifier(subject)
	predicate, err := t.predicate(cells[rolePredicate])
	if err != nil {
		return inColumn(t.columns[rolePredicate], err)
	}
	if language, datatype := r.cell(t.columns[roleLanguage]), r.cell(t.columns[roleDatatype]); language != "" || datatype != "" {
		object, err := t.literal(cells[roleObject], language, datatype)
		return inColumn(t.columns[roleObject], t.state(subject, predicate, object, err))
	}
	return inColumn(t.columns[roleObject], t.readObject(subject, predicate, cells[roleObject]))
}

func (t *table) predicate(cell string) (rdf.Term, error) {
	if cell == "a" {
		return rdf.Type, nil
	}
	if strings.HasPrefix(cell, "_:") {
		return "", fmt.Errorf("the predicate %.60q is a blank node, and must be a name", cell)
	}
	return t.names.name(cell)
}

// state emits a triple whose object the table has left in no doubt, unless reading that failed.
func (t *table) state(subject, predicate, object rdf.Term, err error) error {
	if err == nil {
		t.doubtIdentifier(object)
		t.load.mixes.note(t.origin, predicate, object, false)
		t.emit(subject, predicate, object)
		if t.kind != triples {
			t.tellProduct(object)
		}
		if predicate == rdf.MadeFrom || predicate == rdf.Contains {
			t.doubtSpelling(object)
		}
		if slices.Contains([]rdf.Term{rdf.MadeFrom, rdf.Contains, rdf.Receiver, rdf.Sender}, predicate) {
			return t.load.links.add(t.origin, link{subject: t.mentionOf(subject), predicate: predicate, object: t.mentionOf(object)})
		}
	}
	return err
}

func (t *table) mentionOf(name rdf.Term) mention {
	for _, m := range t.inRow {
		if m.name == name {
			return m
		}
	}
	return mention{name: name}
}

// tellProduct gives a GS1 lot or serial its product, as EPCIS does.
func (t *table) tellProduct(name rdf.Term) {
	if !name.IsIRI() {
		return
	}
	if product, found := gs1.Product(name.Value()); found {
		t.emit(name, rdf.Product, rdf.IRI(product))
	}
}

func (t *table) readObject(subject, predicate rdf.Term, cell string) error {
	object, err := t.markedObject(predicate, cell)
	if object != "" || err != nil {
		return t.state(subject, predicate, object, err)
	}
	t.doubtDayNumber(predicate, cell)
	switch object, err = parseValue(cell, t.grid.delimiter == ';'); {
	case err != nil:
		return err
	case object == "" && isWord(cell):
		if object, err = t.names.bare(cell); err == nil {
			t.load.mixes.note(t.origin, predicate, object, true)
			t.emit(subject, predicate, object)
		}
		return err
	case object == "":
		object = rdf.Text(cell)
	}
	return t.load.postpone(t.origin, rdf.Triple{S: subject, P: predicate, O: object}, cell, t.names.wouldBe(cell))
}

// markedObject returns no term for a cell that only its looks can tell.
func (t *table) markedObject(predicate rdf.Term, cell string) (rdf.Term, error) {
	if cell[0] == '"' {
		if found := quotedCell.FindStringSubmatch(cell); found != nil {
			value, err := rdf.Unescape(found[1])
			if err != nil {
				return "", fmt.Errorf(`%w: between quotes, write a backslash as \\`, err)
			}
			return t.literal(value, found[2], found[3])
		}
	}
	switch predicate {
	case rdf.HasIP, rdf.Label, rdfsComment:
		return rdf.Text(cell), nil
	case rdf.Type, rdf.PointsToServer:
		return t.names.name(cell)
	}
	if t.kind != triples {
		if link, err := gs1.Canonical(cell); err == nil {
			return rdf.IRI(link), nil
		}
	}
	switch predicate {
	case rdf.MadeFrom, rdf.Contains, rdf.Product, rdf.Item, rdf.InEvent, rdf.Sender, rdf.Receiver:
		return t.names.name(cell) // a trace would stop at a value
	}
	name, err := t.names.markedName(cell)
	if errors.Is(err, errUnknownPrefix) && t.kind != triples {
		// Such a column is seldom wanted, and must not cost the links: a board's list has "Resistor_SMD:R_0603".
		t.warn(string(predicate), "%.60q is read as text; if it starts with a prefix, pass that with --prefix", cell)
		return rdf.Text(cell), nil
	}
	return name, err
}

// doubtIdentifier knows that triples keep an IRI as it is spelt, and other tables and EPCIS do not.
func (t *table) doubtIdentifier(name rdf.Term) {
	if !name.IsIRI() || t.kind != triples {
		return
	}
	if link, err := gs1.Canonical(name.Value()); err == nil && link != name.Value() {
		t.warn("", "in a table of triples %s stays as it is spelt; to meet EPCIS and other tables, write %s", name, link)
	}
}

// named notes a cell that is a name, so that it is one as an object too.
func (t *table) named(name rdf.Term, cell string) {
	t.doubtSpelling(name)
	if !t.load.name(name, t.origin, t.kind == triples) || t.load.isStored == nil || isWord(cell) || name != t.names.wouldBe(cell) {
		return
	}
	value, _ := parseValue(cell, false)
	if value != "" && len(cell) < shortestCode {
		return
	}
	if value == "" {
		value = rdf.Text(cell)
	}
	switch held, known := t.load.stored(rdf.Triple{O: value}); {
	case held:
		if described, _ := t.load.stored(rdf.Triple{S: name, O: value}); !described {
			t.warn(cell, "%.60q is a name here, but the data has it as a value, where a trace stops: "+
				"load the tables together into a new store, or write :%.60[1]s there", cell)
		}
	case !known && t.kind == triples:
		t.warn("", "%.60q is a name here; in a table of another load it is one only if written :%.60[1]s", cell)
	}
}

func (t *table) literal(value, language, datatype string) (rdf.Term, error) {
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
	name, err := t.names.markedName(datatype)
	if err == nil && !name.IsIRI() {
		err = fmt.Errorf("%.60q is not a datatype such as xsd:string or xsd:integer", datatype)
	}
	return rdf.Typed(value, name), err
}
