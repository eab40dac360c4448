package report

import (
	"cmp"
	"context"
	"fmt"
	"net/url"
	"slices"
	"strings"

	"pets/internal/rdf"
	"pets/internal/rdf/gs1"
	"pets/internal/walk/result"
	"pets/internal/walk/view"
)

// Under roles a firm does not see where its suppliers' inputs went. So a recall of goods that it did not make
// asks them which of its deliveries hold those, and takes their word as a link.

const mayBeInDelivery = "its supplier has a record with no lot on the way"

// askSuppliers returns nothing if no partner has a role.
func (a *asker) askSuppliers(ctx context.Context, sought []view.Sought) (holders []view.Holder, problems []result.Problem, isAsked bool) {
	// A silent server must leave time for the report itself.
	ctx, cancel := context.WithTimeout(ctx, a.queries.Walker.Limits().Timeout/4)
	defer cancel()
	if len(sought) == 0 {
		return nil, nil, false
	}
	trade := a.queries.Walker.Trade(ctx, a.options.ID)
	if trade == nil {
		return nil, nil, false
	}
	holders = trade.Holders(ctx, sought)
	problems, _ = trade.Findings()
	return holders, problems, true
}

func soughtAs(node rdf.Term) view.Sought {
	if code, isCode := strings.CutPrefix(node.Value(), rdf.NamespaceID); isCode {
		return view.Sought{Names: []rdf.Term{node}, Code: unescaped(code)}
	}
	return view.Sought{Names: []rdf.Term{node}}
}

// searchSuppliers is for texts that fit nothing here. A lot number may fit at several firms, and then stands for all that it fits.
func (f finder) searchSuppliers(ctx context.Context, searches []*search) {
	open := where(searches, fitsNothing)
	sought := make([]view.Sought, len(open))
	for i, s := range open {
		sought[i].Names = slices.DeleteFunc(slices.Clone(s.names), func(name rdf.Term) bool { return !s.isExplicit && !isGS1(name) })
		if !s.isExplicit {
			sought[i].Code = s.code
		}
	}
	holders, problems, isAsked := f.askSuppliers(ctx, sought)
	for i := 0; isAsked && i < len(open); i++ {
		s, own := open[i], slices.DeleteFunc(slices.Clone(holders), func(h view.Holder) bool { return h.At != i })
		if len(own) == 0 {
			s.miss(problems)
			s.hint = "; no supplier finds it in what it has delivered here" + s.hint
			continue
		}
		goods := own[0].Goods
		if slices.ContainsFunc(own, func(h view.Holder) bool { return h.Goods != goods }) || goods == "" {
			goods = rdf.IRI(rdf.NamespaceID + url.PathEscape(cmp.Or(s.code, s.text)))
			s.remarks = append(s.remarks, fmt.Sprintf("%q stands for every lot of that number that the suppliers find in their deliveries", s.text))
		}
		s.fits, s.unheard = []rdf.Term{goods}, nil
		f.noteHolders(goods, own)
		f.fallShort("", problems...)
	}
}

func (a *asker) noteHolders(goods rdf.Term, holders []view.Holder) {
	if a.holders == nil {
		a.holders = map[rdf.Term][]view.Holder{}
	}
	a.holders[goods] = append(a.holders[goods], holders...)
}

// findHolders asks about the things that were found without the suppliers.
func (a *asker) findHolders(ctx context.Context, named []rdf.Term) {
	named = slices.DeleteFunc(slices.Clone(named), func(node rdf.Term) bool { return a.holders[node] != nil || node.IsPurl() })
	sought := make([]view.Sought, len(named))
	for i, node := range named {
		sought[i] = soughtAs(node)
	}
	holders, problems, _ := a.askSuppliers(ctx, sought)
	for _, h := range holders {
		a.noteHolders(named[h.At], []view.Holder{h})
	}
	a.fallShort("", problems...)
}

// tieHolders links the goods to those of their holders that the walk has not come to by itself.
func (m *implier) tieHolders() {
	for goods, holders := range m.holders {
		for _, h := range holders {
			for _, holder := range slices.Concat(h.Sure, h.Maybe) {
				tie := rdf.Triple{S: holder, P: rdf.MadeFrom, O: goods}
				product, _ := productOf(holder)
				if ofGoods, _ := productOf(goods); product == goods {
					tie.P = rdf.Product
				} else if product != "" && product == ofGoods && gs1.IsSerial(holder.Value()) && lotOf(goods) != "" {
					tie.P = rdf.Lot
				}
				if holder != goods && m.g.links.ID(holder) == 0 && !m.g.implied[tie] {
					m.g.implied[tie], m.isNew = true, true
				}
				if key := [2]rdf.Term{holder, goods}; m.g.implied[tie] {
					m.g.isSurelyHeld[key] = m.g.isSurelyHeld[key] || slices.Contains(h.Sure, holder)
				}
			}
		}
	}
}
