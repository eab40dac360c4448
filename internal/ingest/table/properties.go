package table

import (
	"slices"
	"strings"
	"unicode"

	"pets/internal/rdf"
)

// property is a column that says something of a row's thing, or of its parent.
type property struct {
	column    int
	predicate rdf.Term // made when a cell first needs it
	ofParent  bool
}

func (t *things) readProperties(r row, thing, parent rdf.Term) error {
	subjectOf := func(ofParent bool) rdf.Term {
		if ofParent && parent != "" {
			return parent
		}
		return thing
	}
	for i := range t.properties {
		if err := t.readProperty(subjectOf(t.properties[i].ofParent), &t.properties[i], r); err != nil {
			return inColumn(t.properties[i].column, err)
		}
	}
	if cell := t.cell(r, roleReceiver); cell != "" && t.heading(roleReceiver) != "tracereceiver" {
		party, err := t.asideIn(r, roleReceiver)
		if err != nil || party.name == "" {
			return err
		}
		return t.state(subjectOf(true), rdf.Receiver, party.name, nil)
	}
	return nil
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
		if slices.Contains(t.columns[roleMakerName:], p.column) {
			t.load.mixes[p.predicate] = &firstObject{warned: true, hasRole: true}
		}
	}
	if err := checkCell(cell, t.header.cell(p.column)); err != nil {
		return err
	}
	if party := strings.TrimPrefix(cell, ":"); (p.predicate == rdf.Receiver || p.predicate == rdf.Sender) && strings.ContainsFunc(party, unicode.IsSpace) {
		if name, _ := t.names.name(cell); name != "" && name == t.names.wouldBe(party) {
			t.emit(name, rdf.Label, rdf.Text(party))
		}
	}
	return t.readObject(subject, p.predicate, cell)
}
