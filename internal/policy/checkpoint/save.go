package checkpoint

import (
	"context"
	"errors"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"pets/internal/base/cachefile"
	"pets/internal/source"
	"pets/internal/walk/names"
)

const (
	// firstPause doubles up to interval, so that what a start has worked out is saved soon.
	firstPause = 250 * time.Millisecond
	interval   = 10 * time.Second
	// lastWait bounds the saving at a shutdown.
	lastWait = 3 * time.Second
)

// Start saves from time to time, until the followers are closed. What no one keeps by then is forgotten.
func (f *Folder) Start() {
	if f != nil {
		f.data.Go(f.keepSaved)
	}
}

func (f *Folder) keepSaved(ctx context.Context) {
	isFailing := false
	for pause := firstPause; ; pause = min(2*pause, interval) {
		select {
		case <-ctx.Done():
			return
		case <-time.After(pause):
		}
		err := f.save(ctx)
		if errors.Is(err, errUnmade) {
			pause = firstPause
		} else if err != nil && !isFailing && ctx.Err() == nil {
			f.logger.Warn("the checkpoint cannot be saved, so the next start will be slower", "error", err)
		}
		isFailing = err != nil && !errors.Is(err, errUnmade)
	}
}

// Close saves once more, if that is quick. It comes before that of the followers.
func (f *Folder) Close() {
	if f != nil {
		ctx, cancel := context.WithTimeout(context.Background(), lastWait)
		defer cancel()
		_ = f.save(ctx) // the checkpoint before it holds too
	}
}

// errUnmade leaves the last checkpoint in place, which may have what a member still needs.
var errUnmade = errors.New("a follower has no value")

func (f *Folder) save(ctx context.Context) error {
	f.mu.Lock()
	members := maps.Clone(f.members)
	f.mu.Unlock()
	if err := ctx.Err(); err != nil { // members leave at a shutdown too
		return err
	}
	for _, m := range members {
		if !m.isMade() {
			return errUnmade
		}
		m.settle(ctx) // to go back to a state from before some long work would mean that work again
	}
	return source.Read(ctx, f.data, func(now source.Snapshot) error {
		packed, err := packAll(ctx, members, now)
		if err != nil {
			return err
		}
		return f.write(now.(source.Bookmarker), members, packed)
	})
}

type packed struct {
	key  string
	rest any
	sets []names.Set
}

func packAll(ctx context.Context, members map[string]*member, now source.Snapshot) ([]packed, error) {
	var packing errgroup.Group
	all := make([]packed, len(members))
	for i, key := range slices.Sorted(maps.Keys(members)) {
		packing.Go(func() (err error) {
			all[i].key = key
			all[i].rest, all[i].sets, err = members[key].pack(ctx, now)
			return err
		})
	}
	return all, packing.Wait()
}

func (f *Folder) write(now source.Bookmarker, members map[string]*member, all []packed) (err error) {
	f.saving.Lock()
	defer f.saving.Unlock()
	if len(all) == 0 {
		f.saved = ""
		return f.forgetAllBut(nil)
	}
	h := head{Program: cachefile.Program(), Entries: map[string]entry{}}
	if err = os.MkdirAll(f.path, 0o700); err == nil {
		h.Bookmark, err = now.Bookmark(f.path)
	}
	if err != nil || h.Bookmark.Text == f.saved && maps.Equal(members, f.savedMembers) {
		return err
	}
	files := append([]string{headFile}, h.Bookmark.Files...)
	for _, p := range all {
		var e entry
		if e.Rest, err = encode(p.rest); err != nil {
			return err
		}
		for _, set := range p.sets {
			put, err := f.shelf.put(set)
			if err != nil {
				return err
			}
			e.Sets, files = append(e.Sets, put), append(files, put.File)
		}
		h.Entries[p.key] = e
	}
	content, err := encode(h)
	if err == nil {
		err = cachefile.Write(filepath.Join(f.path, headFile), content)
	}
	if err != nil {
		return err
	}
	f.saved, f.savedMembers = h.Bookmark.Text, members
	return f.forgetAllBut(files)
}

func (f *Folder) forgetAllBut(files []string) error {
	f.mu.Lock()
	f.found = nil
	f.mu.Unlock()
	return f.shelf.keepOnly(files)
}
