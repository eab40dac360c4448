package syntax

import (
	"maps"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"pets/internal/rdf"
)

var (
	prefixDeclaration = regexp.MustCompile(`^(?i:PREFIX)\s+([^\s:/]*):\s*`)
	localEscape       = regexp.MustCompile(`^(%[0-9A-Fa-f]{2}|\\[_~.\-!$&'()*+,;=/?#@%])`)
)

// Declarations takes any "PREFIX p: <iri>" lines that come next.
func (s *Scanner) Declarations() {
	for {
		found := prefixDeclaration.FindStringSubmatch(s.Rest())
		if found == nil {
			return
		}
		if !rdf.IsPrefix(found[1]) {
			s.FailAt(s.offset, "%q cannot be a prefix", found[1])
		}
		s.offset += len(found[0])
		if !s.Sees("<") {
			s.Expected("a namespace in <…>")
		}
		s.options.Prefixes[found[1]] = s.Name().Value()
	}
}

// SeesName reports whether a name comes next.
func (s *Scanner) SeesName() bool {
	return s.Sees("<") || nameLength(s.Rest()) > 0
}

// Name takes <iri>, prefix:local, or a bare name, which has the ":" prefix.
func (s *Scanner) Name() rdf.Term {
	if s.Sees("<") {
		return s.bracketedIRI()
	}
	rest := s.Rest()
	name := rest[:nameLength(rest)]
	if name == "" {
		s.Expected("a name")
		return ""
	}
	prefix, local, prefixed := strings.Cut(name, ":")
	if !prefixed {
		prefix, local = "", name
	}
	namespace, known := s.namespace(prefix)
	if !known {
		s.failUnknownPrefix(prefix, name, strings.HasPrefix(rest[len(name):], "//"))
		return ""
	}
	s.offset += len(name)
	return rdf.IRI(namespace + strings.ReplaceAll(local, `\`, ""))
}

// Predicate takes a name, or "a" for rdf:type.
func (s *Scanner) Predicate() rdf.Term {
	if s.AcceptWord("a") {
		return rdf.Type
	}
	return s.Name()
}

func (s *Scanner) namespace(prefix string) (string, bool) {
	namespace, known := s.options.Prefixes[prefix]
	if !known && s.options.InventPrefixes && rdf.IsPrefix(prefix) {
		namespace, known = "urn:pets:prefix:"+prefix+":", true
		s.options.Prefixes[prefix] = namespace
	}
	return namespace, known
}

func (s *Scanner) failUnknownPrefix(prefix, name string, looksLikeURL bool) {
	known := strings.Join(slices.Sorted(maps.Keys(s.options.Prefixes)), ": ") + ":"
	switch {
	case looksLikeURL:
		s.FailAt(s.offset, "a full IRI goes in angle brackets: <%s//…>", name)
	case prefix == "_":
		s.FailAt(s.offset, "a blank node has no name that a query could use")
	case prefix == "":
		s.FailAt(s.offset, `unknown prefix ":", which the name %q takes; known prefixes are %s`, name, known)
	default:
		s.FailAt(s.offset, "unknown prefix %q; known prefixes are %s", prefix+":", known)
	}
}

func (s *Scanner) bracketedIRI() rdf.Term {
	rest := s.Rest()
	end := 1
	for end < len(rest) && (rdf.AllowedInIRI(rest[end]) || rest[end] == '\\') {
		end++
	}
	if !strings.HasPrefix(rest[end:], ">") {
		s.FailAt(s.offset+end, `expected ">" to close the IRI`)
		return ""
	}
	iri, err := rdf.Unescape(rest[1:end])
	if err != nil {
		s.FailAt(s.offset, "%v", err)
		return ""
	}
	s.offset += end + 1
	return rdf.IRI(iri)
}

// wordLength measures name characters with dots between them.
func wordLength(text string) int {
	length := 0
	for i, r := range text {
		switch {
		case i == 0 && !rdf.IsNameStart(r):
			return 0
		case rdf.IsNameChar(r):
			length = i + utf8.RuneLen(r)
		case r != '.':
			return length
		}
	}
	return length
}

// nameLength measures a bare or prefixed name, with SPARQL's escapes.
func nameLength(text string) int {
	length := wordLength(text)
	if !strings.HasPrefix(text[length:], ":") {
		return length
	}
	length++
	for start, at := length, length; at < len(text); {
		r, size := utf8.DecodeRuneInString(text[at:])
		switch {
		case r == ':' || rdf.IsNameStart(r) || at > start && rdf.IsNameChar(r):
		case r == '.' && at > start:
			at++
			continue
		default:
			if size = len(localEscape.FindString(text[at:])); size == 0 {
				return length
			}
		}
		at += size
		length = at
	}
	return length
}
