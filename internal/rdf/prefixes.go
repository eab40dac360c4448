package rdf

import (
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
	prefixOf map[string]string // by namespace
	lengths  []int             // of the namespaces, the longest first
	endings  *[256]bool        // their last bytes
}

// Shortener prefers the longest namespace, then a named prefix to the empty one.
func (p Prefixes) Shortener() Shortener {
	s := Shortener{prefixOf: make(map[string]string, len(p)), endings: new([256]bool)}
	for prefix, namespace := range p {
		if namespace != "" {
			s.endings[namespace[len(namespace)-1]] = true
		}
		rival, taken := s.prefixOf[namespace]
		if IsPrefix(prefix) && (!taken || rival == "" || prefix != "" && prefix < rival) {
			s.prefixOf[namespace], s.lengths = prefix, append(s.lengths, len(namespace))
		}
	}
	slices.SortFunc(s.lengths, func(a, b int) int { return b - a })
	s.lengths = slices.Compact(s.lengths)
	return s
}

// Split returns the prefix and local name of an IRI, if a prefix fits it.
func (s Shortener) Split(t Term) (prefix, local string, ok bool) {
	if !t.IsIRI() {
		return "", "", false
	}
	iri := string(t[1 : len(t)-1])
	for _, length := range s.lengths {
		if length >= len(iri) || length > 0 && !s.endings[iri[length-1]] {
			continue
		}
		if prefix, found := s.prefixOf[iri[:length]]; found && isPlainName(iri[length:]) {
			return prefix, iri[length:], true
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
