package source

import (
	"context"
	"slices"
)

// Bookmarker is a Snapshot whose state a later process can go on from. A source need not offer it.
type Bookmarker interface {
	// Bookmark may put files into a folder of the caller's, which must keep them for as long as the bookmark.
	Bookmark(folder string) (Bookmark, error)
	// ChangesSince lists what leads from a bookmark to this state, unless that is too much or no longer known.
	ChangesSince(ctx context.Context, folder string, since Bookmark) (changes []Change, listed bool)
}

// Bookmark stands for one state. Two with the same Text stand for the same.
type Bookmark struct {
	Text  string
	Files []string // by their names in the folder
}

// Earlier is a follower's value from another process.
type Earlier[T any] struct {
	Value *T
	// Changes lead from its state to that of Revision, if they are Listed.
	Changes  []Change
	Listed   bool
	Revision Revision
}

// Resume has a follower work out its first value from an earlier one, if recall finds any.
func (f *Follower[T]) Resume(recall func(context.Context) Earlier[T]) { f.recall.Store(&recall) }

func (f *Follower[T]) firstStep(ctx context.Context, now Snapshot) Step[T] {
	recall := f.recall.Load()
	if recall == nil {
		return Step[T]{Now: now}
	}
	earlier := (*recall)(ctx)
	step := Step[T]{Now: now, Old: earlier.Value}
	if earlier.Value != nil && earlier.Listed {
		if later, listed := f.changes(earlier.Revision, now.Revision()); listed {
			step.Changes, step.Listed = slices.Concat(earlier.Changes, later), true
		}
	}
	return step
}
