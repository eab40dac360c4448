package rdf

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// Prefixes maps a prefix, without its colon, to a namespace.
type Prefixes map[string]string

// BuiltinPrefixes returns the prefixes that every server knows.
func BuiltinPrefixes() Prefixes {
	return Prefixes{
		"rdf":          NamespaceRDF,
		"rdfs":         NamespaceRDFS,
		"owl":          NamespaceOWL,
		"xsd":          NamespaceXSD,
		"nodeOntology": NamespaceNode,
		"trace":        NamespaceTrace,
		"minecraft":    NamespaceMinecraft,
	}
}

// Over returns a new map of both sets of prefixes, in which p outranks lower.
func (p Prefixes) Over(lower Prefixes) Prefixes {
	merged := make(Prefixes, len(p)+len(lower))
	maps.Copy(merged, lower)
	maps.Copy(merged, p)
	return merged
}

// OverData returns all the prefixes that a name may use: p, then those of some
// data, then the built-in ones.
func (p Prefixes) OverData(ofData Prefixes) Prefixes { return p.Over(ofData.Over(BuiltinPrefixes())) }

// Declarations returns a line of Turtle for each prefix that can be declared, sorted.
func (p Prefixes) Declarations() string {
	var lines strings.Builder
	for _, prefix := range slices.Sorted(maps.Keys(p)) {
		if IsPrefix(prefix) {
			fmt.Fprintf(&lines, "@prefix %s: %s .\n", prefix, IRI(p[prefix]))
		}
	}
	return lines.String()
}

// Shortener spells terms as Turtle does, with prefixes where they fit.
type Shortener struct {
	ranked []binding
}

type binding struct{ prefix, namespace string }

// Shortener prefers the longest namespace, then a named prefix to the empty one.
func (p Prefixes) Shortener() (s Shortener) {
	for prefix, namespace := range p {
		if IsPrefix(prefix) {
			s.ranked = append(s.ranked, binding{prefix, namespace})
		}
	}
	slices.SortFunc(s.ranked, func(a, b binding) int {
		return cmp.Or(len(b.namespace)-len(a.namespace), min(len(b.prefix), 1)-min(len(a.prefix), 1), cmp.Compare(a.prefix, b.prefix))
	})
	return s
}

// Split returns the prefix and local name of an IRI, if a prefix fits it.
func (s Shortener) Split(t Term) (prefix, local string, ok bool) {
	if !t.IsIRI() {
		return "", "", false
	}
	iri := string(t[1 : len(t)-1])
	for _, b := range s.ranked {
		if local, found := strings.CutPrefix(iri, b.namespace); found && isPlainName(local) {
			return b.prefix, local, true
		}
	}
	return "", "", false
}

// Shorten returns text that Turtle and the query languages read back as t.
func (s Shortener) Shorten(t Term) string {
	if prefix, local, ok := s.Split(t); ok {
		return prefix + ":" + local
	}
	if t.IsLiteral() {
		if text, typed := strings.CutSuffix(string(t), "^^"+string(t.Datatype())); typed {
			return text + "^^" + s.Shorten(t.Datatype())
		}
	}
	return string(t)
}
