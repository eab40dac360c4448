package report

import (
	"cmp"
	"net/url"
	"slices"
	"strings"

	"pets/internal/rdf"
)

// Named is a node with its name for people.
type Named struct {
	Node  rdf.Term `json:"node"`
	Label string   `json:"label"`
}

const gs1Links = "<https://id.gs1.org/"

// namer gives things their names for people.
type namer struct {
	labels, types, products, productLabels property
	namespace                              string // of bare names
}

func newNamer(labels, products *facts, prefixes rdf.Prefixes) namer {
	return namer{labels.Property(rdf.Label), labels.Property(rdf.Type), products.Property(rdf.Product), products.Property(rdf.Label), prefixes[""]}
}

// ofThing is a thing's own label, else its product's with the lot or serial, else its code.
func (n namer) ofThing(node rdf.Term) string {
	own := bestLabel(n.labels, n.labels.OfTerm(node), node)
	// A code that several lots have does not say which this is.
	isShared := slices.ContainsFunc(n.types.OfTerm(node), func(a arc) bool { return n.types.Terms[a.To] == rdf.SharedCode }) && endsIn(node, own)
	if own != "" && !isShared {
		return own
	}
	switch label := n.productLabel(node); {
	case label == "":
		return cmp.Or(own, n.codeOf(node, ""))
	case isShared:
		return label + ", lot " + own
	case lotOf(node) != "":
		return label + ", lot " + lotOf(node)
	default:
		return label + ", " + localName(node)
	}
}

func (n namer) productLabel(node rdf.Term) (label string) {
	for _, a := range n.products.OfTerm(node) {
		label = max(label, bestLabel(n.productLabels, n.productLabels.Of(a.To), n.products.Terms[a.To]))
	}
	return label
}

// lotOf is the lot number in a Digital Link, in a log's name, or in a URN that ends FIRM.PRODUCT.LOT as GDST's and GS1's do.
func lotOf(node rdf.Term) string {
	if code, isLot := loggedCode(node); isLot {
		return code
	}
	name := string(node)
	switch {
	case strings.HasPrefix(name, gs1Links) && strings.Contains(name, "/10/"):
		return localName(node)
	case strings.HasPrefix(name, "<urn:") && (strings.Contains(name, ":lot:class:") || strings.Contains(name, ":lgtin:")):
		if parts := strings.SplitN(localName(node), ".", 3); len(parts) == 3 {
			return parts[2]
		}
	}
	return ""
}

// codeOf is Code, but keeps a part number such as HUB/32 whole.
func (n namer) codeOf(node rdf.Term, label string) string {
	if strings.HasPrefix(string(node), gs1Links) || strings.HasPrefix(string(node), "<pkg:") || !node.IsIRI() {
		return Code(node)
	}
	if code, _ := loggedCode(node); code != "" {
		return code
	}
	if endsIn(node, label) {
		return label
	}
	if rest, isBare := strings.CutPrefix(node.Value(), n.namespace); isBare && n.namespace != "" && rest != "" {
		return unescaped(rest)
	}
	return Code(node)
}

// endsIn reports whether a name is a namespace and then a text, as a table or a Digital Link spells it.
func endsIn(node rdf.Term, text string) bool {
	iri := unescaped(node.Value())
	namespace, found := strings.CutSuffix(iri, text)
	if !found {
		namespace, found = strings.CutSuffix(iri, strings.Join(strings.Fields(text), "_"))
	}
	return found && text != "" && namespace != "" && strings.ContainsAny(namespace[len(namespace)-1:], "/#:")
}

// nameOf is the text of a value: a literal's own, or a node's label, or its code.
func nameOf(labels property, node id) string {
	term := labels.Terms[node]
	if term.IsLiteral() {
		return term.Value()
	}
	if label := bestLabel(labels, labels.Of(node), term); label != "" {
		return label
	}
	return Code(term)
}

// bestLabel picks the same label in whatever order they came. A buyer's table
// labels a part with its bare number, so one that says more wins; then English.
func bestLabel(labels property, arcs []arc, node rdf.Term) (best string) {
	bestRank := 0
	for _, a := range arcs {
		term := labels.Terms[a.To]
		if !term.IsLiteral() || isBlank(term.Value()) {
			continue
		}
		text, rank := term.Value(), 1
		if language := term.Language(); language == "" || language == "en" || strings.HasPrefix(language, "en-") {
			rank++
		}
		if len(arcs) > 1 && !endsIn(node, text) {
			rank += 2
		}
		if cmp.Or(rank-bestRank, strings.Compare(best, text)) > 0 {
			best, bestRank = text, rank
		}
	}
	return best
}

// Code is what is printed on a thing: a bar code's text, a purl, or the end of its IRI.
func Code(node rdf.Term) string {
	switch {
	case node.IsBlank():
		return string(node)
	case !node.IsIRI(), strings.HasPrefix(string(node), "<pkg:"):
		return node.Value()
	case !strings.HasPrefix(string(node), gs1Links):
		return localName(node)
	}
	var code strings.Builder
	for i, part := range strings.Split(node.Value()[len(gs1Links)-1:], "/") {
		if i%2 == 0 {
			code.WriteString("(" + part + ")")
		} else {
			code.WriteString(unescaped(part))
		}
	}
	return code.String()
}

func localName(node rdf.Term) string { return cmp.Or(unescaped(node.LocalName()), node.Value()) }

func unescaped(text string) string {
	if plain, err := url.PathUnescape(text); err == nil {
		return strings.ToValidUTF8(plain, "\uFFFD")
	}
	return text
}
