package roles

import (
	"cmp"
	"context"
	"slices"

	"pets/internal/rdf"
	"pets/internal/walk/timing"
	"pets/internal/walk/view"
)

// Unconfirmed implements view.Trade. Each delivery is checked by itself, so a lot is listed for each.
func (t *dealings) Unconfirmed(ctx context.Context) (all []view.Unconfirmed) {
	t.begin(ctx)
	for _, p := range t.partners.all {
		var lines []line
		t.eachHandOver(p, p.lists, func(thing rdf.ID, m move) {
			if l, isDoubtful := t.lineOf(thing, m); isDoubtful && t.isMainName(thing, m) {
				lines = append(lines, l)
			}
		})
		for _, d := range t.unconfirmed(lines, true) {
			all = append(all, view.Unconfirmed{Partner: p.name, Goods: t.goodsOf(d.thing, d.move), Near: append([]string{}, d.near...)})
		}
	}
	slices.SortFunc(all, func(a, b view.Unconfirmed) int {
		return cmp.Or(cmp.Compare(a.Partner, b.Partner), cmp.Compare(a.Day, b.Day), cmp.Compare(a.Node, b.Node))
	})
	return all
}

// eachHandOver passes each thing of each delivery that stands, once.
func (t *dealings) eachHandOver(p *partner, skips func(rdf.Term) bool, each func(rdf.ID, move)) {
	type key struct{ thing, event rdf.ID }
	isPassed := map[key]bool{}
	t.eachDeliveryOf(p, func(e *event) {
		things := slices.DeleteFunc(t.thingsOf(e), func(thing rdf.ID) bool { return skips(t.term(thing)) || t.isPrivate(thing) })
		t.prepare(things)
		for _, thing := range things {
			for _, m := range t.moves(thing) {
				if m.event == e && m.partner == p && m.isTrade() && !isPassed[key{thing, e.node}] {
					isPassed[key{thing, e.node}] = true
					each(thing, m)
				}
			}
		}
	})
}

func (b *books) goodsOf(thing rdf.ID, m move) view.Goods {
	goods := view.Goods{Node: b.term(thing), Code: codeOf(b.term(thing)), IsSent: m.isOut}
	if m.at != timing.Always {
		goods.Day = m.at.From.Time().Format("2006-01-02")
	}
	return goods
}

// Delivered implements view.Trade.
func (t *dealings) Delivered(ctx context.Context) (all []view.Goods) {
	if t.begin(ctx); t.scope == nil {
		return nil
	}
	t.eachHandOver(t.scope.caller, func(rdf.Term) bool { return false }, func(thing rdf.ID, m move) {
		if t.isMainName(thing, m) && (t.container(thing) == nil || len(t.contents(thing, m.at)) == 0) {
			all = append(all, t.goodsOf(thing, m))
		}
	})
	slices.SortFunc(all, func(a, b view.Goods) int { return cmp.Compare(a.Node, b.Node) })
	return all
}
