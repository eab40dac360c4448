package epcis

import (
	"maps"
	"slices"
	"strings"

	"pets/internal/rdf"
	"pets/internal/rdf/turtle"
)

// standardPrefixes are those of GS1's context, which a file uses without declaring them.
var standardPrefixes = rdf.Prefixes{
	"epcis": namespaceEPCIS, "cbv": namespaceCBV, "cbvmda": namespaceMDA, "gs1": namespaceGS1,
	"rdfs": rdf.NamespaceRDFS, "owl": rdf.NamespaceOWL, "xsd": rdf.NamespaceXSD, "dcterms": "http://purl.org/dc/terms/",
}

// maxPrefixes bounds what a file can add to every query's prefixes.
const maxPrefixes = 1000

// maxTerms and maxTermSize bound the names of fields that are spelt only once.
const maxTerms, maxTermSize = 1000, 200

// namespaces has the prefixes and terms that a file declares.
type namespaces struct {
	bound    map[string]string
	longest  int       // of all that were bound
	shadowed []binding // what to restore when a scope ends
	// declared has the first namespace of each prefix, and used those that fields are in.
	declared rdf.Prefixes
	used     map[string]bool
	terms    map[name]rdf.Term // of the first fields
}

type binding struct{ prefix, space string }

func newNamespaces() namespaces {
	return namespaces{bound: maps.Clone(standardPrefixes), declared: rdf.Prefixes{}, used: map[string]bool{}, terms: map[name]rdf.Term{}}
}

func (n *namespaces) bind(prefix, space string) {
	if old := n.bound[prefix]; old != space {
		n.shadowed = append(n.shadowed, binding{prefix, old})
	}
	n.bound[prefix], n.longest = space, max(n.longest, len(space))
	n.offer(prefix, space)
}

// offer makes a prefix known to queries, if a field comes to use it.
func (n *namespaces) offer(prefix, space string) {
	if n.declared[prefix] == "" && len(n.declared) < maxPrefixes {
		n.declared[prefix] = space
	}
}

// scope returns a function that undoes the bindings made from now on.
func (n *namespaces) scope() (end func()) {
	start := len(n.shadowed)
	return func() {
		for _, old := range slices.Backward(n.shadowed[start:]) {
			if n.bound[old.prefix] = old.space; old.space == "" {
				delete(n.bound, old.prefix)
			}
		}
		n.shadowed = n.shadowed[:start]
	}
}

// expand spells out a compact IRI, and leaves any other text as it is.
func (n *namespaces) expand(text string) string {
	prefix, local, isCompact := strings.Cut(text, ":")
	if space := n.bound[prefix]; isCompact && turtle.HasScheme(space) && prefix != "urn" && !strings.HasPrefix(local, "//") {
		return space + local
	}
	return text
}

// term returns an extension's IRI.
func (n *namespaces) term(field name) rdf.Term {
	if term, isKnown := n.terms[field]; isKnown {
		return term
	}
	if len(n.used) < maxPrefixes {
		n.used[field.space] = true
	}
	term := iri(absolute(field.space) + field.local)
	if len(n.terms) < maxTerms && len(term) < maxTermSize {
		n.terms[field] = term
	}
	return term
}

func absolute(space string) string {
	if !turtle.HasScheme(space) {
		return rdf.NamespaceID + space + ":"
	}
	return unifyMDA(space)
}

// unifyMDA gives one spelling to the three that the CBV's master data attributes have.
func unifyMDA(text string) string {
	if rest, found := strings.CutPrefix(text, strings.TrimSuffix(namespaceMDA, ":")); found && (rest == "" || rest[0] == '#') {
		return namespaceMDA + strings.TrimPrefix(rest, "#")
	}
	return text
}

// prefixes leaves out those that only the syntax needs, such as xsi.
func (n *namespaces) prefixes() rdf.Prefixes {
	prefixes, builtin := rdf.Prefixes{}, rdf.BuiltinPrefixes()
	for prefix, space := range n.declared.Over(standardPrefixes) {
		if n.used[space] && builtin[prefix] == "" && prefix != "" && rdf.IsPrefix(prefix) && prefix != "http" && prefix != "https" {
			prefixes[prefix] = iri(absolute(space)).Value()
		}
	}
	return Prefixes().Over(prefixes)
}
