package store

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io/fs"
	"os"

	"pets/internal/rdf"
	"pets/internal/source"
)

// manifest says what a store is made of. Its file is a line of JSON, and a line with that line's checksum.
type manifest struct {
	stackEntry
	Prefixes rdf.Prefixes `json:"prefixes"`
	// Feeds is absent from a manifest that format 2 wrote, where all is in the default feed.
	Feeds []feedEntry `json:"feeds"`
}

type stackEntry struct {
	Triples int     `json:"triples"`
	Removed int     `json:"removed"`
	Layers  []shape `json:"layers"`
}

type feedEntry struct {
	Feed  source.Feed `json:"feed"`
	Stack stackEntry  `json:"stack"`
}

func (s *stack) entry() stackEntry {
	e := stackEntry{Triples: s.triples, Removed: s.removed}
	for _, l := range s.layers {
		e.Layers = append(e.Layers, l.shape)
	}
	return e
}

func (s *snapshot) manifest() manifest {
	m := manifest{stackEntry: s.entry(), Prefixes: s.prefixes}
	for _, f := range s.feeds.all {
		m.Feeds = append(m.Feeds, feedEntry{f.told(), f.entry()})
	}
	return m
}

func openSnapshot(dir folder) (*snapshot, error) {
	m, err := readManifest(dir)
	if err != nil {
		return nil, err
	}
	if m.Feeds == nil && m.Triples > 0 {
		info, err := os.Stat(dir.path(manifestFile))
		if err != nil {
			return nil, err
		}
		m.Feeds = []feedEntry{{source.Feed{Name: source.DefaultFeed, Loaded: info.ModTime().UTC()}, m.stackEntry}}
	}
	s, opened := emptySnapshot(), map[uint64]*layer{}
	s.revision, s.prefixes = 1, m.Prefixes
	s.stack, err = m.open(dir, opened)
	for i := 0; err == nil && i < len(m.Feeds); i++ {
		f := &feed{Feed: m.Feeds[i].Feed}
		f.stack, err = m.Feeds[i].Stack.open(dir, opened)
		s.feeds.all = append(s.feeds.all, f)
	}
	if err != nil {
		s.release()
		return nil, err
	}
	return s, nil
}

// open returns a stack that must be released, even with an error.
func (e stackEntry) open(dir folder, opened map[uint64]*layer) (s stack, err error) {
	s = stack{triples: e.Triples, removed: e.Removed}
	for _, shape := range e.Layers {
		if l := opened[shape.ID]; l != nil {
			s.push(l)
			continue
		}
		l, err := openLayer(dir, shape)
		if err != nil {
			return s, err
		}
		opened[shape.ID], s.layers = l, append(s.layers, l)
	}
	return s, nil
}

func sealed(line []byte) []byte {
	return fmt.Appendf(nil, "%s\n%08x\n", line, crc32.ChecksumIEEE(line))
}

func readManifest(dir folder) (m manifest, err error) {
	text, err := os.ReadFile(dir.path(manifestFile))
	if errors.Is(err, fs.ErrNotExist) {
		return m, damaged("%s is missing", manifestFile)
	} else if err != nil {
		return m, err
	}
	line, _, _ := bytes.Cut(text, []byte("\n"))
	if !bytes.Equal(text, sealed(line)) || json.Unmarshal(line, &m) != nil {
		return m, damaged("%s is altered", manifestFile)
	}
	return m, nil
}

// replace puts m in place of a folder's manifest by a rename, so a crash leaves
// one or the other. The rename lasts once the folder is synced.
func (m manifest) replace(dir folder) error {
	line, err := json.Marshal(m)
	if err != nil {
		return err
	}
	file, err := dir.scratch()
	if err != nil {
		return err
	}
	_, err = file.Write(sealed(line))
	// The names of new layers must last before a manifest that lists them does.
	if err = errors.Join(err, file.Sync(), file.Close(), dir.sync()); err == nil {
		err = os.Rename(file.Name(), dir.path(manifestFile))
	}
	if err != nil {
		os.Remove(file.Name())
	}
	return err
}
