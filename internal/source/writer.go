package source

import (
	"context"
	"errors"

	"pets/internal/rdf"
)

// Writer is a source that takes writes. Its snapshots are Fed.
type Writer interface {
	// Write makes all of a write or none, and returns when it will outlast a crash.
	// An error of the write's own functions is returned as it is.
	Write(ctx context.Context, write Write) (Written, error)
}

// ErrFull means that a write found no room, and changed nothing.
var ErrFull = errors.New("the disk is full")

// ErrAway means that a store's database cannot be used just now. A write may be sent again.
var ErrAway = errors.New("the database is away")

// Write is one transaction. Every field may be left out.
type Write struct {
	// Add is read to its end before the write takes its turn, so a slow sender holds up no one.
	// Its prefixes replace stored ones of the same name.
	Add Input
	// KeepBareNames leaves a stored empty prefix as it is.
	KeepBareNames bool
	// Feed takes what is added. With no name it is the default one, and with no time it is loaded now.
	// Its counts are not read, and only a replacement clears Every and Origin.
	Feed Feed
	// Replace makes Add all that the feed has. Drop takes the feed away, and needs a Replace that is forced.
	Replace *Replacement
	Drop    bool
	// AddFeeds is in place of Add and Feed, for a backup.
	AddFeeds FeedsInput
	// Plan is shown the state that the write replaces, which is held until the write ends. No other write comes between.
	// It may name triples to remove from every feed before any are added, or call the write off with an error.
	Plan func(before Snapshot) (*Removal, error)
	// Progress is told the share of a long write that is done.
	Progress func(share float64)
}

// Input gives each triple of a load to emit, and returns their prefixes.
type Input func(emit func(rdf.Triple) error) (rdf.Prefixes, error)

// Removal is the triples that fit a pattern or, with Only, those of them that it lists.
type Removal struct {
	Pattern rdf.Triple
	Only    map[rdf.Triple]bool
}

// Removing returns the write that takes out all that fits a pattern.
func Removing(pattern rdf.Triple) Write {
	return Write{Plan: func(Snapshot) (*Removal, error) { return &Removal{Pattern: pattern}, nil }}
}

// Takes reports whether a triple goes. A nil removal takes none.
func (r *Removal) Takes(t rdf.Triple) bool {
	return r != nil && t.Fits(r.Pattern) && (r.Only == nil || r.Only[t])
}

// Written counts what a write has done.
type Written struct {
	Added      int // to the feed
	Duplicates int // in the feed already, or given twice
	Removed    int // by the plan, or from the feed by a replacement
	Kept       int // by Replacement.Keep
	// Withdrawn counts the events that the write declares to be errors, and Dropped
	// their triples: those taken out of the store, and those left out of the write.
	Withdrawn, Dropped int
	// Rebound lists the stored prefixes that now stand for another namespace.
	Rebound []string
}
