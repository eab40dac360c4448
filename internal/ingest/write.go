package ingest

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"io"
	"strings"

	"pets/internal/ingest/format"
	"pets/internal/rdf"
	"pets/internal/rdf/turtle"
	"pets/internal/source"
)

// Files are some that have yet to be read.
type Files func(options Options, emit format.Emit) (rdf.Prefixes, error)

// Mistake is a fault of the files, and not of the store that they were read into.
type Mistake struct{ error }

// AsMistake is for a reader outside this package.
func AsMistake(err error) error { return &Mistake{err} }

func (m *Mistake) Unwrap() error { return m.error }

// Input is the one way from files into a write. Without a scope, their blank nodes are those of no
// other load. Stored is what they are added to, or nil if that may not be searched.
func (f Files) Input(ctx context.Context, options Options, stored Matcher) source.Input {
	options.BlankScope, options.Stored = cmp.Or(options.BlankScope, rand.Text()), StoredIn(ctx, stored)
	if options.Named == nil && stored != nil {
		options.Named = NamedIn(ctx, stored)
	}
	return func(emit func(rdf.Triple) error) (rdf.Prefixes, error) {
		var refusal error
		prefixes, err := f(options, func(t rdf.Triple) error {
			refusal = emit(t)
			return refusal
		})
		if err != nil && refusal == nil {
			err = &Mistake{err}
		}
		return prefixes, err
	}
}

// Paths are files and folders.
func Paths(paths []string) Files {
	return func(options Options, emit format.Emit) (rdf.Prefixes, error) { return ReadPaths(paths, options, emit) }
}

// ErrTooLarge refuses an upload that unpacks to more than its limit.
var ErrTooLarge = errors.New("the upload is too large")

// Upload is one file, whose name serves only to find its entry in logs.yaml, and may be empty. It unpacks gzip itself, so that the limit holds for what comes out.
func Upload(body io.Reader, logsName string, limit int64) Files {
	return func(options Options, emit format.Emit) (rdf.Prefixes, error) {
		text, head, err := unpack(body)
		if err != nil {
			return nil, err
		} else if strings.HasPrefix(head, gzipMagic) {
			return nil, errors.New("the upload is packed with gzip twice: unpack it first")
		}
		name := "upload"
		if parsesAsTurtle(head) {
			name += ".trig"
		}
		return readOne(name, logsName, &limitedUpload{text, limit}, options, emit)
	}
}

type limitedUpload struct {
	io.Reader
	left int64
}

func (u *limitedUpload) Read(buffer []byte) (int, error) {
	n, err := u.Reader.Read(buffer)
	if u.left -= int64(n); u.left < 0 {
		return 0, ErrTooLarge
	}
	return n, err
}

// parsesAsTurtle keeps a comment such as "# id,parent,child" from passing for a table's header.
func parsesAsTurtle(head string) bool {
	triples := 0
	options := turtle.Options{Dialect: turtle.TriG, Base: "urn:any:"}
	_, err := turtle.Read(strings.NewReader(strings.TrimPrefix(head, byteOrderMark)), options, func(rdf.Triple) error { triples++; return nil })
	return err == nil || triples > 1 && len(head) == format.HeadSize
}
