package table

import (
	"fmt"
	"slices"
	"strings"

	"pets/internal/base/spool"
	"pets/internal/rdf"
)

// things reads the layouts whose rows are about things: links, indented and records.
type things struct {
	*table
	properties []property
	outline    outline
	listings   listings
	batch      int32               // of the table's quantities; see ledger
	isLabelled map[digest]bool     // has each thing that the table names
	asides     map[digest]struct{} // the products and parties that are described
	unlabelled spool.Spool
	above      row        // the latest that has a parent
	inRowAbove [2]mention // what is said of these needs no saying again
	hasTops    bool       // rows whose thing has no parent

	areLots    [roleCount]bool
	areBatches bool

	makerPrefixes map[string]string // by the ways in which a maker may be spelt
	// The data that is added to has a lot's product and maker under one of these.
	productPredicates, makerPredicates []rdf.Term
}

func newThings(t *table) *things {
	reader := &things{table: t, batch: t.load.amounts.newBatch(), isLabelled: map[digest]bool{}, asides: map[digest]struct{}{}, areBatches: t.hasBatches()}
	reader.outline.style = t.survey.levels
	for column := range t.width {
		of := role(slices.Index(t.columns[:], column))
		if t.header.cell(column) != "" && (of < 0 || of == roleMaker || of > roleParentLabel) {
			reader.properties = append(reader.properties, property{column: column, ofParent: t.isAboutParent(column)})
		}
	}
	for _, thing := range []role{roleParent, t.thing()} {
		reader.areLots[thing] = t.hasLots(thing)
	}
	t.load.lots.namespace = t.names.prefixes[""]
	reader.productPredicates = t.predicatesOf(rdf.Product, []string{"Product", "Ingredient", "Component", "Item", "Material", "Part"}, roleProduct, roleParentProduct)
	reader.makerPredicates = t.predicatesOf(rdf.Maker, []string{"Supplier", "Vendor", "Vendor Name", "Supplier Name"}, roleMaker, roleMakerName)
	return reader
}

func (t *things) readRow(r row) error {
	isNull := slices.Contains(nulls, t.cell(r, roleParent))
	if r.dropNulls(); t.isSums(r, r.line == t.survey.last.line) {
		t.warn(fmt.Sprint(r.line), "this row is skipped, since it holds totals")
		return nil
	}
	hasParent := false
	if t.kind == links {
		r, hasParent = t.fillParent(r, isNull)
		if hasParent && !t.isFitted(r) {
			return nil
		}
	}
	t.inRowAbove, t.inRow = t.inRow, [2]mention{}
	thing, parent := &t.inRow[0], &t.inRow[1]
	var err error
	if hasParent {
		*parent, err = t.parentIn(r)
	}
	if err == nil {
		*thing, err = t.thingIn(r, t.thing(), t.makerIn(r))
	}
	switch {
	case err != nil:
	case hasParent:
		err = t.readLink(r, *parent, *thing)
	case t.kind == indented:
		err = t.readIndented(r, *thing)
	}
	if err != nil {
		return err
	}
	return t.readProperties(r, thing.name, parent.name)
}

func (t *things) parentIn(r row) (mention, error) {
	maker, err := t.makerOfParent(r)
	if err != nil {
		return mention{}, inColumn(t.columns[roleParent], err)
	}
	return t.thingIn(r, roleParent, maker)
}

func (t *things) readLink(r row, parent, child mention) (err error) {
	l := line{parent: parent, child: child, batch: t.batchOf(r, parent.name, child.name), pieces: "1"}
	switch {
	case !t.has(roleQuantity):
	case t.areBatches && !strings.Contains(string(parent.name), "/21/"): // a GS1 serial is one piece
		if parent != t.inRowAbove[1] {
			t.emit(parent.name, rdf.Type, rdf.Batch)
		}
	case t.cell(r, roleParentQuantity) != "":
		if l.pieces, _, err = t.numberIn(r, roleParentQuantity); err != nil {
			return err
		}
		if l.pieces != "1" {
			t.warn("", "the quantities are taken to be for as many of the parent as %.40q says, and are divided by that", t.header.cell(t.columns[roleParentQuantity]))
		}
	}
	return t.link(r, l)
}

// finish gives each thing that has no label its cell as one.
func (t *things) finish() error {
	t.closeOutline()
	return t.unlabelled.Each(func(_ int, fields []string) error {
		if !t.isLabelled[digestOf(fields[0])] {
			t.emit(rdf.Term(fields[0]), rdf.Label, rdf.Text(fields[1]))
		}
		return t.refusal
	})
}

func roundedCodeError(cell string) error {
	return fmt.Errorf("%s looks like a long code that a spreadsheet has rounded: format its column as text, and enter it again", cell)
}
