package ingest

import (
	"errors"
	"io/fs"
	"time"

	"pets/internal/ingest/format"
	"pets/internal/rdf"
)

// Listed is a data file that can be read on its own.
type Listed struct {
	Path string
	// Settings is the path of its logs.yaml, if it has one, and Every how often that says it is renewed.
	Settings string
	Every    time.Duration
	// IsMasterData is set for a list of parties or products, and IsLog for a file whose names depend on those.
	IsMasterData, IsLog bool
	IsTableWithoutEntry bool

	file file
}

// Info is the state of the file when it was listed, or nil for standard input.
func (l Listed) Info() fs.FileInfo { return l.file.info }

// List finds the files that ReadPaths would read. A folder may have none.
func List(paths []string, options Options) (all []Listed, err error) {
	options.Warn = nil
	load := NewLoad(options)
	defer load.Close()
	files, err := load.listFiles(paths, options)
	if errors.Is(err, errNoData) {
		return nil, nil
	}
	for _, f := range files {
		listed := Listed{Path: f.path, IsTableWithoutEntry: IsTable(f.path) && !f.settings.Names(f.path), file: f}
		if f.settings != nil {
			listed.Settings, listed.Every = f.settings.Path(), f.settings.Every(f.path)
			listed.IsMasterData, listed.IsLog = f.settings.Sorts(f.path)
		}
		all = append(all, listed)
	}
	return all, err
}

// Beside reads the file with the names that lists of master data give, and leaves out their own triples.
// For a file that is no data, the error is a *format.LeftOutError.
func (l Listed) Beside(masterData []Listed) Files {
	return func(options Options, emit format.Emit) (rdf.Prefixes, error) {
		load, quiet := NewLoad(options), options
		defer load.Close()
		quiet.Warn = nil
		for _, list := range masterData {
			if _, err := list.file.read(load, &meter{}, quiet, func(rdf.Triple) error { return nil }); err != nil {
				return nil, err
			}
		}
		prefixes, reason, err := l.file.readUnlessLeftOut(load, &meter{}, options, emit)
		switch {
		case err != nil:
			return nil, err
		case reason != nil:
			return nil, &format.LeftOutError{File: l.Path, Reason: reason}
		}
		return prefixes, load.Finish()
	}
}
