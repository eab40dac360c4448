package ingest

import (
	"cmp"
	"context"
	"crypto/rand"

	"pets/internal/base/budget"
	"pets/internal/ingest/format"
	"pets/internal/rdf"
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
		memory := newAllowance(ctx)
		options.Keep = memory.keep
		prefixes, err := f(options, func(t rdf.Triple) error {
			if refusal = memory.emitting(t); refusal == nil {
				refusal = emit(t)
			}
			return refusal
		})
		if budget.IsShort(ctx) {
			return nil, ErrNoMemory
		}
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
