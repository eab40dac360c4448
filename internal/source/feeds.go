package source

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"pets/internal/rdf"
)

// DefaultFeed has what was written under no name.
const DefaultFeed = "default"

// Feed is a named part of a source, which holds a triple while any of its feeds does.
type Feed struct {
	Name    string `json:"name"`
	Triples int    `json:"triples"`
	// Kept counts the triples that its last replacement did not give, and has kept.
	Kept   int       `json:"kept,omitempty"`
	Loaded time.Time `json:"loaded"`
	// Every is how often it is to be renewed, if that is known.
	Every time.Duration `json:"every,omitempty"`
	// Origin is its writer's note of what it was read from.
	Origin string `json:"origin,omitempty"`
}

// lateShare lets a nightly export take a little longer than it did the night before.
const lateShare = 24

// IsLate reports whether the feed should have been renewed by now.
func (f Feed) IsLate(now time.Time) bool {
	return f.Every > 0 && now.Sub(f.Loaded) > f.Every+f.Every/lateShare
}

const maxFeedName = 255

// CheckFeedName allows any name that a file or a caller is likely to have.
func CheckFeedName(name string) error {
	if name == "" || len(name) > maxFeedName || !utf8.ValidString(name) || strings.ContainsFunc(name, unicode.IsControl) || strings.Trim(name, ". ") == "" {
		return fmt.Errorf("%.60q cannot name a feed: a name has 1 to %d bytes of text on one line, and not only dots and spaces", name, maxFeedName)
	}
	return nil
}

// Fed is a snapshot of a Writer.
type Fed interface {
	Snapshot
	// Feeds is sorted by name. It has the default feed only while that has triples.
	Feeds() []Feed
	// FeedsOf names the feeds that have a triple which fits a pattern, in order.
	FeedsOf(ctx context.Context, pattern rdf.Triple) ([]string, error)
	// EachIn passes each triple of a feed once, and holds few in memory.
	EachIn(ctx context.Context, feed string, each func(rdf.Triple) error) error
}

// FeedsIn returns none for a source that takes no writes.
func FeedsIn(state Snapshot) []Feed {
	if fed, is := state.(Fed); is {
		return fed.Feeds()
	}
	return nil
}

// FeedIn finds a feed by its name.
func FeedIn(state Snapshot, name string) (feed Feed, exists bool) {
	feeds := FeedsIn(state)
	if at := slices.IndexFunc(feeds, func(f Feed) bool { return f.Name == name }); at >= 0 {
		return feeds[at], true
	}
	return Feed{}, false
}

// Replacement makes a write take out of its feed what it does not give.
type Replacement struct {
	// Force lets it take away more than half of the feed. What the feed has only kept does not count toward the whole.
	Force bool
	// Keep, if set, is shown the feed and what replaces it, and picks what stays all the same.
	Keep func(old, given Matcher) (stays func(rdf.Triple) bool, err error)
	// Check, if set, is shown each triple that the feed loses, and may call the write off.
	Check func(rdf.Triple) error
}

// Matcher is triples that can be searched. A limit above 0 is the most that it returns.
type Matcher interface {
	Match(ctx context.Context, pattern rdf.Triple, limit int) ([]rdf.Triple, error)
}

// FeedsInput gives the triples of several feeds, each after a call of begin.
type FeedsInput func(begin func(Feed) error, emit func(rdf.Triple) error) (rdf.Prefixes, error)

// ErrNoFeed refuses to drop a feed that is not there.
var ErrNoFeed = errors.New("there is no such feed")

// CutError refuses a replacement that looks like an export which was cut short.
type CutError struct {
	Feed     string
	Lost, Of int
}

func (e *CutError) Error() string {
	return fmt.Sprintf("this would take away %d of the %d triples of the feed %s, so nothing was changed; if the file is whole, force it", e.Lost, e.Of, e.Feed)
}
