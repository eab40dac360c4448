// Package table reads rows of cells as triples: from delimited text, from the
// sheets of a workbook, and from XML records. docs/reference/files.md has the rules.
//
// A grid gives rows, a layout says what their columns hold, and a table turns
// each row into triples as it comes. What depends on later rows or on other
// files waits in a Load.
package table

import (
	"errors"
	"fmt"
	"io"
	"maps"

	"pets/internal/ingest/format"
	"pets/internal/ingest/spool"
	"pets/internal/rdf"
)

// Reader reads the tables of one file into a load.
type Reader struct {
	Load *Load
	// Blame names the file in a mistake that only the load's end brings out.
	Blame func(error) error
}

// Text reads a table of delimited text.
func (r Reader) Text(text io.Reader, options format.Options, emit format.Emit) (rdf.Prefixes, error) {
	var kept spool.Spool
	defer kept.Close()
	raw, err := kept.Keep(text)
	if err != nil {
		return nil, err
	}
	open, err := decodeTable(raw, options)
	if err != nil {
		return nil, err
	}
	ways := waysOf(open)
	g, shape, err := findLayout(ways, options.Columns)
	if errors.Is(err, errEmpty) {
		// A first row that is broken, or longer than the head, is not nothing.
		if fault := ways[0].each(func(row) error { return nil }); fault != nil {
			return nil, fault
		}
	}
	if err != nil {
		return nil, err
	}
	return r.newTable(g, shape, options, emit).read()
}

// Sheets reads every sheet that has a known layout, and warns of the others.
func (r Reader) Sheets(sheets []format.Sheet, options format.Options, emit format.Emit) (rdf.Prefixes, error) {
	var prefixes rdf.Prefixes
	var unknown []error
	for _, sheet := range sheets {
		switch own, err := r.sheet(sheet, options, emit); {
		case errors.Is(err, errEmpty):
		case errors.Is(err, ErrNoLayout):
			unknown = append(unknown, err)
		case err != nil:
			return nil, err
		default:
			prefixes = prefixes.Over(own)
		}
	}
	if prefixes == nil && unknown == nil {
		return nil, errEmpty
	}
	if prefixes == nil {
		return nil, errors.Join(unknown...)
	}
	for _, err := range unknown {
		options.Warn(fmt.Errorf("left out: %w", err))
	}
	return prefixes, nil
}

func (r Reader) sheet(sheet format.Sheet, options format.Options, emit format.Emit) (rdf.Prefixes, error) {
	var rows spool.Spool
	defer rows.Close()
	g := spooledGrid(&rows)
	g.sheet = &sheet
	size := 0
	err := sheet.Rows(func(line int, cells []string) error {
		tidy := row{line: line}
		for column, cell := range cells {
			tidy.add(column, cell)
		}
		if tidy.isBlank() {
			return nil
		}
		if size < headBytes && len(g.head) < headRows {
			_ = g.addToHead(tidy)
			for _, cell := range tidy.cells {
				size += len(cell) + 1
			}
		}
		return rows.Put(line, tidy.cells...)
	})
	if err != nil {
		return nil, fmt.Errorf("sheet %q: %w", sheet.Name, err)
	}
	g, shape, err := findLayout([]grid{g}, options.Columns)
	if err != nil {
		return nil, err
	}
	t := r.newTable(g, shape, options, emit)
	if err := t.checkFlaws(); err != nil {
		return nil, err
	}
	return t.read()
}

// XML reads <triple> records, whose parts are cells like those of a table.
func (r Reader) XML(text io.Reader, options format.Options, emit format.Emit) (rdf.Prefixes, error) {
	document := xmlDocument{declared: declarations{}}
	defer document.rows.Close()
	if err := document.read(text); err != nil {
		return nil, format.XMLError(err)
	}
	t := r.newTable(spooledGrid(&document.rows), bareTriples(int(roleParent)), options, emit)
	maps.Copy(t.declared, document.declared)
	return t.convert(func(row) (bool, error) { return true, nil })
}
