package table

import (
	"errors"
	"strings"

	"golang.org/x/text/unicode/norm"

	"pets/internal/rdf"
	"pets/internal/rdf/gs1"
)

// thingIn names the thing in a role's cell, and sees to its product and its label.
func (t *things) thingIn(r row, thing role, maker makerCell) (m mention, err error) {
	lot := lotInRow{isMade: thing == roleParent}
	if t.areLots[thing] {
		if lot.product, err = t.asideIn(r, productOf[thing]); err != nil {
			return m, err
		}
		if lot.product.name != "" && isNoLot(t.cell(r, thing)) {
			t.warn(lot.product.cell, "no lot of %.60q is recorded here, so the row is about the product, and may be about any lot of it", lot.product.cell)
			if thing == roleChild {
				t.emit(lot.product.name, rdf.InputsUnknown, rdf.True) // they are those of a lot, and no one knows which
			}
			return mention{name: lot.product.name}, nil
		}
	}
	if lot.code, err = t.filled(r, thing); err != nil {
		return m, err
	}
	if m.name, err = t.markedThing(lot.code); err == nil && m.name == "" {
		if m, err = t.bareThing(lot, maker, t.areLots[thing]); err == nil && t.areLots[thing] {
			err = t.doubtLotCell(m, lot, maker)
		}
	}
	if err != nil {
		return m, inColumn(t.columns[thing], err)
	}
	if lot.product.name != "" && lot.product.name != m.name && (m.product == "" || m != t.inRowAbove[0] && m != t.inRowAbove[1]) {
		t.emit(m.name, rdf.Product, lot.product.name)
	}
	label := roleLabel
	if thing == roleParent {
		label = roleParentLabel
	}
	text := t.cell(r, label)
	isNew, err := t.meet(m.name, lot.code, text)
	if isNew {
		t.named(m.name, lot.code)
		t.tellProduct(m.name)
	}
	return m, inColumn(t.columns[label], err)
}

func (t *things) bareThing(lot lotInRow, maker makerCell, isLot bool) (m mention, err error) {
	if lot.bare, err = t.nameByMaker(lot.code, maker); err != nil || !isLot {
		return mention{name: lot.bare}, err
	}
	if maker.cell != "" && lot.bare == t.names.wouldBe(lot.code) {
		lot.maker = qualifier{maker.role, maker.cell, t.names.wouldBe(maker.cell)}
	}
	return t.nameLot(lot)
}

// asideIn names a product or a party. Its column is a property too, whose cells stay what they look like.
func (t *things) asideIn(r row, of role) (q qualifier, err error) {
	if q.role, q.cell = of, t.cell(r, of); q.cell == "" {
		return q, nil
	}
	if err = checkCell(q.cell, of.String()); err == nil {
		q.name, err = t.markedThing(q.cell)
	}
	label := ""
	if err == nil && q.name == "" {
		if t.names.prefixes[""] == "" {
			return q, nil // a table of bar codes needs no namespace
		}
		q.name, err = t.names.bare(q.cell)
		if label = q.cell; of != roleReceiver {
			q.name = t.load.lots.product(q.name)
		}
	}
	if _, isMet := t.asides[digestOf(q.name)+digest(of)]; err != nil || isMet {
		return q, inColumn(t.columns[of], err)
	}
	t.asides[digestOf(q.name)+digest(of)] = struct{}{}
	if label != "" {
		t.emit(q.name, rdf.Label, rdf.Text(norm.NFC.String(label)))
	}
	return q, t.classify(q.name, of)
}

// meet notes a thing with its label, or else the cell that will be its label if no row gives one.
func (t *things) meet(name rdf.Term, cell, label string) (isNew bool, err error) {
	wasLabelled, wasMet := t.isLabelled[digestOf(name)]
	t.isLabelled[digestOf(name)], isNew = wasLabelled || label != "", !wasMet
	switch {
	case label != "":
		t.emit(name, rdf.Label, rdf.Text(label))
		return isNew, checkCell(label, "label")
	case isNew:
		return isNew, t.unlabelled.Put(0, string(name), norm.NFC.String(cell))
	default:
		return isNew, nil
	}
}

// markedThing reads a cell that is a name whatever it looks like. It returns no term for a bare one.
func (t *things) markedThing(cell string) (rdf.Term, error) {
	if len(cell) < 14 && strings.Contains(cell, "E+") && roundedCode.MatchString(cell) {
		return "", roundedCodeError(cell)
	}
	switch link, err := gs1.Canonical(cell); {
	case err == nil:
		return rdf.IRI(link), nil
	case !errors.Is(err, gs1.ErrNotIdentifier):
		t.warn(cell, "%.100q is kept as it is, since it is not a valid GS1 identifier: %v", cell, err)
	}
	if strings.HasPrefix(cell, "_:") {
		return "", nil
	}
	name, err := t.names.markedName(cell)
	if err == nil {
		return name, nil
	}
	if prefix, _, _ := strings.Cut(cell, ":"); errors.Is(err, errUnknownPrefix) {
		t.warn(prefix, "%.60q is read as a bare name; if %.60s: is a prefix, pass --prefix %.60[2]s=IRI", cell, prefix)
	}
	return "", nil
}
