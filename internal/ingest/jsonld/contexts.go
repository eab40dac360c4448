package jsonld

import (
	"bytes"
	"errors"
	"fmt"
	"strings"

	"github.com/piprate/json-gold/ld"

	"pets/internal/rdf/turtle"
)

// maxTerms limits a context, whose terms the library defines by recursion.
const maxTerms = 20_000

// contexts takes the place of the library's loader, which would use the network.
type contexts struct {
	supplied map[string][]byte
	decoded  map[string]any
	failure  error // the library would bury it in its own words
}

func (c *contexts) LoadDocument(url string) (*ld.RemoteDocument, error) {
	if c.decoded[url] == nil {
		document, err := c.decode(url)
		if err != nil {
			c.failure = err
			return nil, err
		}
		if c.decoded == nil {
			c.decoded = map[string]any{}
		}
		c.decoded[url] = document
	}
	// @import writes into the document that it is given.
	return &ld.RemoteDocument{DocumentURL: url, Document: ld.CloneDocument(c.decoded[url])}, nil
}

func (c *contexts) decode(url string) (any, error) {
	for _, spelling := range []string{url, url + "/", strings.TrimSuffix(url, "/")} {
		data, found := c.supplied[spelling]
		if !found {
			continue
		}
		document, err := decode(bytes.TrimPrefix(data, []byte("\uFEFF")))
		if err != nil {
			// Not wrapped: the line is not one of the file that is being read.
			return nil, fmt.Errorf("the file given for the context %s:%s", url, err.Error())
		}
		if members, _ := document.(map[string]any); members["@context"] == nil {
			return nil, fmt.Errorf(`the file given for the context %s has no "@context"`, url)
		}
		return document, nil
	}
	return nil, fmt.Errorf("the context %.300s is never fetched: save it to a file, and pass --context %.300s=FILE", url, url)
}

// checkContext refuses a context, or a term's definition, that the library would misread.
func checkContext(members object) error {
	switch base, _ := members["@base"].(string); {
	case len(members) > maxTerms:
		return fmt.Errorf("a context may have at most %d terms", maxTerms)
	case isOpaque(base):
		return fmt.Errorf(`a "@base" with no "//", such as %.80q, is not read: write the IRIs in full, or with a prefix`, base)
	case members["@id"] == "@nest" && members["@context"] != nil:
		return errors.New(`a term for "@nest" with its own "@context" is not read`)
	default:
		return nil
	}
}

// isOpaque reports whether a base is like a URN, against which the library resolves wrongly.
func isOpaque(base string) bool { return turtle.IsAbsolute(base) && !strings.Contains(base, ":/") }
