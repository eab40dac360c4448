package table

import (
	"errors"
	"fmt"
	"strings"
	"unicode"

	"pets/internal/ingest/format"
	"pets/internal/rdf"
	"pets/internal/rdf/turtle"
)

// namer turns cells into IRIs and blank nodes.
type namer struct {
	base       string
	blankScope string
	prefixes   rdf.Prefixes
	used       rdf.Prefixes
	// respelt is told of each name that earlier versions spelt otherwise.
	respelt func(former, name rdf.Term)
}

func newNamer(declared rdf.Prefixes, options format.Options, respelt func(former, name rdf.Term)) namer {
	prefixes := options.Prefixes.Over(rdf.BuiltinPrefixes())
	if options.Base != "" {
		prefixes[""] = namespaceOf(options.Base)
	}
	return namer{base: options.Base, blankScope: options.BlankScope, prefixes: declared.Over(prefixes), used: rdf.Prefixes{}, respelt: respelt}
}

// namespaceOf keeps a final "#", which resolving a relative IRI would drop.
func namespaceOf(base string) string {
	if strings.HasSuffix(base, "#") || strings.HasSuffix(base, ":") {
		return base
	}
	return turtle.Resolve(base, "./")
}

// name reads a cell that must be a name, whatever it looks like.
func (n namer) name(cell string) (rdf.Term, error) {
	if name, err := n.markedName(cell); name != "" || err != nil {
		return name, err
	}
	switch {
	case cell[0] == '"':
		return "", fmt.Errorf("%.60s is in quotes, which make it text, but a name is needed here", cell)
	case cell[0] == '<' || strings.Contains(cell, "://"):
		return "", fmt.Errorf("%.60q is not a valid IRI: it has a space or one of <>\"{}|^`\\ in it", cell)
	default:
		return n.bare(cell)
	}
}

func (n namer) bare(cell string) (rdf.Term, error) {
	if n.prefixes[""] == "" {
		return "", fmt.Errorf("the name %.60q needs a namespace: pass one of your own, as in --base https://example.org/data/", cell)
	}
	return n.expand("", cell), nil
}

// wouldBe is the name that a cell has where it is one, if it can be. It leaves no trace.
func (n namer) wouldBe(cell string) rdf.Term {
	namespace := n.prefixes[""]
	if namespace == "" {
		return ""
	}
	return rdf.NameIn(namespace, cell)
}

var errUnknownPrefix = errors.New("is unknown")

// markedName reads <iri>, a URL, a purl, prefix:local or _:label. For any other cell
// it returns no term.
func (n namer) markedName(cell string) (rdf.Term, error) {
	if inside, opened := strings.CutPrefix(cell, "<"); opened {
		return n.bracketed(inside)
	}
	prefix, local, hasColon := strings.Cut(cell, ":")
	_, known := n.prefixes[prefix]
	switch {
	case !hasColon || local == "" || local[0] == ' ':
		return "", nil
	case prefix == "_":
		return rdf.ParseTerm("_:" + n.blankScope + "_" + local)
	case known && !strings.HasPrefix(local, "//"):
		return n.expand(prefix, local), nil
	case isURL(prefix, local) && turtle.IsAbsolute(cell):
		return n.valid(cell, 0), nil
	case strings.EqualFold(prefix, "pkg") && strings.Contains(local, "/"):
		return n.purl(cell), nil
	case rdf.IsPrefix(prefix) && !strings.ContainsFunc(local, isOutsideWord):
		return "", fmt.Errorf("the prefix of %.60q %w: add a row @prefix %s: <IRI>, or pass --prefix %s=IRI; "+
			"if it is text, put quotes in the cell", cell, errUnknownPrefix, prefix, prefix)
	default:
		return "", nil
	}
}

func isURL(scheme, rest string) bool {
	switch strings.ToLower(scheme) {
	case "urn", "mailto", "tel", "did":
		return true
	default:
		return strings.HasPrefix(rest, "//")
	}
}

func (n namer) bracketed(inside string) (rdf.Term, error) {
	iri, closed := strings.CutSuffix(inside, ">")
	switch {
	case !closed || !turtle.IsAbsolute("any:"+iri):
		return "", nil
	case n.base == "" && !turtle.IsAbsolute(iri):
		return "", fmt.Errorf("<%.60s> is a relative IRI: pass --base", iri)
	default:
		return n.valid(turtle.Resolve(n.base, iri), 0), nil
	}
}

// purl returns no term for what is not one.
func (n namer) purl(cell string) rdf.Term {
	name, err := rdf.Purl(cell)
	if err != nil {
		return ""
	}
	if namespace := n.prefixes[""]; namespace != "" {
		n.respelt(rdf.IRI(namespace+rdf.LocalNameOf(cell)), name)
	}
	return name
}

func (n namer) expand(prefix, local string) rdf.Term {
	namespace := n.prefixes[prefix]
	if _, isUsed := n.used[prefix]; !isUsed {
		n.used[strings.Clone(prefix)] = namespace
	}
	return n.valid(namespace+rdf.LocalNameOf(local), len(namespace))
}

func (n namer) valid(iri string, namespaceLength int) rdf.Term {
	valid := rdf.ValidIRI(iri, namespaceLength)
	if valid != iri {
		n.respelt(rdf.IRI(iri), rdf.IRI(valid))
	}
	return rdf.IRI(valid)
}

// isWord reports whether a cell has a letter, and is a bare name to a query.
func isWord(cell string) bool {
	return strings.IndexFunc(cell, rdf.IsNameStart) == 0 && !strings.HasSuffix(cell, ".") &&
		!strings.ContainsFunc(cell, isOutsideWord) && strings.ContainsFunc(cell, unicode.IsLetter)
}

func isOutsideWord(r rune) bool { return !rdf.IsNameChar(r) && r != '.' }
