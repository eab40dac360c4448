package store

import (
	"context"
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"slices"

	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/source/index"
)

// A bookmark is a list of layers. What has changed since is what an odd number of those and of today's have,
// so only the layers that differ are read. Small ones are soon merged away, and are kept by a hard link.

// mostBookmarked bounds the bytes of the layers that a bookmark keeps, and of those that are read for its changes.
const mostBookmarked = 64 << 20

// Bookmark implements source.Bookmarker.
func (h *held) Bookmark(dir string) (bookmark source.Bookmark, err error) {
	err = h.view(func(s *snapshot) error {
		var shapes []shape
		for _, l := range s.layers {
			shapes = append(shapes, l.shape)
		}
		slices.SortStableFunc(shapes, func(a, b shape) int { return a.fileSize() - b.fileSize() })
		size := 0
		for _, own := range shapes {
			if size += own.fileSize(); size > mostBookmarked {
				break
			}
			// Without hard links, the bookmark holds only until the next merge.
			if err := os.Link(h.disk.layerDir.path(own.name()), folder(dir).path(own.name())); err == nil || errors.Is(err, fs.ErrExist) {
				bookmark.Files = append(bookmark.Files, own.name())
			}
		}
		text, err := json.Marshal(shapes)
		bookmark.Text = string(text)
		return err
	})
	return bookmark, err
}

// ChangesSince implements source.Bookmarker.
func (h *held) ChangesSince(ctx context.Context, dir string, since source.Bookmark) (changes []source.Change, listed bool) {
	err := h.view(func(s *snapshot) error {
		var differing stack
		defer differing.release()
		var shapes []shape
		if err := json.Unmarshal([]byte(since.Text), &shapes); err != nil {
			return err
		}
		for _, l := range s.layers {
			if at := slices.Index(shapes, l.shape); at >= 0 {
				shapes = slices.Delete(shapes, at, at+1)
			} else {
				differing.push(l)
			}
		}
		for _, gone := range shapes {
			l, err := openLayer(folder(dir), gone)
			if err != nil {
				return err
			}
			differing.layers = append(differing.layers, l)
		}
		if listed = differing.size() <= mostBookmarked; !listed {
			return nil
		}
		triples, err := index.Take(ctx, differing.matching(rdf.Triple{}), mostChanges+1)
		if listed = len(triples) <= mostChanges; listed {
			for _, t := range triples {
				changes = append(changes, source.Change{Triple: t, Removed: !s.has(t)})
			}
		}
		return err
	})
	return changes, listed && err == nil
}

// mostChanges bounds their memory.
const mostChanges = 300_000
