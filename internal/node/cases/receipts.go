package cases

import (
	"context"
	"slices"

	"pets/internal/query/report"
	"pets/internal/rdf"
)

// A supplier can name any lot. Only one that came from that supplier is passed on unasked: else a
// slip would start a recall of good stock, and a supplier could have a rival's goods counted for it.

// claim is one thing that a supplier says it delivered, and the names that it may have here.
type claim struct {
	supplier, delivery string
	node               rdf.Term
	code               string
	names, received    []rdf.Term
}

// matchReceipts returns the starts that have a receipt, and those that have none.
func (o *ownRecall) matchReceipts(ctx context.Context, notices []*received) (confirmed, unconfirmed []rdf.Term, err error) {
	var claims []*claim
	for _, r := range notices {
		for _, d := range r.Notice.Deliveries {
			for _, node := range d.goods() {
				c := &claim{supplier: r.From, delivery: d.ID, node: node, code: d.Lot, names: []rdf.Term{node}}
				if len(d.Serials) > 0 {
					c.code = node.LocalName()
				}
				claims = append(claims, c)
			}
		}
	}
	if err := o.lookForReceipts(ctx, claims); err != nil {
		return nil, nil, err
	}
	// A firm that keeps logs knows the lot by its supplier's code, and has a name of its own for it.
	open := slices.DeleteFunc(slices.Clone(claims), func(c *claim) bool { return c.received != nil })
	if err := o.nameByCode(ctx, open); err != nil {
		return nil, nil, err
	} else if err := o.lookForReceipts(ctx, slices.DeleteFunc(open, func(c *claim) bool { return len(c.names) == 1 })); err != nil {
		return nil, nil, err
	}
	for _, c := range claims {
		if confirmed = append(confirmed, c.received...); c.received == nil {
			unconfirmed, o.unmatched[c.supplier] = append(unconfirmed, c.node), slices.Compact(append(o.unmatched[c.supplier], c.delivery))
		}
	}
	return confirmed, unconfirmed, nil
}

func (o *ownRecall) nameByCode(ctx context.Context, claims []*claim) error {
	var codes []string
	for _, c := range claims {
		codes = append(codes, c.code)
	}
	if codes = slices.DeleteFunc(distinct(codes), func(code string) bool { return code == "" }); len(codes) == 0 {
		return nil
	}
	fits, err := o.Find(ctx, codes)
	for _, c := range claims {
		for _, name := range fits[c.code] {
			if !report.HasBarCode(name) || !report.HasBarCode(c.node) { // else the same code is that of another product
				c.names = append(c.names, name)
			}
		}
	}
	return err
}

// lookForReceipts takes one that names no sender for one from any supplier.
func (o *ownRecall) lookForReceipts(ctx context.Context, claims []*claim) error {
	var names []rdf.Term
	for _, c := range claims {
		names = append(names, c.names...)
	}
	if len(names) == 0 {
		return nil
	}
	made, err := o.recall(ctx, distinct(names), nil)
	if err != nil {
		return err
	}
	type receipt struct {
		kin      rdf.Term
		supplier string
	}
	kin, has := made.Kin(), map[receipt]bool{}
	for _, c := range made.Consignments() {
		if c.Received == nil {
			continue
		}
		supplier, err := o.PartnerOf(ctx, c.From)
		if err != nil {
			return err
		} else if supplier != "" || c.From.Label == "" {
			has[receipt{c.Kin, supplier}] = true
		}
	}
	for _, c := range claims {
		for _, name := range c.names {
			if has[receipt{kin[name], c.supplier}] || has[receipt{kin[name], ""}] {
				c.received = append(c.received, name)
			}
		}
	}
	return nil
}
