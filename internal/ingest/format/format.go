// Package format says what a reader of one kind of file is. A reader knows
// only text and triples: not which file it reads, nor where the triples go.
package format

import (
	"io"

	"golang.org/x/text/encoding"

	"pets/internal/rdf"
)

// Format is one kind of file that is told by its content.
type Format struct {
	// Extensions are those, in lower case, that its files have in a folder.
	Extensions []string
	Fits       func(head Head) bool
	Read       Reader
	// IsGeneral is set for a syntax that other formats are written in, whose mark may lie past the head.
	IsGeneral bool
}

// Reader reads text with no byte-order mark, and returns the file's prefixes.
type Reader func(text io.Reader, options Options, emit Emit) (rdf.Prefixes, error)

// Emit takes a triple. A reader stops at its first error, and returns it.
type Emit = func(rdf.Triple) error

// Options is the setting in which files are read.
type Options struct {
	// Base resolves relative IRIs, and is where a table's bare names belong.
	Base string
	// Prefixes are known in the cells of tables and XML, above the built-in ones.
	Prefixes rdf.Prefixes
	// Supplied are the prefixes that Turtle may use undeclared: those of --prefix.
	Supplied rdf.Prefixes
	// BlankScope keeps this reading's blank nodes apart from those of any
	// other scope. Labels depend on it and on a file's name only, so the same
	// files give the same labels on every start. A caller that adds to lasting
	// data passes a text never used before, such as a UUID.
	BlankScope string
	// CodePage, if set, is that of any table that is not UTF-8, UTF-16 or UTF-32.
	CodePage encoding.Encoding
	// Contexts holds the JSON-LD contexts that a file may name by URL.
	Contexts map[string][]byte
	// Columns names the columns of tables whose header does not.
	Columns Columns
	// Sheets, if set, are the only sheets of workbooks that are read.
	Sheets []string
	// Logs, if set, is the path of the logs.yaml for all tables, in place of one beside them.
	Logs string
	// Partners give their namespaces to the parties of logs. If it is nil, a party keeps the one that it has in the stored data.
	Partners []Partner
	// Named, if set, lists what fits a pattern in the data that is being added to, private triples
	// too, so that a lot gets no name that another has. What it gives is never told to anyone.
	Named func(pattern rdf.Triple, limit int) ([]rdf.Triple, error)
	// Stored, if set, says whether the data that is being added to has a triple
	// that fits a pattern, so that a thing with two spellings gets a warning.
	Stored func(pattern rdf.Triple) (held, known bool)
	// OnlyEvents refuses all but EPCIS.
	OnlyEvents bool
	// Skip, if set, is told of each faulty EPCIS event, which is then passed over.
	Skip func(error)
	// EventIDs has a digest of each event that the load has read, by one of its ID.
	EventIDs map[uint64]uint64
	// Warn, if set, is told of guesses, and of what seems to be a slip.
	Warn func(error)
	// Keep, if set, pays for memory before it is taken, or with 0 asks whether to go on. Its error ends the reading.
	Keep func(bytes int) error
	// Stdin is what ingest.ReadPaths reads for the path "-".
	Stdin io.Reader
	// Progress, if set, is told by ingest.ReadPaths how many bytes it has read. The
	// total is -1 where it cannot be known.
	Progress func(read, total int64)
}

// Partner is another firm, with its namespace if that is known, and the words that this firm's records have for it.
type Partner struct {
	Name, Base string
	Words      []string
}
