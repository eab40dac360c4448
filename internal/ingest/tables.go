package ingest

import (
	"fmt"

	"pets/internal/ingest/table"
	"pets/internal/rdf"
)

// EachTable passes each table of some files and folders to visit, unread. It heeds no logs.yaml.
func EachTable(paths []string, options Options, visit func(file string, raw table.Raw) error) error {
	load := NewLoad(options)
	defer load.Close()
	load.visit = visit
	_, err := load.ReadPaths(paths, options, func(rdf.Triple) error { return nil })
	return err
}

// IsTable goes by a file's name.
func IsTable(path string) bool {
	_, extension := splitName(path)
	return isDelimited(extension) || isWorkbook(extension)
}

// NoData is the error for a file that a folder would pass over.
func NoData(name string) error {
	return fmt.Errorf("%s is no data file: PETS reads %s", name, readableFormats)
}

// visitor makes a reader leave all its tables to the load's visit.
func (l *Load) visitor(reader table.Reader) table.Reader {
	reader.IsClaimed = func(string) bool { return true }
	reader.Claim = func(raw table.Raw, _ *Options) (rdf.Prefixes, error) {
		return rdf.Prefixes{}, l.visit(reader.File, raw)
	}
	return reader
}
