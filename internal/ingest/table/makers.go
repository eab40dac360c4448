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

// makerCell is a row's maker, and the role of its column.
type makerCell struct {
	role role
	cell string
}

// makerIn takes the maker's name where its number has no namespace.
func (t *things) makerIn(r row) makerCell {
	return t.pickMaker(t.cell(r, roleMaker), t.cell(r, roleMakerName))
}

func (t *things) pickMaker(maker, name string) makerCell {
	if name != "" && (maker == "" || !t.hasNamespace(maker) && t.hasNamespace(name)) {
		return makerCell{roleMakerName, name}
	}
	return makerCell{roleMaker, maker}
}

// These cannot be in a cell.
const (
	betweenMakers = "\x00"
	beforeName    = "\x01"
)

// makerKey tells apart the lots of one code where the table has both sides' products.
func (l *layout) makerKey(r row, thing role) digest {
	cell := l.cell(r, thing)
	if l.has(roleProduct) && l.has(roleParentProduct) {
		cell += "/" + strings.ToLower(l.cell(r, productOf[thing]))
	}
	return digestOf(norm.NFC.String(rdf.LocalNameOf(cell)))
}

// noteMaker remembers who makes a child, so that it has the same name where it is a parent.
func (s *survey) noteMaker(l *layout, r row) {
	const mostKept = 1 << 10 // bytes: past that, there are several anyway
	maker := l.cell(r, roleMaker) + beforeName + l.cell(r, roleMakerName)
	if maker == beforeName || slices.Contains(nulls, l.cell(r, roleMaker)) {
		return
	}
	key := l.makerKey(r, roleChild)
	if key == l.makerKey(r, roleParent) {
		return // our 100 may be made from Acme's 100
	}
	if s.makersUsed == nil {
		s.makersUsed = map[digest]string{}
	}
	earlier := s.makersUsed[key]
	if len(earlier) < mostKept && !slices.ContainsFunc(strings.Split(earlier, betweenMakers), func(own string) bool { return earlier != "" && plain(own) == plain(maker) }) {
		s.makersUsed[key] = unique.Make(strings.TrimPrefix(earlier+betweenMakers+maker, betweenMakers)).Value()
	}
}

func (t *things) makerOfParent(r row) (found makerCell, err error) {
	if t.survey.makersUsed == nil {
		return found, nil
	}
	all := strings.Split(t.survey.makersUsed[t.makerKey(r, roleParent)], betweenMakers)
	for _, cells := range all {
		maker, name, _ := strings.Cut(cells, beforeName)
		switch found = t.pickMaker(maker, name); {
		case len(all) == 1:
			return found, nil
		case t.hasNamespace(found.cell):
			return found, fmt.Errorf("as a child, %.60q has several makers, so which is this parent? Put its maker's prefix before it, or : for your own", t.cell(r, roleParent))
		}
	}
	return makerCell{}, nil
}

func (t *things) hasNamespace(maker string) bool {
	_, hasPrefix := t.prefixOf(maker)
	return hasPrefix || isNamespace(maker)
}

func isNamespace(maker string) bool {
	return turtle.IsAbsolute(maker) && strings.ContainsAny(maker[len(maker)-1:], "/#")
}

// nameByMaker names a thing in its maker's namespace, and without a maker in our own.
func (t *things) nameByMaker(cell string, by makerCell) (rdf.Term, error) {
	maker := by.cell
	if maker == "" {
		return t.names.bare(cell)
	}
	// A column such as "Supplier" is as likely to be just a property.
	isMeant := by.role == roleMaker && (t.isGiven(roleMaker) || t.heading(roleMaker) == roleMaker.String())
	if t.kind == records && !isMeant {
		return t.names.bare(cell)
	}
	if prefix, found := t.prefixOf(maker); found && by.role == roleMakerName {
		return t.moveToMaker(t.names.wouldBe(cell), t.names.expand(prefix, cell), maker), nil
	} else if found {
		return t.names.expand(prefix, cell), nil
	}
	if isNamespace(maker) {
		return t.names.valid(maker+rdf.LocalNameOf(cell), len(maker)), nil
	}
	flag := fmt.Sprintf("--prefix %.60s=IRI", prefixFor(maker))
	if isMeant && t.kind != records {
		return "", fmt.Errorf("the maker %.60q has no namespace: pass %s, or leave the cell empty for a part that you name yourself", maker, flag)
	}
	t.warn(maker, "the parts of %.60q are named in your own namespace; to meet that firm's own data, pass %s", maker, flag)
	return t.names.bare(cell)
}

// moveToMaker knows that stores and private marks may have a thing under its bare
// name, from a release for which "Vendor name" was only a property.
func (t *things) moveToMaker(bare, name rdf.Term, maker string) rdf.Term {
	if bare == "" {
		return name
	}
	all := &t.load.lots
	stored := all.archive.objects(bare, t.names.wouldBe(t.header.cell(t.columns[roleMakerName])))
	if slices.ContainsFunc(stored, func(own rdf.Term) bool { return all.keyOf(own) == all.keyOf(rdf.Text(maker)) }) {
		return bare
	}
	all.moved[[2]rdf.Term{bare, name}] = t.origin
	return name
}

// prefixOf finds the prefix that is spelt as a maker is, but for case and punctuation.
func (t *things) prefixOf(maker string) (string, bool) {
	if maker == "" {
		return "", false
	}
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
