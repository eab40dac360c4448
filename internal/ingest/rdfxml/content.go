package rdfxml

import (
	"crypto/sha256"
	"fmt"
	"hash"
	"io"

	"pets/internal/base/spool"
)

const digestInLabels = 12 // bytes

// content reads a file, and can tell the digest of all of it at any time. Blank
// nodes' labels need that: a digest of less would merge the nodes of two files
// that start alike. What has yet to be read is then set aside.
type content struct {
	io.Reader
	hash   hash.Hash
	digest string
	rest   spool.Spool
}

func newContent(text io.Reader, base string) *content {
	hash := sha256.New()
	fmt.Fprintf(hash, "%q", base)
	return &content{Reader: io.TeeReader(text, hash), hash: hash}
}

func (c *content) sum() (string, error) {
	if c.digest != "" {
		return c.digest, nil
	}
	unread, err := c.rest.Keep(c.Reader)
	if err != nil {
		return "", err
	}
	c.Reader, c.digest = unread, fmt.Sprintf("%x", c.hash.Sum(nil)[:digestInLabels])
	return c.digest, nil
}
