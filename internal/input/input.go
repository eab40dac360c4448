// Package input reads triples from files as people have them. It is the one
// place that picks a format, unpacks gzip and decodes text.
package input

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"path/filepath"

	"pets/internal/input/format"
	"pets/internal/rdf"
	"pets/internal/rdf/turtle"
)

// standardInput is the path that stands for Options.Stdin.
const standardInput = "-"

// Options is the setting in which files are read.
type Options = format.Options

// Read passes each triple of one file to emit, and returns the file's
// prefixes. The extension of name picks the format; without one, the content
// does. An error of emit comes back as it is; any other starts with the name.
func Read(name string, r io.Reader, options Options, emit func(rdf.Triple) error) (rdf.Prefixes, error) {
	if options.Base != "" && !turtle.IsAbsolute(options.Base) {
		return nil, fmt.Errorf("the base %q is not a full IRI, such as https://example.org/data/", options.Base)
	}
	digest := sha256.Sum256([]byte(options.BlankScope + "/" + filepath.Base(name)))
	options.BlankScope = "b" + hex.EncodeToString(digest[:6])
	warn := options.Warn
	options.Warn = func(warning error) {
		if warn != nil {
			warn(inFile(name, warning))
		}
	}

	suspect := suspicions{warn: options.Warn, predicates: map[rdf.Term]bool{}}
	var refusal error
	prefixes, err := readFormat(name, r, options, func(triple rdf.Triple) error {
		suspect.look(triple)
		refusal = emit(triple)
		return refusal
	})
	if err != nil {
		return nil, cmp.Or(refusal, inFile(name, err))
	}
	suspect.finish(prefixes)
	return prefixes, nil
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
