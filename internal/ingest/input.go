// Package ingest reads triples from files as people have them. It is the one
// place that picks a format, unpacks gzip and decodes text.
package ingest

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"path/filepath"

	"pets/internal/ingest/format"
	"pets/internal/ingest/logs"
	"pets/internal/ingest/table"
	"pets/internal/rdf"
	"pets/internal/rdf/turtle"
)

// standardInput is the path that stands for Options.Stdin.
const standardInput = "-"

// Options is the setting in which files are read.
type Options = format.Options

// Read passes each triple of one file to emit, and returns the file's
// prefixes. The content picks the format, or else the extension of name. An
// error of emit comes back as it is; one in the file starts with the name.
func Read(name string, r io.Reader, options Options, emit format.Emit) (rdf.Prefixes, error) {
	return readOne(name, name, r, options, emit)
}

// readOne takes for the name that logs.yaml is searched for one that may be empty.
func readOne(name, logsName string, r io.Reader, options Options, emit format.Emit) (rdf.Prefixes, error) {
	load := NewLoad(options)
	defer load.Close()
	settings, err := load.settingsAt(options.Logs)
	if err != nil {
		return nil, err
	}
	prefixes, err := load.read(file{path: name, logsName: logsName, settings: settings}, r, options, emit)
	if err != nil {
		return nil, err
	}
	return prefixes, load.Finish()
}

// Load is files that are read together, so that a name in one table is a name
// in the others. Some triples are emitted only by Finish.
type Load struct {
	tables     *table.Load
	logs       *logs.Load
	settings   map[string]*logs.Settings // by path
	hasTables  bool                      // and other files, whose subjects they may name
	suspicions []*suspicions
	eventIDs   map[uint64]uint64
	// visit, if set, gets each table in place of its being read.
	visit func(file string, raw table.Raw) error
}

// NewLoad returns a load, which must be closed. Of the options it takes Columns, Sheets, Named and Stored.
func NewLoad(options Options) *Load {
	tables := table.NewLoad(options)
	return &Load{tables: tables, logs: logs.NewLoad(tables), settings: map[string]*logs.Settings{}, eventIDs: map[uint64]uint64{}}
}

// Close frees what the load has put aside.
func (l *Load) Close() {
	l.tables.Close()
	l.logs.Close()
}

// Finish emits the last triples.
func (l *Load) Finish() error {
	if err := l.tables.Finish(); err != nil {
		return err
	}
	if err := l.logs.Finish(); err != nil {
		return err
	}
	for _, suspect := range l.suspicions {
		suspect.finish()
	}
	return nil
}

func (l *Load) read(f file, r io.Reader, options Options, emit format.Emit) (rdf.Prefixes, error) {
	name := f.path
	if options.Base != "" && !turtle.IsAbsolute(options.Base) {
		return nil, fmt.Errorf("the base %q is not a full IRI, such as https://example.org/data/", options.Base)
	}
	digest := sha256.Sum256([]byte(options.BlankScope + "/" + filepath.Base(name)))
	options.BlankScope = "b" + hex.EncodeToString(digest[:6])
	options.Warn, options.EventIDs = warnerOf(name, options), l.eventIDs

	suspect := &suspicions{warn: options.Warn, predicates: map[rdf.Term]bool{}}
	var refusal error
	isReading := true
	watched := func(triple rdf.Triple) error {
		if suspect.look(triple); l.hasTables && isReading {
			l.tables.NoteSubject(triple.S)
		}
		refusal = emit(triple)
		return refusal
	}
	asLogs := l.logs.File(f.settings, f.logsName, watched)
	tables := table.Reader{Load: l.tables, File: name, Blame: func(err error) error { return inFile(name, err) }, Claim: asLogs.Claim, IsClaimed: asLogs.IsTable}
	if l.visit != nil {
		tables = l.visitor(tables)
	}
	prefixes, err := readFormat(name, r, tables, options, func(triple rdf.Triple) error {
		if err := watched(triple); err != nil {
			return err
		}
		return asLogs.Watch(triple, options)
	})
	if err == nil {
		err = asLogs.Finish()
	}
	if isReading = false; err != nil {
		return nil, cmp.Or(refusal, inFile(name, err))
	}
	suspect.hasPrefixes, l.suspicions = len(prefixes) > 0, append(l.suspicions, suspect)
	return prefixes, nil
}

func warnerOf(name string, options Options) func(error) {
	return func(warning error) {
		if leftOut, is := errors.AsType[*format.LeftOutError](warning); is {
			leftOut.File = name
		}
		if options.Warn != nil {
			options.Warn(inFile(name, warning))
		}
	}
}

func inFile(name string, err error) error {
	if name == standardInput {
		name = "standard input"
	}
	_, inTurtle := errors.AsType[*turtle.Error](err)
	if _, onLine := errors.AsType[*format.LineError](err); inTurtle || onLine {
		return fmt.Errorf("%s:%w", name, err)
	}
	return fmt.Errorf("%s: %w", name, err)
}
