package source

import (
	"cmp"
	"fmt"
	"iter"
	"maps"
	"slices"
	"time"

	"pets/internal/rdf"
)

// These are the rules of a write, whichever store makes it.

// Read reads the write's input to its end. Each triple is for the feed that was last begun.
func (w Write) Read(begin func(Feed) error, take func(rdf.Triple) error) (prefixes rdf.Prefixes, err error) {
	isBegun := false
	beginChecked := func(f Feed) error {
		isBegun, f.Name = true, cmp.Or(f.Name, DefaultFeed)
		if err := CheckFeedName(f.Name); err != nil {
			return err
		}
		return begin(f)
	}
	takeChecked := func(t rdf.Triple) error {
		err := t.Check()
		if err == nil && !isBegun {
			err = beginChecked(Feed{})
		}
		if err != nil {
			return err
		}
		return take(t)
	}
	if w.AddFeeds != nil {
		return w.AddFeeds(beginChecked, takeChecked)
	}
	if w.Add != nil || w.Replace != nil {
		err = beginChecked(w.Feed)
	}
	if w.Add == nil || err != nil {
		return nil, err
	}
	return w.Add(takeChecked)
}

// CheckDrop takes whether the write's feed exists.
func (w Write) CheckDrop(exists bool) error {
	if w.Drop && !exists {
		return fmt.Errorf("%w as %.60q", ErrNoFeed, w.Feed.Name)
	}
	return nil
}

// Renew notes in a stored feed what the write told of it.
func (w Write) Renew(stored *Feed, told Feed) {
	stored.Loaded, stored.Every, stored.Origin = cmp.Or(told.Loaded, time.Now()).UTC(), cmp.Or(told.Every, stored.Every), cmp.Or(told.Origin, stored.Origin)
	if w.AddFeeds != nil {
		stored.Kept = told.Kept
	}
}

// MergePrefixes returns the prefixes after the write, and the stored ones that it binds anew.
func (w Write) MergePrefixes(given, stored rdf.Prefixes) (merged rdf.Prefixes, rebound []string) {
	merged = given.Over(stored)
	if bare, isBound := stored[""]; isBound && w.KeepBareNames {
		merged[""] = bare
	}
	for _, prefix := range slices.Sorted(maps.Keys(stored)) {
		if merged[prefix] != stored[prefix] {
			rebound = append(rebound, prefix)
		}
	}
	return merged, rebound
}

// CheckCut takes the feed as it was, and how many triples it loses.
func (r *Replacement) CheckCut(old Feed, lost int) error {
	if !r.Force && 2*lost > old.Triples-old.Kept {
		return &CutError{Feed: old.Name, Lost: lost, Of: old.Triples}
	}
	return nil
}

// About lists the triples that go with some events, each once. It finds an event's parts by following its edges.
func About(events rdf.Withdrawals, matching func(pattern rdf.Triple) iter.Seq[rdf.Triple]) iter.Seq[rdf.Triple] {
	return func(yield func(rdf.Triple) bool) {
		met, pending := maps.Clone(events), slices.Collect(maps.Keys(events))
		meet := func(term rdf.Term) (covered bool) {
			if covered = events.Covers(term); covered && !met[term] {
				met[term], pending = true, append(pending, term)
			}
			return covered
		}
		for len(pending) > 0 {
			term := pending[len(pending)-1]
			pending = pending[:len(pending)-1]
			for t := range matching(rdf.Triple{S: term}) {
				if meet(t.O); events.Removes(t) && !yield(t) {
					return
				}
			}
			for t := range matching(rdf.Triple{O: term}) {
				if !meet(t.S) && events.Removes(t) && !yield(t) { // else it comes with its subject
					return
				}
			}
		}
	}
}
