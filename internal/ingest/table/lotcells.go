package table

import (
	"regexp"
	"slices"
	"strings"

	"pets/internal/rdf"
)

// What people write in a column of lots besides one lot's code.

var betweenLots = regexp.MustCompile(`\s*[,;\n]\s*|\s+(?:[&+/]|and)\s+`)

// lotsListedIn gives the codes of a cell such as "P1, P2".
func lotsListedIn(cell string) []string {
	if !strings.ContainsAny(cell, ",;\n ") {
		return nil
	}
	codes := betweenLots.Split(strings.TrimRight(cell, ",;"), -1)
	if len(codes) < 2 || slices.ContainsFunc(codes, func(code string) bool { return !strings.ContainsAny(code, "0123456789") || strings.Contains(code, " ") }) {
		return nil
	}
	return codes
}

// doubtLotCell links a cell that lists lots to each of them. It keeps its own name, since it may be one code after all.
func (t *things) doubtLotCell(cell mention, lot lotInRow, maker makerCell) error {
	if isNoLot(lot.code) {
		t.warn(lot.code, "%.60q is taken for one lot, which joins all the rows that have it: give the table a column with the product", lot.code)
	}
	codes := lotsListedIn(lot.code)
	if codes != nil {
		t.warn(lot.code, "%.60q seems to list several lots, so it is linked to each; for their quantities, give each a row", lot.code)
	}
	for _, lot.code = range codes {
		listed, err := t.bareThing(lot, maker, true)
		if err != nil {
			return err
		}
		if isNew, err := t.meet(listed.name, lot.code, ""); err != nil {
			return err
		} else if isNew {
			t.named(listed.name, lot.code)
		}
		if lot.product.name != "" && lot.product.name != listed.name {
			t.emit(listed.name, rdf.Product, lot.product.name)
		}
		l := link{subject: cell, predicate: rdf.MadeFrom, object: listed}
		if lot.isMade {
			l.subject, l.object = listed, cell
		}
		l.state(t.origin)
		if err := t.load.links.add(t.origin, l); err != nil {
			return err
		}
	}
	return nil
}
