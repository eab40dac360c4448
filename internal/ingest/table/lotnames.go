package table

import (
	"slices"
	"strings"

	"pets/internal/rdf"
)

// mention is a thing as a row names it. For a lot it has the name of the code alone, and the keys of its owner.
type mention struct {
	name, bare     rdf.Term
	product, maker string
}

// lotInRow is what a row says of a lot.
type lotInRow struct {
	code           string
	bare           rdf.Term
	product, maker qualifier
	isMade         bool
}

// qualifier is a cell that tells lots of one code apart.
type qualifier struct {
	role role
	cell string
	name rdf.Term
}

// nameLot gives a lot its bare name, unless another product's or maker's lot has that.
func (t *things) nameLot(lot lotInRow) (mention, error) {
	all := &t.load.lots
	m := mention{name: lot.bare, bare: lot.bare, product: all.keyOf(lot.product.name), maker: all.keyOf(lot.maker.name)}
	own := claim{ownerOf(m.product, m.maker), int32(t.number), lot.isMade}
	first, isTaken := all.first[digestOf(lot.bare)]
	if !isTaken {
		first = t.storedClaim(lot.bare, own)
	}
	isFirst := first.mayBe(own.owner)
	if isFirst {
		first.add(own)
	}
	if all.first[digestOf(lot.bare)] = first; isFirst {
		return m, nil
	}
	namesakes := all.familyOf(lot.bare)
	if fitting := namesakes.fitting(own.owner); len(fitting) > 0 {
		fitting[0].add(own)
		m.name = fitting[0].name
		return m, nil
	}
	var parts []qualifier
	if own.product != unknown && own.product != first.product {
		parts = append(parts, lot.product)
	}
	if parts == nil || len(namesakes.byProduct[own.product]) > 0 || first.product == unknown {
		parts = slices.Insert(parts, 0, lot.maker)
	}
	var err error
	m.name, err = t.longerName(lot, parts)
	namesakes.add(&namesake{own, m.name})
	return m, err
}

// storedClaim is that of the stored lot of a name, or else own. A release that
// knew no products has them as properties, and may have two lots under the name.
func (t *things) storedClaim(bare rdf.Term, own claim) claim {
	all := &t.load.lots
	keys := func(predicates []rdf.Term) (keys []string) {
		for _, object := range all.archive.objects(bare, predicates...) {
			keys = append(keys, all.keyOf(object))
		}
		return slices.Compact(slices.Sorted(slices.Values(keys)))
	}
	products, makers := keys(t.productPredicates), keys(t.makerPredicates)
	if all.archive.failure != nil {
		t.warn("", "the data could not be asked which lots it has, so a lot here becomes one with any that has its code: %v", all.archive.failure)
	}
	if products == nil && makers == nil {
		return own
	}
	if len(products) > 1 && t.load.mayTellOf(&namesake{name: bare}) {
		t.warn(string(bare), "the data has %s as a lot of several products, and a stored name never changes: to part them, load all the tables into a new store", bare)
	}
	stored := claim{owner: ownerOf(append(products, "")[0], append(makers, "")[0])}
	if slices.Contains(products, own.product.Value()) {
		stored.product = own.product
	}
	if slices.Contains(makers, own.maker.Value()) {
		stored.maker = own.maker
	}
	return stored
}

// longerName makes a name such as Icing/0611, which is private if any of its parts is.
func (t *things) longerName(lot lotInRow, parts []qualifier) (rdf.Term, error) {
	parts = slices.DeleteFunc(parts, func(part qualifier) bool { return part.cell == "" })
	namespace := strings.TrimSuffix(lot.bare.Value(), rdf.NameIn("", lot.code).Value())
	var cells []string
	for _, part := range parts {
		cells = append(cells, part.cell)
	}
	name := rdf.NameIn(namespace, strings.Join(append(cells, lot.code), "/"))
	t.emit(name, rdf.SharesCodeWith, lot.bare)
	t.emit(lot.bare, rdf.Type, rdf.SharedCode)
	t.emit(name, rdf.Label, rdf.Text(lot.code))
	t.emit(name, rdf.Label, rdf.Text(strings.Join(cells, ", ")+", lot "+lot.code))
	for _, part := range parts {
		t.emit(name, rdf.Type, part.name)
		if part.role != roleProduct && part.role != roleParentProduct {
			t.emit(name, rdf.Maker, part.name)
		}
		if err := t.classify(part.name, part.role); err != nil {
			return "", err
		}
	}
	if namespace != t.names.prefixes[""] {
		t.emit(name, rdf.MadeFrom, lot.bare) // the maker's own data may call this lot so
	}
	if first := t.load.lots.first[digestOf(lot.bare)]; t.load.mayTellOf(&namesake{first, lot.bare}) {
		t.warn(string(name), "another lot has the code %.60q, so this one is named %s; a partner's data must name it so too", lot.code, name)
	}
	return name, nil
}

// classify makes a name that a column gives an instance of the column's heading, so that a private mark on the heading hides it.
func (t *things) classify(name rdf.Term, of role) error {
	heading := t.header.cell(t.columns[of])
	if heading == "" || t.names.prefixes[""] == "" || strings.HasPrefix(heading, "trace:") {
		return nil
	}
	class, err := t.predicate(heading)
	if err == nil {
		t.emit(name, rdf.Type, class)
	}
	return err
}

// predicatesOf lists those under which a store may have what some roles say.
func (t *table) predicatesOf(own rdf.Term, common []string, roles ...role) []rdf.Term {
	predicates := []rdf.Term{own}
	for _, r := range roles {
		common = append(common, t.header.cell(t.columns[r]))
	}
	for _, heading := range common {
		if name := t.names.wouldBe(heading); heading != "" && name != "" && !slices.Contains(predicates, name) {
			predicates = append(predicates, name)
		}
	}
	return predicates
}
