// Package checkpoint saves what the followers of a store have worked out, so that a server which
// starts again goes on from there. To lose a checkpoint, or any part of one, only costs time.
package checkpoint

import (
	"bytes"
	"context"
	"encoding/gob"
	"errors"
	"io/fs"
	"log/slog"
	"path/filepath"
	"sync"
	"weak"

	"pets/internal/base/cachefile"
	"pets/internal/source"
	"pets/internal/walk/names"
)

const headFile = "head"

// head is the file that names all the others.
type head struct {
	Program  string
	Bookmark source.Bookmark
	Entries  map[string]entry
}

type entry struct {
	Rest []byte
	Sets []shelved
}

// Folder holds one checkpoint. A nil one keeps nothing. It is safe for concurrent use.
type Folder struct {
	path   string
	data   *source.Followers
	logger *slog.Logger

	mu      sync.Mutex
	members map[string]*member
	found   *found // at the start; nil once it is replaced

	saving sync.Mutex
	shelf  shelf
	// What the head is of.
	saved        string
	savedMembers map[string]*member
}

type member struct {
	isMade func() bool
	settle func(context.Context)
	pack   func(context.Context, source.Snapshot) (rest any, sets []names.Set, err error)
}

// found is the checkpoint of an earlier process, and what leads from it to the first state of this one.
type found struct {
	entries  map[string]entry
	changes  []source.Change
	listed   bool
	revision source.Revision
}

// Open reads a folder. It returns nil with no path, or for data that has no bookmarks.
func Open(path string, data *source.Followers, logger *slog.Logger) (f *Folder) {
	if path == "" {
		return nil
	}
	ctx := context.Background()
	err := source.Read(ctx, data, func(now source.Snapshot) error {
		marked, hasBookmarks := now.(source.Bookmarker)
		if !hasBookmarks {
			return nil
		}
		f = &Folder{path: path, data: data, logger: logger, members: map[string]*member{}, shelf: shelf{folder: path, files: map[weak.Pointer[names.Digest]]string{}}}
		var h head
		content, err := cachefile.Read[byte](filepath.Join(path, headFile))
		if err == nil {
			err = decode(content, &h)
		}
		if err == nil {
			f.found = &found{entries: h.Entries, revision: now.Revision()}
		}
		if err == nil && h.Program == cachefile.Program() {
			f.found.changes, f.found.listed = marked.ChangesSince(ctx, path, h.Bookmark)
		}
		return err
	})
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		logger.Warn("the checkpoint cannot be read, so the views are made again", "error", err)
	}
	return f
}

func decode(content []byte, into any) error {
	return gob.NewDecoder(bytes.NewReader(content)).Decode(into)
}

func encode(value any) ([]byte, error) {
	var content bytes.Buffer
	err := gob.NewEncoder(&content).Encode(value)
	return content.Bytes(), err
}

// Keep resumes a follower from what was saved under a key, and saves it from now on, until forget is called.
// A value is packed as its sets and a rest, which gob encodes. If unpack returns nil, it is made anew.
// It may be unpacked by another program, but then with no changes Listed.
func Keep[T, Rest any](f *Folder, key string, follower *source.Follower[T], pack func(*T) (Rest, []names.Set), unpack func(Rest, []names.Set) *T) (forget func()) {
	if f == nil {
		return func() {}
	}
	follower.Resume(func(context.Context) source.Earlier[T] {
		var rest Rest
		earlier, sets := f.recall(key, &rest)
		if earlier == nil {
			return source.Earlier[T]{}
		}
		return source.Earlier[T]{Value: unpack(rest, sets), Changes: earlier.changes, Listed: earlier.listed, Revision: earlier.revision}
	})
	m := &member{settle: follower.Settle}
	m.isMade = func() bool { latest, failing := follower.Latest(); return latest != nil && !failing }
	m.pack = func(ctx context.Context, now source.Snapshot) (rest any, sets []names.Set, err error) {
		value, err := follower.At(ctx, now, 0)
		if err == nil {
			rest, sets = pack(value)
		}
		return rest, sets, err
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	f.members[key] = m
	return func() {
		f.mu.Lock()
		defer f.mu.Unlock()
		if f.members[key] == m {
			delete(f.members, key)
		}
	}
}

func (f *Folder) recall(key string, rest any) (*found, []names.Set) {
	f.mu.Lock()
	earlier := f.found
	f.mu.Unlock()
	if earlier == nil || earlier.entries[key].Rest == nil {
		return nil, nil
	}
	sets, err := f.shelf.take(earlier.entries[key].Sets)
	if err = errors.Join(err, decode(earlier.entries[key].Rest, rest)); err != nil {
		f.logger.Warn("a part of the checkpoint cannot be read, and is made again", "part", key, "error", err)
		return nil, nil
	}
	return earlier, sets
}
