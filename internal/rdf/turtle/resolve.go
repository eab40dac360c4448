package turtle

import (
	"cmp"
	"strings"
)

// IsAbsolute reports whether iri has a scheme and may stand between < and >.
func IsAbsolute(iri string) bool {
	return HasScheme(iri) && !strings.ContainsFunc(iri, func(r rune) bool { return r < 0x80 && !plainInIRI[r] })
}

// HasScheme reports whether iri begins with a scheme and its colon.
func HasScheme[Text string | []byte](iri Text) bool {
	for i := range len(iri) {
		switch c := int(iri[i]); {
		case isLetter(c):
		case i > 0 && (isDigit(c) || c == '+' || c == '-' || c == '.'):
		default:
			return i > 0 && c == ':'
		}
	}
	return false
}

// Resolve makes a reference absolute as RFC 3986, section 5.2, says. net/url
// would do so too, but it rewrites characters beyond ASCII, and so names.
func Resolve(base, reference string) string {
	if HasScheme(reference) {
		return reference
	}
	b, r := splitIRI(base), splitIRI(reference)
	switch {
	case r.authority != "":
	case r.path == "":
		return b.scheme + b.authority + b.path + cmp.Or(r.query, b.query) + r.fragment
	case r.path[0] == '/':
	case b.authority != "" && b.path == "":
		r.path = "/" + r.path
	default:
		r.path = b.path[:strings.LastIndexByte(b.path, '/')+1] + r.path
	}
	return b.scheme + cmp.Or(r.authority, b.authority) + removeDotSegments(r.path) + r.query + r.fragment
}

// iriParts keep their delimiters, so that an empty part differs from none.
type iriParts struct{ scheme, authority, path, query, fragment string }

func splitIRI(iri string) (parts iriParts) {
	iri, parts.fragment = cutBefore(iri, 0, '#')
	iri, parts.query = cutBefore(iri, 0, '?')
	if HasScheme(iri) {
		end := strings.IndexByte(iri, ':') + 1
		parts.scheme, iri = iri[:end], iri[end:]
	}
	if strings.HasPrefix(iri, "//") {
		parts.authority, iri = cutBefore(iri, len("//"), '/')
	}
	parts.path = iri
	return parts
}

func cutBefore(text string, from int, delimiter byte) (before, rest string) {
	if i := strings.IndexByte(text[from:], delimiter); i >= 0 {
		return text[:from+i], text[from+i:]
	}
	return text, ""
}

func removeDotSegments(path string) string {
	relative, rooted := strings.CutPrefix(path, "/")
	segments := strings.Split(relative, "/")
	var kept []string
	for i, segment := range segments {
		if segment == ".." && len(kept) > 0 {
			kept = kept[:len(kept)-1]
		}
		if segment != "." && segment != ".." {
			kept = append(kept, segment)
		} else if i == len(segments)-1 {
			kept = append(kept, "")
		}
	}
	if rooted {
		return "/" + strings.Join(kept, "/")
	}
	return strings.Join(kept, "/")
}
