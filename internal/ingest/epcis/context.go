package epcis

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strings"

	"pets/internal/ingest/format"
)

// keywords has the other spellings of two keys. Drafts of the standard had "isA".
var keywords = map[string]string{"type": "type", "@type": "type", "isA": "type", "id": "id", "@id": "id"}

// context takes from JSON-LD contexts what extensions need: prefixes and terms.
// GS1's own is built in, as the table of fields.
type context struct {
	document *document
	// guessed has the prefixes that were used with no declaration.
	guessed map[string]bool
	// supplied has the contexts of format.Options that have been parsed, by URL.
	supplied map[string][]*node
}

func newContext(d *document) *context {
	return &context{document: d, guessed: map[string]bool{}, supplied: map[string][]*node{}}
}

// declareForAll takes a document's context, unless it is too late for that.
func (c *context) declareForAll(entries []*node) error {
	if err := c.declare(entries, nil); err != nil {
		return err
	}
	for prefix := range c.guessed {
		if c.document.namespaces.bound[prefix] != "" {
			return format.ErrorOn(entries[0].line, `the prefix %.40s: is declared long after its first use: put "@context" first`, prefix)
		}
	}
	return nil
}

func (c *context) declare(entries []*node, within []string) error {
	spaces := &c.document.namespaces
	for _, entry := range entries {
		for _, term := range entry.children {
			if meaning := cmp.Or(term.text, term.textOf("@id")); strings.Contains(meaning, ":") && !strings.HasPrefix(term.local, "@") {
				spaces.bind(term.local, meaning)
			}
		}
		if url := entry.text; c.document.options.Contexts[url] != nil && !slices.Contains(within, url) {
			inner, err := c.parse(url)
			if err == nil {
				err = c.declare(inner, append(within, url))
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}

func (c *context) parse(url string) ([]*node, error) {
	if c.supplied[url] == nil {
		file := &node{}
		if err := newJSONTrees(&meter{text: bytes.NewReader(c.document.options.Contexts[url])}).addTo(file, ""); err != nil {
			return nil, fmt.Errorf("the context given for %s cannot be read: line %s", url, err.Error())
		}
		for _, root := range file.children {
			c.supplied[url] = takeContexts(root)
		}
	}
	return c.supplied[url], nil
}

func isStandard(key string) bool {
	return keywords[key] != "" || isEvent(key) || key == "attribute" || key == "attributes" || holds(eventFields, key)
}

func holds(fields []field, key string) bool {
	return slices.ContainsFunc(fields, func(f field) bool { return f.name == key || holds(f.fields, key) })
}

func takeContexts(n *node) (entries []*node) {
	n.children = slices.DeleteFunc(n.children, func(child *node) bool {
		if child.is("@context") {
			entries = append(entries, child)
		}
		return child.is("@context")
	})
	return entries
}

// resolve turns the keys below a node into names.
func (c *context) resolve(n *node) error {
	if err := c.declare(takeContexts(n), nil); err != nil {
		return err
	}
	if value := n.child("@value"); value != nil {
		n.text, n.children = value.text, nil
	}
	for _, child := range n.children {
		child.name = c.nameOf(child.local, child)
		if err := c.resolve(child); err != nil {
			return err
		}
	}
	return nil
}

// nameOf leaves the standard its own keys, whatever a context says of them.
func (c *context) nameOf(key string, at *node) name {
	prefix, local, hasPrefix := strings.Cut(key, ":")
	space := c.document.namespaces.bound[prefix]
	switch {
	case !hasPrefix && space != "" && !strings.HasPrefix(space, "epcis:") && !isStandard(key):
		return c.nameOf(space, at)
	case !hasPrefix:
		return name{local: cmp.Or(keywords[key], key)}
	case strings.HasPrefix(local, "//"), prefix == "urn":
		end := strings.LastIndexAny(key, "#/:") + 1
		space, local = key[:end], key[end:]
	case space == "":
		c.document.warn(at, "the prefix %.40s: is not declared in the file, so its fields keep it for their namespace; "+
			"no context is fetched, but --context URL=FILE supplies one", prefix)
		if space = prefix + ":"; len(c.guessed) < maxPrefixes {
			c.guessed[prefix] = true
		}
		c.document.namespaces.offer(prefix, space)
	}
	if space == namespaceEPCIS {
		space = ""
	}
	return name{space, local}
}
