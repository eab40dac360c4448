package rdfxml

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"hash"
	"io"
	"os"
)

const (
	heldInMemory   = 8 << 20
	maxHeldOnDisk  = 16 << 30
	digestInLabels = 12 // bytes
)

// content reads a file, and can tell the digest of all of it at any time. Blank
// nodes' labels need that: a digest of less would merge the nodes of two files
// that start alike. What has yet to be read is then set aside.
type content struct {
	io.Reader
	hash   hash.Hash
	digest string
	aside  *os.File
}

func newContent(text io.Reader, base string) *content {
	hash := sha256.New()
	fmt.Fprintf(hash, "%q", base)
	return &content{Reader: io.TeeReader(text, hash), hash: hash}
}

func (c *content) sum() (string, error) {
	if c.digest == "" {
		if err := c.readAhead(); err != nil {
			return "", err
		}
		c.digest = fmt.Sprintf("%x", c.hash.Sum(nil)[:digestInLabels])
	}
	return c.digest, nil
}

func (c *content) readAhead() error {
	start, err := io.ReadAll(io.LimitReader(c.Reader, heldInMemory))
	if err != nil || len(start) < heldInMemory {
		c.Reader = bytes.NewReader(start)
		return err
	}
	if c.aside, err = os.CreateTemp("", "pets-*.rdf"); err != nil {
		return fmt.Errorf("large RDF/XML with blank nodes needs a temporary file (set TMPDIR): %w", err)
	}
	_ = os.Remove(c.aside.Name()) // where the system allows it, nothing is left even by a crash
	size, err := io.CopyN(c.aside, c.Reader, maxHeldOnDisk)
	if err == nil {
		return fmt.Errorf("RDF/XML with blank nodes may be at most %d GB: split the file", maxHeldOnDisk>>30)
	}
	if !errors.Is(err, io.EOF) {
		return err
	}
	c.Reader = io.MultiReader(bytes.NewReader(start), io.NewSectionReader(c.aside, 0, size))
	return nil
}

func (c *content) close() {
	if c.aside != nil {
		c.aside.Close()
		os.Remove(c.aside.Name())
	}
}
