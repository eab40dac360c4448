package table

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"pets/internal/ingest/spool"
	"pets/internal/rdf"
	"pets/internal/rdf/gs1"
)

// things reads the layouts whose rows are about things: links, indented and records.
type things struct {
	*table
	properties []property
	outline    outline
	batch      int32 // of the table's quantities; see ledger
	met        roster
	unlabelled spool.Spool

	makerPrefixes map[string]string // by the ways in which a maker may be spelt
}

// property is a column that says something of a row's thing, or of its parent.
type property struct {
	column    int
	predicate rdf.Term // made when a cell first needs it
	ofParent  bool
}

func newThings(t *table) *things {
	reader := &things{table: t, batch: t.load.amounts.newBatch(), met: roster{}}
	reader.outline.style = t.survey.levels
	for _, column := range append(t.freeColumns(), t.columns[roleMaker]) {
		if heading := t.header.cell(column); heading != "" {
			reader.properties = append(reader.properties, property{column: column, ofParent: t.kind == links && roleParent.isAbout(plain(heading))})
		}
	}
	return reader
}

func (t *things) readRow(r row) error {
	thing, err := t.thingIn(r, t.thing(), roleLabel, r.cell(t.columns[roleMaker]))
	if err != nil {
		return err
	}
	var parent rdf.Term
	switch t.kind {
	case links:
		parent, err = t.readLink(r, thing)
	case indented:
		err = t.readIndented(r, thing)
	default:
		t.doubtTotal(r.cell(t.columns[roleID]))
	}
	if err != nil {
		return err
	}
	for i := range t.properties {
		subject := thing
		if t.properties[i].ofParent && parent != "" {
			subject = parent
		}
		if err := t.readProperty(subject, &t.properties[i], r); err != nil {
			return inColumn(t.properties[i].column, err)
		}
	}
	return nil
}

func (t *things) readLink(r row, child rdf.Term) (rdf.Term, error) {
	cell := r.cell(t.columns[roleParent])
	if cell == "" && slices.Contains([]string{"0", "1"}, r.cell(t.columns[roleLevel])) && len(t.met) == 1 {
		return "", nil // an export with levels starts with the product itself
	}
	maker, err := t.survey.makerOfParent(cell)
	if err != nil {
		return "", inColumn(t.columns[roleParent], err)
	}
	parent, err := t.thingIn(r, roleParent, roleParentLabel, maker)
	if err != nil {
		return "", err
	}
	return parent, t.link(r, parent, child, t.batch)
}

func (t *things) link(r row, parent, child rdf.Term, batch int32) error {
	t.emit(parent, rdf.MadeFrom, child)
	if !t.has(roleQuantity) {
		return nil
	}
	quantity, unit, err := t.amountIn(r)
	if err != nil {
		return err
	}
	return t.load.amounts.add(t.origin, batch, use{parent, child, unit}, quantity)
}

func (t *things) readProperty(subject rdf.Term, p *property, r row) (err error) {
	cell := r.cell(p.column)
	if cell == "" {
		return nil
	}
	if p.predicate == "" {
		if p.predicate, err = t.predicate(t.header.cell(p.column)); err != nil {
			return err
		}
	}
	if err := checkCell(cell, t.header.cell(p.column)); err != nil {
		return err
	}
	return t.readObject(subject, p.predicate, cell)
}

// thingIn names the thing in a role's cell, and sees to its label.
func (t *things) thingIn(r row, thing, label role, maker string) (rdf.Term, error) {
	cell, err := t.filled(r, thing)
	if err != nil {
		return "", err
	}
	name, err := t.thingName(cell, maker)
	if err != nil {
		return "", inColumn(t.columns[thing], err)
	}
	text := r.cell(t.columns[label])
	isNew, hasLookalike := t.met.note(name, text != "")
	if isNew {
		t.named(name, cell)
	}
	if isNew && hasLookalike {
		t.warn(cell, "%.60q differs from a name above only in case, in the width of its letters or by a final dot, and so is another thing", cell)
	}
	switch {
	case text != "":
		t.emit(name, rdf.Label, rdf.Text(text))
		return name, inColumn(t.columns[label], checkCell(text, "label"))
	case isNew:
		return name, t.unlabelled.Put(0, string(name), norm.NFC.String(cell))
	default:
		return name, nil
	}
}

// thingName reads a cell that is a name whatever it looks like.
func (t *things) thingName(cell, maker string) (rdf.Term, error) {
	if len(cell) < 14 && strings.Contains(cell, "E+") && roundedCode.MatchString(cell) {
		return "", roundedCodeError(cell)
	}
	switch link, err := gs1.Canonical(cell); {
	case err == nil:
		return rdf.IRI(link), nil
	case !errors.Is(err, gs1.ErrNotIdentifier):
		t.warn(cell, "%.100q is kept as it is, since it is not a valid GS1 identifier: %v", cell, err)
	}
	if !strings.HasPrefix(cell, "_:") {
		name, err := t.names.markedName(cell)
		if name != "" && err == nil {
			return name, nil
		}
		if prefix, _, _ := strings.Cut(cell, ":"); errors.Is(err, errUnknownPrefix) {
			t.warn(prefix, "%.60q is read as a bare name; if %.60s: is a prefix, pass --prefix %.60[2]s=IRI", cell, prefix)
		}
	}
	return t.nameByMaker(cell, maker)
}

// finish gives each thing that has no label its cell as one.
func (t *things) finish() error {
	t.closeOutline()
	return t.unlabelled.Each(func(_ int, fields []string) error {
		if !t.met.isLabelled(rdf.Term(fields[0])) {
			t.emit(rdf.Term(fields[0]), rdf.Label, rdf.Text(fields[1]))
		}
		return t.refusal
	})
}

func roundedCodeError(cell string) error {
	return fmt.Errorf("%s looks like a long code that a spreadsheet has rounded: format its column as text, and enter it again", cell)
}
