package node

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"

	"pets/internal/source"
	"pets/internal/walk/view"
)

// Freshness is what a server knows of the files behind its data. It is safe for concurrent use.
type Freshness struct {
	mu     sync.Mutex
	states map[string]FileState // by feed
	read   time.Time
	// elsewhere has the feeds whose files have failed at another replica.
	elsewhere []string
	changed   source.Signal
}

// FileState is how it stands with the file of a feed. Its zero value means that all is well.
type FileState struct {
	// Error makes the server's data stale, unless the file is left out as no data.
	Error                error
	IsLeftOut, IsMissing bool
	IsWatched            bool
}

// Set takes the place of all that was known.
func (f *Freshness) Set(states map[string]FileState) {
	f.mu.Lock()
	defer f.mu.Unlock()
	before := failedAmong(f.states)
	if f.states = maps.Clone(states); !slices.Equal(before, failedAmong(states)) {
		f.changed.Fire()
	}
}

func failedAmong(states map[string]FileState) (feeds []string) {
	for name, state := range states {
		if state.Error != nil && !state.IsLeftOut {
			feeds = append(feeds, name)
		}
	}
	slices.Sort(feeds)
	return feeds
}

func (f *Freshness) failed() []string {
	f.mu.Lock()
	defer f.mu.Unlock()
	return failedAmong(f.states)
}

func (f *Freshness) setFailedElsewhere(feeds []string) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.elsewhere = feeds
}

var errElsewhere = errors.New("another replica could not load it; the log there says why")

func (f *Freshness) allStates() map[string]FileState {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.elsewhere == nil {
		return f.states
	}
	states := map[string]FileState{}
	maps.Copy(states, f.states)
	for _, name := range f.elsewhere {
		if states[name].Error == nil {
			states[name] = FileState{Error: errElsewhere}
		}
	}
	return states
}

// SetRead gives data that has no feeds the time of its newest file.
func (f *Freshness) SetRead(newest time.Time) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.read = newest
}

// FeedState is a feed, or a file that has failed to become one.
type FeedState struct {
	source.Feed
	FileState
	IsLate bool
}

// IsStale reports whether answers lack what the feed should have by now.
func (s FeedState) IsStale() bool { return s.IsLate || s.Error != nil && !s.IsLeftOut }

// FeedsOf is sorted by name.
func (f *Freshness) FeedsOf(data source.Snapshot) (all []FeedState) {
	states, now := f.allStates(), time.Now()
	for _, feed := range source.FeedsIn(data) {
		all = append(all, FeedState{feed, states[feed.Name], feed.IsLate(now)})
	}
	for name, state := range states {
		if state.Error != nil && !slices.ContainsFunc(all, func(s FeedState) bool { return s.Name == name }) {
			all = append(all, FeedState{Feed: source.Feed{Name: name}, FileState: state})
		}
	}
	slices.SortFunc(all, func(a, b FeedState) int { return strings.Compare(a.Name, b.Name) })
	return all
}

func (f *Freshness) ageOf(data source.Snapshot) (age view.Age) {
	f.mu.Lock()
	age.Loaded = f.read
	f.mu.Unlock()
	for _, feed := range f.FeedsOf(data) {
		if feed.Loaded.After(age.Loaded) {
			age.Loaded = feed.Loaded
		}
		if feed.IsLate {
			age.Stale = append(age.Stale, fmt.Sprintf("%s is late, as of %s", feed.Name, feed.Loaded.Format(time.RFC3339)))
		} else if feed.IsStale() {
			age.Stale = append(age.Stale, feed.Name+" could not be loaded") // its error may quote a private cell
		}
	}
	return age
}
