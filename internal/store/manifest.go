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
)

// manifest says what a store is made of. Its file is a line of JSON, and a line with that line's checksum.
type manifest struct {
	Triples int `json:"triples"`
	// Removed counts the triples that went since the store was last built anew.
	// While it is 0, no triple is in two layers.
	Removed  int          `json:"removed"`
	Prefixes rdf.Prefixes `json:"prefixes"`
	Layers   []shape      `json:"layers"`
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
