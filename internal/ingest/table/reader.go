// Package table reads rows of cells as triples: from delimited text, from the
// sheets of a workbook, and from XML records. docs/reference/files.md has the rules.
//
// A grid gives rows, a layout says what their columns hold, and a table turns
// each row into triples as it comes. What depends on later rows or on other
// files waits in a Load.
package table

import (
	"errors"
	"io"
	"maps"
	"path/filepath"
	"strings"

	"pets/internal/base/spool"
	"pets/internal/ingest/format"
	"pets/internal/rdf"
)

// Reader reads the tables of one file into a load.
type Reader struct {
	Load *Load
	File string
	// Blame names the file in a mistake that only the load's end brings out.
	Blame func(error) error
	Claim Claim
	// IsClaimed reports whether a text that starts so is a table for Claim.
	IsClaimed func(start string) bool
}

// Text reads a table of delimited text.
func (r Reader) Text(text io.Reader, options format.Options, emit format.Emit) (rdf.Prefixes, error) {
	var kept spool.Spool
	defer kept.Close()
	raw, err := kept.Keep(&format.Pieces{Text: text, Keep: options.Keep, Ends: format.LineEnds})
	if err != nil {
		return nil, err
	}
	open, err := decodeTable(raw, options)
	if err != nil {
		return nil, err
	}
	ways := waysOf(open, options.Keep)
	for i := range ways {
		ways[i].title = r.title()
	}
	if prefixes, err := r.Claim(Raw{ways: ways, warn: options.Warn}, &options); prefixes != nil || err != nil {
		return prefixes, err
	}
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

// title is the file's name, without its folder and extensions.
func (r Reader) title() string {
	name := strings.TrimSuffix(filepath.Base(r.File), ".gz")
	if name = strings.TrimSuffix(name, filepath.Ext(name)); name == "" || name == "-" {
		return "Product"
	}
	return name
}

// XML reads <triple> records, whose parts are cells like those of a table.
func (r Reader) XML(text io.Reader, options format.Options, emit format.Emit) (rdf.Prefixes, error) {
	document := xmlDocument{declared: declarations{}}
	defer document.rows.Close()
	if err := document.read(&format.Pieces{Text: text, Keep: options.Keep, Ends: "<"}); err != nil {
		return nil, format.XMLError(err)
	}
	t := r.newTable(spooledGrid(&document.rows), bareTriples(int(roleParent)), options, emit)
	maps.Copy(t.declared, document.declared)
	return t.convert(func(row) (bool, error) { return true, nil })
}
