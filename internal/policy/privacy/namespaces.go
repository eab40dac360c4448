package privacy

import (
	"maps"
	"slices"
	"strings"

	"pets/internal/rdf"
)

// Namespaces finds which of some prefixes are used by the terms that it is shown.
type Namespaces struct {
	prefixes rdf.Prefixes
	lengths  []int
	users    map[string]rdf.Term // by namespace: the first that was noted, if any
}

// NewNamespaces has seen no term yet.
func NewNamespaces(prefixes rdf.Prefixes) *Namespaces {
	n := &Namespaces{prefixes: prefixes, users: map[string]rdf.Term{}}
	for _, namespace := range prefixes {
		n.users[namespace], n.lengths = "", append(n.lengths, len(namespace))
	}
	slices.Sort(n.lengths)
	n.lengths = slices.Compact(n.lengths)
	return n
}

// Note takes a name, or a literal for its datatype.
func (n *Namespaces) Note(term rdf.Term) {
	n.eachUnusedOf(term, func(namespace string) { n.users[namespace] = rdf.Term(strings.Clone(string(term))) })
}

// isNews reports whether a term is in a namespace that none before it was.
func (n *Namespaces) isNews(term rdf.Term) (news bool) {
	n.eachUnusedOf(term, func(string) { news = true })
	return news
}

func (n *Namespaces) eachUnusedOf(term rdf.Term, each func(namespace string)) {
	if term.IsLiteral() {
		term = term.Datatype()
	}
	if !term.IsIRI() {
		return
	}
	iri := string(term[1 : len(term)-1])
	for _, length := range n.lengths {
		if length > len(iri) {
			return
		}
		if user, listed := n.users[iri[:length]]; listed && user == "" {
			each(iri[:length])
		}
	}
}

// Used returns the prefixes of the terms so far.
func (n *Namespaces) Used() rdf.Prefixes {
	used := n.prefixes.Over(nil)
	maps.DeleteFunc(used, func(_, namespace string) bool { return n.users[namespace] == "" })
	return used
}

// Users returns terms that, once noted, give another Namespaces the same prefixes in use.
func (n *Namespaces) Users() []rdf.Term { return slices.Collect(maps.Values(n.users)) }

// Clone returns a copy that goes on by itself.
func (n *Namespaces) Clone() *Namespaces {
	return &Namespaces{prefixes: n.prefixes, lengths: n.lengths, users: maps.Clone(n.users)}
}
