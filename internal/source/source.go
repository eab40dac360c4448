// Package source is the storage contract: a snapshot to read, a writer, and one stream of changes.
package source

import (
	"context"
	"strings"

	"pets/internal/rdf"
)

// Source is one server's own data. It is safe for concurrent use.
type Source interface {
	// Snapshot returns the data with every write that has been acknowledged. It must be released.
	Snapshot(ctx context.Context) (Snapshot, error)
	// Changes lists what leads from one revision to a later one, in order, unless it no longer knows. The list must not be changed.
	Changes(since, until Revision) (changes []Change, listed bool)
	// Watch returns a channel that is closed once there is a revision after one.
	Watch(after Revision) <-chan struct{}
	// Ping reports why the data cannot be read just now, if it cannot.
	Ping(ctx context.Context) error
}

// Revision numbers the states of a source, from 1.
type Revision uint64

// Unversioned is the revision of data that others write to unseen. Such a
// snapshot does not hold still: each read sees what is there at its own time.
const Unversioned Revision = 0

// Change is a triple that a write has added or removed.
type Change struct {
	rdf.Triple
	Removed bool
}

// Snapshot is one state of a source, which no write changes. It is safe for concurrent use.
type Snapshot interface {
	Catalog
	Revision() Revision
	// NewReader returns a reader for one query, which holds nothing of its own.
	NewReader() Reader
	// Prefixes returns the prefixes that came with the data.
	Prefixes(ctx context.Context) (rdf.Prefixes, error)
	// EachName passes every IRI that is the subject or object of a triple, some
	// perhaps twice. Without an error, none was left out.
	EachName(ctx context.Context, each func(rdf.Term) error) error
	// Clone returns the same state, to be released on its own.
	Clone() Snapshot
	// Release ends the snapshot and its readers. Later reads may fail.
	Release()
}

// Unheld is embedded by a source that is its own snapshot, and knows of no writes.
type Unheld struct{}

// Release implements Snapshot.
func (Unheld) Release() {}

// Changes implements Source.
func (Unheld) Changes(_, _ Revision) ([]Change, bool) { return nil, false }

// Watch implements Source.
func (Unheld) Watch(Revision) <-chan struct{} { return nil }

// Read lends the newest state of a source to a function.
func Read(ctx context.Context, data Source, read func(Snapshot) error) error {
	now, err := data.Snapshot(ctx)
	if err != nil {
		return err
	}
	defer now.Release()
	return read(now)
}

// Catalog answers questions about one server's data that need no walk.
type Catalog interface {
	// Match returns the triples that fit a pattern, each once, in any order.
	// A limit above 0 is the most that it returns.
	Match(ctx context.Context, pattern rdf.Triple, limit int) ([]rdf.Triple, error)
	// Names returns the IRIs of the data that a search finds.
	Names(ctx context.Context, search Search) ([]rdf.Term, error)
}

// Search asks for up to Limit names that hold a fragment, in any case.
type Search struct {
	Fragment string
	Limit    int
	// Fits, if set, must accept a name too. It lets one pass look for many codes.
	Fits func(rdf.Term) bool
	// Keys, if set, lets a source with an index look only at the names for which EachKey gives one of them.
	Keys map[string]bool
	// Thorough looks at every name, or fails. Else the search serves a hint, and on large data gives up early.
	Thorough bool
}

// Finds reports whether a term is one of the names that the search is for.
func (s Search) Finds(term rdf.Term) bool {
	return term.IsIRI() && (s.Fragment == "" || strings.Contains(strings.ToLower(term.Value()), strings.ToLower(s.Fragment))) && (s.Fits == nil || s.Fits(term))
}

// Has reports whether a triple fits any of some patterns.
func Has(ctx context.Context, catalog Catalog, patterns ...rdf.Triple) (bool, error) {
	for _, pattern := range patterns {
		if found, err := catalog.Match(ctx, pattern, 1); err != nil || len(found) > 0 {
			return len(found) > 0, err
		}
	}
	return false, nil
}

// Reader fetches edges for one query, from one goroutine at a time. It deals
// in IDs, which hold for as long as the reader lives.
type Reader interface {
	// ID numbers any term, whether the data has it or not.
	ID(term rdf.Term) rdf.ID
	// Term undoes ID.
	Term(id rdf.ID) rdf.Term
	// Arcs appends a frontier's edges to buffer, each once, in order of At.
	// With an *UnreadableError, the arcs of all the other nodes are whole.
	// With any other error, none count.
	Arcs(ctx context.Context, frontier Frontier, buffer []Arc) ([]Arc, error)
}

// FrontierSize bounds one request to a source, and with it the memory in use.
const FrontierSize = 4096

// Frontier asks for the edges of many nodes at once.
type Frontier struct {
	Nodes      []rdf.ID // may hold literals, repeats and terms that the data lacks
	Backward   bool     // edges into the nodes, not out of them
	Predicates []rdf.ID // distinct; none means every predicate
}

// Arc is an edge as seen from a node of a frontier.
type Arc struct {
	At        int32 // index into Frontier.Nodes
	Predicate rdf.ID
	Other     rdf.ID // the object, or going backward the subject
}

// CutArcs splits off the leading arcs that belong to one node of the frontier.
func CutArcs(arcs []Arc, at int) (own, rest []Arc) {
	count := 0
	for count < len(arcs) && int(arcs[count].At) == at {
		count++
	}
	return arcs[:count], arcs[count:]
}

// UnreadableError names the nodes of a frontier whose edges a source has no way
// to fetch. The walk reports them as unsupported.
type UnreadableError struct {
	At     []int32 // indexes into Frontier.Nodes
	Reason string
}

func (e *UnreadableError) Error() string { return e.Reason }
