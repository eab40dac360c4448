package table

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"unique"

	"golang.org/x/text/unicode/norm"

	"pets/internal/rdf"
	"pets/internal/rdf/turtle"
)

// severalMakers cannot be a cell.
const severalMakers = "\x00"

// noteMaker remembers who makes a child, so that it has the same name where it is a parent.
func (s *survey) noteMaker(parent, child, maker string) {
	if parent == child || maker == "" {
		return // our 100 may be made from Acme's 100
	}
	if s.makersUsed == nil {
		s.makersUsed = map[digest]string{}
	}
	key := cellDigest(child)
	if earlier, isMet := s.makersUsed[key]; isMet && plain(earlier) != plain(maker) {
		maker = severalMakers
	}
	s.makersUsed[key] = unique.Make(maker).Value()
}

func cellDigest(cell string) digest { return digestOf(norm.NFC.String(rdf.LocalNameOf(cell))) }

func (s *survey) makerOfParent(cell string) (string, error) {
	if s.makersUsed == nil {
		return "", nil
	}
	maker := s.makersUsed[cellDigest(cell)]
	if maker == severalMakers {
		return "", fmt.Errorf("as a child, %.60q has several makers, so which is this parent? Put its maker's prefix before it, or : for your own", cell)
	}
	return maker, nil
}

// nameByMaker names a thing in its maker's namespace, and without a maker in our own.
func (t *things) nameByMaker(cell, maker string) (rdf.Term, error) {
	if maker == "" {
		return t.names.bare(cell)
	}
	// A column such as "Supplier" is as likely to be just a property.
	isMeant := slices.Contains(t.mapped, roleMaker) || plain(t.header.cell(t.columns[roleMaker])) == roleMaker.String()
	if t.kind == records && !isMeant {
		return t.names.bare(cell)
	}
	if prefix, found := t.prefixOf(maker); found {
		return t.names.expand(prefix, cell), nil
	}
	if turtle.IsAbsolute(maker) && strings.ContainsAny(maker[len(maker)-1:], "/#") {
		return t.names.valid(maker+rdf.LocalNameOf(cell), len(maker)), nil
	}
	flag := fmt.Sprintf("--prefix %.60s=IRI", prefixFor(maker))
	if isMeant && t.kind != records {
		return "", fmt.Errorf("the maker %.60q has no namespace: pass %s, or leave the cell empty for a part that you name yourself", maker, flag)
	}
	t.warn(maker, "the parts of %.60q are named in your own namespace; to meet that firm's own data, pass %s", maker, flag)
	return t.names.bare(cell)
}

// prefixOf finds the prefix that is spelt as a maker is, but for case and punctuation.
func (t *things) prefixOf(maker string) (string, bool) {
	if t.makerPrefixes == nil {
		t.makerPrefixes = map[string]string{}
		builtin := rdf.BuiltinPrefixes()
		for _, prefix := range slices.Sorted(maps.Keys(t.names.prefixes)) {
			if prefix != "" && t.names.prefixes[prefix] != builtin[prefix] {
				t.makerPrefixes[prefix+":"], t.makerPrefixes[plain(prefixFor(prefix))] = prefix, prefix
			}
		}
	}
	if prefix, found := t.makerPrefixes[maker+":"]; found {
		return prefix, true
	}
	prefix, found := t.makerPrefixes[plain(prefixFor(maker))]
	return prefix, found
}

// prefixFor makes a valid prefix of a firm's name, such as "3M" or "Acme & Sons".
func prefixFor(maker string) string {
	prefix := strings.Join(strings.FieldsFunc(norm.NFC.String(maker), func(r rune) bool { return !rdf.IsNameChar(r) }), "_")
	if !rdf.IsPrefix(prefix) {
		return "x" + prefix
	}
	return prefix
}
