package api

import (
	"time"

	"pets/internal/source"
)

// FeedList is the answer of RouteFeeds.
type FeedList struct {
	Feeds []Feed `json:"feeds"`
}

// Feed is one of a store, or a watched file that has not become one.
type Feed struct {
	Name    string     `json:"name"`
	Triples int        `json:"triples"`
	Loaded  *time.Time `json:"loaded"`
	Every   string     `json:"every,omitempty"`
	Error   string     `json:"error,omitempty"`
	Missing bool       `json:"missing,omitempty"`
	Stale   bool       `json:"stale,omitempty"`
	// Watched is set for that of a file in the watched folder.
	Watched bool `json:"watched,omitempty"`
}

// FeedOf has all that a store knows.
func FeedOf(f source.Feed) Feed {
	told := Feed{Name: f.Name, Triples: f.Triples, Stale: f.IsLate(time.Now())}
	if !f.Loaded.IsZero() {
		told.Loaded = new(f.Loaded.Truncate(time.Second))
	}
	if f.Every > 0 {
		told.Every = f.Every.String()
	}
	return told
}

// BaseOfNoNames is the base of an upload whose names are all in full. It leaves a stored empty prefix
// alone, and is no new parameter, which a server of an earlier release would refuse.
const BaseOfNoNames = "urn:pets:no-names:"
