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

	"golang.org/x/text/encoding"

	"pets/internal/rdf"
	"pets/internal/rdf/turtle"
)

// standardInput is the path that stands for Options.Stdin.
const standardInput = "-"

// Options is the setting in which files are read.
type Options struct {
	// Base resolves relative IRIs, and is where a table's bare names belong.
	Base string
	// Prefixes are known in the cells of tables and XML, above the built-in ones.
	Prefixes rdf.Prefixes
	// BlankScope keeps this reading's blank nodes apart from those of any
	// other scope. Labels depend on it and on a file's name only, so the same
	// files give the same labels on every start. A caller that adds to lasting
	// data passes a text never used before, such as a UUID.
	BlankScope string
	// CodePage, if set, is that of any table that is not UTF-8, UTF-16 or UTF-32.
	CodePage encoding.Encoding
	// Warn, if set, is told of guesses, and of what seems to be a slip.
	Warn func(error)
	// Stdin is what ReadPaths reads for the path "-".
	Stdin io.Reader
	// Progress, if set, is told by ReadPaths how many bytes it has read. The
	// total is -1 where it cannot be known.
	Progress func(read, total int64)
}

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
	if _, onLine := errors.AsType[*lineError](err); inTurtle || onLine {
		return fmt.Errorf("%s:%w", name, err)
	}
	return fmt.Errorf("%s: %w", name, err)
}

// lineError is a mistake in a table or in XML.
type lineError struct {
	line    int
	message string
}

func errorOn(line int, format string, args ...any) error {
	return &lineError{line, fmt.Sprintf(format, args...)}
}

func (e *lineError) Error() string { return fmt.Sprintf("%d: %s", e.line, e.message) }
