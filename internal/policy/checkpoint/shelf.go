package checkpoint

import (
	"crypto/rand"
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"weak"

	"pets/internal/base/cachefile"
	"pets/internal/walk/names"
)

// shelved is a set in the head. Its base has a file, which is written once for as long as the base lasts.
type shelved struct {
	File        string // empty if the base is
	Added, Gone names.Sorted
}

// shelf knows the files of the bases, and keeps none in memory. It is safe for concurrent use.
type shelf struct {
	folder string
	mu     sync.Mutex
	files  map[weak.Pointer[names.Digest]]string
}

func (s *shelf) put(set names.Set) (put shelved, err error) {
	base, added, gone := set.Parts()
	if put = (shelved{Added: added, Gone: gone}); len(base) == 0 {
		return put, nil
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if put.File = s.files[weak.Make(&base[0])]; put.File == "" {
		put.File = "set-" + rand.Text()
		if err = cachefile.Write(filepath.Join(s.folder, put.File), base); err == nil {
			s.files[weak.Make(&base[0])] = put.File
		}
	}
	return put, err
}

// take undoes put. Sets that shared a base do so again.
func (s *shelf) take(list []shelved) (sets []names.Set, err error) {
	bases := map[string]names.Sorted{"": nil}
	for _, own := range list {
		base, isRead := bases[own.File]
		if !isRead {
			if base, err = cachefile.Read[names.Digest](filepath.Join(s.folder, own.File)); err != nil {
				return nil, err
			}
			bases[own.File] = base
			s.mu.Lock()
			s.files[weak.Make(&base[0])] = own.File
			s.mu.Unlock()
		}
		sets = append(sets, names.SetOfParts(base, own.Added, own.Gone))
	}
	return sets, nil
}

// keepOnly removes all other files from the folder.
func (s *shelf) keepOnly(files []string) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	maps.DeleteFunc(s.files, func(_ weak.Pointer[names.Digest], file string) bool { return !slices.Contains(files, file) })
	all, err := os.ReadDir(s.folder)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	for _, file := range all {
		if !slices.Contains(files, file.Name()) {
			err = errors.Join(err, os.Remove(filepath.Join(s.folder, file.Name())))
		}
	}
	return err
}
