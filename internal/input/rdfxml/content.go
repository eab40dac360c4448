package rdfxml

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"hash"
	"io"

	"pets/internal/input/spool"
)

const (
	maxSetAside    = 16 << 30
	digestInLabels = 12 // bytes
)

// content reads a file, and can tell the digest of all of it at any time. Blank
// nodes' labels need that: a digest of less would merge the nodes of two files
// that start alike. What has yet to be read is then set aside.
type content struct {
	io.Reader
	hash   hash.Hash
	digest string
	aside  spool.Spool
}

func newContent(text io.Reader, base string) *content {
	hash := sha256.New()
	fmt.Fprintf(hash, "%q", base)
	return &content{Reader: io.TeeReader(text, hash), hash: hash}
}

func (c *content) sum() (_ string, err error) {
	if c.digest != "" {
		return c.digest, nil
	}
	if _, err = io.CopyN(&c.aside, c.Reader, maxSetAside); err == nil {
		return "", fmt.Errorf("RDF/XML with blank nodes may be at most %d GB: split the file", maxSetAside>>30)
	} else if !errors.Is(err, io.EOF) {
		return "", err
	}
	c.digest = fmt.Sprintf("%x", c.hash.Sum(nil)[:digestInLabels])
	c.Reader, err = c.aside.Bytes()
	return c.digest, err
}
