package table

import (
	"fmt"
	"slices"

	"pets/internal/rdf"
)

// mostByProducts keeps the links of one parent from growing as a square.
const mostByProducts = 100

// byProducts are the other outputs of making one parent. They are made from its inputs.
type byProducts struct {
	names     []rdf.Term
	from      *origin
	hasInputs bool
}

func noteByProduct(all map[rdf.Term]*byProducts, from *origin, l link) error {
	own := all[l.subject.name]
	if own == nil {
		own = &byProducts{from: from}
		all[l.subject.name] = own
	}
	if !slices.Contains(own.names, l.object.name) {
		own.names = append(own.names, l.object.name)
	}
	if len(own.names) > mostByProducts {
		return fmt.Errorf("more than %d lines of this parent are negative, and so would be its by-products: write what was used as a positive quantity", mostByProducts)
	}
	from.warn(string(l.object.name), "the quantity is negative, so %.60s is taken for a by-product, made from the inputs of %.60s", l.object.name.LocalName(), l.subject.name.LocalName())
	return nil
}

func (b *byProducts) takeInput(input rdf.Term) {
	for _, name := range b.names {
		if name != input {
			b.from.emit(name, rdf.MadeFrom, input)
			b.hasInputs = true
		}
	}
}

// finish lets the parent stand for inputs that are not yet known.
func (b *byProducts) finish(parent rdf.Term, stored *archive) {
	for _, input := range stored.objects(parent, rdf.MadeFrom) {
		b.takeInput(input)
	}
	if !b.hasInputs {
		b.takeInput(parent)
	}
}
