package table

import (
	"cmp"
	"slices"
	"strings"
	"unicode"
	"unique"

	"pets/internal/rdf"
)

// mostNamesakes is how many lots a code may stand for, where a row does not say which it means.
const mostNamesakes = 100

// owner tells lots of one code apart. Each part is in lower case, and empty if it is not known.
type owner struct{ product, maker unique.Handle[string] }

var unknown = unique.Make("")

func ownerOf(product, maker string) owner { return owner{unique.Make(product), unique.Make(maker)} }

func (o owner) mayBe(other owner) bool {
	agree := func(a, b unique.Handle[string]) bool { return a == b || a == unknown || b == unknown }
	return agree(o.product, other.product) && agree(o.maker, other.maker)
}

// claim is what a load knows of a lot.
type claim struct {
	owner
	origin int32 // 0 for a stored lot
	isMade bool  // a row gives it an input
}

func (c *claim) add(other claim) {
	if c.product == unknown {
		c.product = other.product
	}
	if c.maker == unknown {
		c.maker = other.maker
	}
	c.isMade = c.isMade || other.isMade
}

// namesake is a lot whose code an earlier lot has as its name.
type namesake struct {
	claim
	name rdf.Term
}

// family is the namesakes of one code.
type family struct {
	members   []*namesake
	byProduct map[unique.Handle[string]][]*namesake
}

func (f *family) add(n *namesake) {
	f.members, f.byProduct[n.product] = append(f.members, n), append(f.byProduct[n.product], n)
}

func (f *family) fitting(o owner) []*namesake {
	near := f.members
	if o.product != unknown {
		near = slices.Concat(f.byProduct[o.product], f.byProduct[unknown])
	}
	return slices.DeleteFunc(slices.Clone(near), func(n *namesake) bool { return !n.mayBe(o) })
}

// lots knows whose each lot code is. The first lot of a code has the code as its name.
type lots struct {
	archive   *archive
	namespace string // of the bare names of the latest table
	first     map[digest]claim
	families  map[rdf.Term]*family // by the bare name; nil until the stored ones are fetched
	// moved has the lots that a maker's name puts in its namespace, by the names that they would have without it.
	moved map[[2]rdf.Term]*origin
	// products has the first spelling of each, by its key.
	products map[string]rdf.Term
}

func newLots(a *archive) lots {
	return lots{archive: a, first: map[digest]claim{}, moved: map[[2]rdf.Term]*origin{}, products: map[string]rdf.Term{}}
}

// allFamilies starts from those of earlier loads.
func (l *lots) allFamilies() map[rdf.Term]*family {
	if l.families != nil {
		return l.families
	}
	l.families = map[rdf.Term]*family{}
	for _, triple := range l.archive.triples("", rdf.SharesCodeWith) {
		stored := &namesake{claim{owner: ownerOf("", "")}, triple.S}
		if products := l.archive.objects(triple.S, rdf.Product); len(products) > 0 {
			stored.product = unique.Make(l.keyOf(products[0]))
		}
		if makers := l.archive.objects(triple.S, rdf.Maker); len(makers) > 0 {
			stored.maker = unique.Make(l.keyOf(makers[0]))
		}
		l.familyOf(triple.O).add(stored)
	}
	return l.families
}

func (l *lots) familyOf(bare rdf.Term) *family {
	if l.allFamilies()[bare] == nil {
		l.families[bare] = &family{byProduct: map[unique.Handle[string]][]*namesake{}}
	}
	return l.families[bare]
}

// keyOf is the same for the name and the value that a cell gives, in any case.
func (l *lots) keyOf(term rdf.Term) string {
	text := strings.TrimPrefix(term.Value(), l.namespace)
	if term.IsLiteral() {
		text = rdf.NameIn("", term.Value()).Value()
	}
	return folded(text)
}

// product keeps "FLOUR" from being another product than "Flour", whose recall would miss its lots.
func (l *lots) product(name rdf.Term) rdf.Term {
	key := l.keyOf(name)
	if l.products[key] == "" {
		l.products[key] = name
	}
	return l.products[key]
}

// others lists the lots that a mention may mean, beside the one that it is taken for.
func (l *lots) others(m mention) (names []rdf.Term) {
	f := l.allFamilies()[cmp.Or(m.bare, m.name)]
	if f == nil {
		return nil
	}
	for _, n := range f.fitting(ownerOf(m.product, m.maker)) {
		if n.name != m.name && !slices.Contains(names, n.name) {
			if names = append(names, n.name); len(names) > mostNamesakes {
				break
			}
		}
	}
	return names
}

// settle joins the lots that were perhaps parted only by two spellings of one product.
func (l *lots) settle(load *Load) {
	for names, from := range l.moved {
		_, isNamed := load.names[digestOf(names[0])]
		if isNamed || len(l.archive.objects(names[0], rdf.Private)) > 0 {
			from.emit(names[1], rdf.SharesCodeWith, names[0])
			l.familyOf(names[0]).add(&namesake{claim{owner: ownerOf("", "")}, names[1]})
		}
	}
	for bare, f := range l.families {
		if first, isMet := l.first[digestOf(bare)]; isMet && len(f.members) < mostNamesakes {
			l.joinSpellings(load, append([]*namesake{{first, bare}}, f.members...))
		}
	}
}

func (l *lots) joinSpellings(load *Load, all []*namesake) {
	isMade := func(n *namesake) bool { return n.isMade || len(l.archive.objects(n.name, rdf.MadeFrom)) > 0 }
	for _, used := range all {
		for _, made := range all {
			if used.origin == made.origin || used.name == made.name || !mayBeOneProduct(used.product.Value(), made.product.Value()) || isMade(used) || !isMade(made) {
				continue
			}
			from := load.origins[max(used.origin, made.origin)-1]
			from.emit(used.name, rdf.MadeFrom, made.name)
			if load.mayTellOf(used) && load.mayTellOf(made) {
				from.warn(string(used.name), "%s is never made, and may be %s under another name of its product, so a recall goes from one to the other", used.name, made.name)
			}
		}
	}
}

// mayBeOneProduct is true of a number and a name, and of a name that holds the other.
func mayBeOneProduct(a, b string) bool {
	isNumber := func(key string) bool {
		digits := strings.Map(func(r rune) rune {
			if unicode.IsDigit(r) {
				return r
			}
			return -1
		}, key)
		return 2*len(digits) >= len(key)
	}
	return a != b && a != "" && b != "" && (isNumber(a) != isNumber(b) || strings.Contains(a, b) || strings.Contains(b, a))
}

// mayTellOf keeps a warning from naming a stored lot that whoever loads may not see.
func (l *Load) mayTellOf(n *namesake) bool {
	isVisible, _ := l.stored(rdf.Triple{S: n.name})
	return n.origin != 0 || isVisible
}
