package rdffile

import (
	"io"
	"path/filepath"
	"strings"

	"pets/internal/rdf"
	"pets/internal/rdf/turtle"
)

var dialects = map[string]turtle.Dialect{".ttl": turtle.Turtle, ".nt": turtle.NTriples, ".nq": turtle.NQuads, ".trig": turtle.TriG}

func isDataFile(name string) bool {
	_, known := dialects[strings.ToLower(filepath.Ext(name))]
	return known
}

func readFormat(name string, r io.Reader, options Options, emit func(rdf.Triple) error) (rdf.Prefixes, error) {
	dialect := dialects[strings.ToLower(filepath.Ext(name))]
	return turtle.Read(r, turtle.Options{Dialect: dialect, Base: options.Base, BlankScope: options.BlankScope}, emit)
}
