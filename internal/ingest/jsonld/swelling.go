package jsonld

import "strings"

// swelling bounds what a document's names take once they are spelt out, which the library does all at once.
type swelling struct {
	names    int               // keys and strings
	meanings map[string]string // the longest of each term
	lengths  map[string]int    // of each term in full
	// roots is the longest vocabulary or base, and added all those that may go on from another.
	roots, added int
}

// copiesOfAName are in the expanded document, its trial, and the text that names its blank nodes.
const copiesOfAName = 4

func swollenSize(document any, base string) int {
	s := swelling{meanings: map[string]string{}, lengths: map[string]int{}, roots: len(base)}
	s.visit(document, "", false)
	longest := 0
	for term := range s.meanings {
		longest = max(longest, s.length(term))
	}
	return copiesOfAName * (s.names + len(s.meanings)) * (longest + s.roots + s.added)
}

func (s *swelling) visit(value any, term string, inContext bool) {
	switch value := value.(type) {
	case []any:
		for _, item := range value {
			s.visit(item, term, inContext)
		}
	case map[string]any:
		for key, member := range value {
			if s.names++; strings.HasPrefix(key, "@") && key != "@vocab" && key != "@base" {
				s.visit(member, term, inContext || key == "@context")
			} else {
				s.visit(member, key, inContext)
			}
		}
	case string:
		switch isRoot := term == "@vocab" || term == "@base"; {
		case !inContext:
			s.names++
		case isRoot && (strings.Contains(value, "://") || strings.HasPrefix(value, "urn:")):
			s.roots = max(s.roots, len(value))
		case isRoot:
			s.added += len(value)
		case len(value) > len(s.meanings[term]):
			s.meanings[term] = value
		}
	}
}

// length follows a term through the prefixes that define it.
func (s *swelling) length(term string) int {
	meaning, isDefined := s.meanings[term]
	if _, isKnown := s.lengths[term]; isDefined && !isKnown {
		prefix, _, _ := strings.Cut(meaning, ":")
		s.lengths[term] = len(meaning) // which ends a circle
		s.lengths[term] += s.length(prefix)
	}
	return s.lengths[term]
}
