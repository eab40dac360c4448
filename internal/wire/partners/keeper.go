package partners

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"time"

	"pets/internal/walk/names"
)

// keepInterval is the least time between two writes of one list. A list that is
// kept a little behind is only a little older after a crash.
const keepInterval = 10 * time.Second

// A file is this mark, a byte that says whether names are withheld, the list's
// sum, and its digests. Its time of change is that as of which the list held.
const (
	fileMark     = "PETS names 1\n"
	fileHeadSize = len(fileMark) + 1 + 8
)

// keeper holds one partner's list in a file. Without a path it does nothing.
type keeper struct {
	path    string
	kept    *names.List
	written time.Time
}

func (p *partner) keeper() *keeper {
	if p.roster.config.Folder == "" {
		return new(keeper)
	}
	// A name may hold anything, and under another URL it may be another server.
	digest := sha256.Sum256([]byte(p.entry.Name + " " + p.entry.URL))
	return &keeper{path: filepath.Join(p.roster.config.Folder, fmt.Sprintf("%x.names", digest[:8]))}
}

func (k *keeper) load() (list names.List, found bool, err error) {
	info, err := os.Stat(k.path)
	if k.path == "" || errors.Is(err, fs.ErrNotExist) {
		return list, false, nil
	}
	content, err := os.ReadFile(k.path)
	if err != nil {
		return list, false, err
	}
	if len(content) >= fileHeadSize && bytes.HasPrefix(content, []byte(fileMark)) {
		digests, err := make(names.Sorted, 0, len(content)/8).Extended(string(content[fileHeadSize:]))
		if set := digests.Set(); err == nil && set.Sum() == binary.BigEndian.Uint64(content[fileHeadSize-8:]) {
			// A clock that was set back must not make it fresh.
			asOf := slices.MinFunc([]time.Time{info.ModTime(), time.Now().Add(-freshness)}, time.Time.Compare)
			return names.List{Set: set, AsOf: asOf, Withholds: content[len(fileMark)] == 1}, true, nil
		}
	}
	return list, false, fmt.Errorf("%s is damaged", k.path)
}

func (k *keeper) save(list names.List, unlessWithin time.Duration) error {
	unchanged := k.kept != nil && k.kept.Is(list.Set) && k.kept.Withholds == list.Withholds
	// A small list is written whenever it changes.
	if k.path == "" || time.Since(k.written) < unlessWithin && (unchanged || k.kept == nil || list.Len() > 10_000) {
		return nil
	}
	k.written, k.kept = time.Now(), nil
	if !unchanged {
		if err := k.write(list); err != nil {
			return err
		}
	}
	k.kept = &list
	return os.Chtimes(k.path, time.Time{}, list.AsOf)
}

func (k *keeper) write(list names.List) error {
	content := append([]byte(fileMark), 0)
	if list.Withholds {
		content[len(fileMark)] = 1
	}
	content = list.Sorted().Append(binary.BigEndian.AppendUint64(content, list.Sum()))
	if err := os.MkdirAll(filepath.Dir(k.path), 0o700); err != nil {
		return err
	}
	if err := os.WriteFile(k.path+".new", content, 0o600); err != nil {
		return err
	}
	return os.Rename(k.path+".new", k.path)
}
