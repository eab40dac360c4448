package roles

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/walk/view"
)

// This file answers the question in the news: which of my deliveries hold that lot? Each supplier asks its own, follows
// what they name and what it finds itself through its records, and names only what it has delivered to the asker.

// Holders implements view.Trade.
func (t *dealings) Holders(ctx context.Context, sought []view.Sought) []view.Holder {
	t.begin(ctx)
	switch {
	case t.scope != nil && t.scope.caller.Customer && !t.isNarrow:
		return t.holdersFor(t.scope.caller, sought)
	case t.scope != nil || t.grant != nil:
		return nil
	}
	for i, s := range sought {
		// No supplier can have what was made here, nor a name that this firm gave to its goods.
		if own := slices.DeleteFunc(t.ids(s.Names), func(node rdf.ID) bool {
			return !t.isMadeHere(node) && !t.isOwnName(node) && !t.keepsTime(node) && !t.isPrivate(node)
		}); len(own) > 0 {
			sought[i] = view.Sought{}
		}
	}
	return t.askSuppliers(sought, nil)
}

func (t *dealings) askSuppliers(sought []view.Sought, asker *partner) (holders []view.Holder) {
	if !slices.ContainsFunc(sought, func(s view.Sought) bool { return s.Code != "" || s.Names != nil }) {
		return nil
	}
	for first := 0; first < len(sought); first += mostAsked {
		chunk, questions := sought[first:min(first+mostAsked, len(sought))], map[*partner]question{}
		for _, p := range t.suppliers() {
			if p != asker {
				questions[p] = question{Sought: chunk}
			}
		}
		t.askAll(questions, func(_ *partner, a *answer) {
			for _, h := range a.Holders {
				if h.At >= 0 && h.At < len(chunk) && areNames(h.Sure) && areNames(h.Maybe) && (h.Goods == "" || areNames([]rdf.Term{h.Goods})) {
					h.At += first
					holders = append(holders, h)
				}
			}
		}, func(*partner) bool { return true })
	}
	return holders
}

func (t *dealings) holdersFor(customer *partner, sought []view.Sought) (holders []view.Holder) {
	heard := t.askSuppliers(sought, customer)
	for at, s := range sought {
		reached := map[rdf.ID]bool{}
		found := slices.DeleteFunc(slices.Clone(heard), func(h view.Holder) bool { return h.At != at })
		for _, h := range found {
			holders = append(holders, t.follow(customer, h, reached))
		}
		// One lot has a name at each firm on its way, and the first is the one that counts.
		for _, name := range t.names(t.find(s)) {
			if !reached[t.reader.ID(name)] {
				holders = append(holders, t.follow(customer, view.Holder{At: at, Goods: name, Sure: []rdf.Term{name}}, reached))
			}
		}
	}
	holders = slices.DeleteFunc(holders, func(h view.Holder) bool { return len(h.Sure)+len(h.Maybe) == 0 })
	for i, h := range holders {
		if !t.showsChain && !slices.Contains(sought[h.At].Names, h.Goods) && !slices.Contains(h.Sure, h.Goods) {
			holders[i].Goods = ""
		}
	}
	return merged(holders)
}

// merged has one holder for each of the goods, in order.
func merged(holders []view.Holder) (all []view.Holder) {
	slices.SortFunc(holders, func(a, b view.Holder) int { return cmp.Or(a.At-b.At, cmp.Compare(a.Goods, b.Goods)) })
	for _, h := range holders {
		if last := len(all) - 1; last >= 0 && all[last].At == h.At && all[last].Goods == h.Goods {
			h.Sure, h.Maybe, all = append(h.Sure, all[last].Sure...), append(h.Maybe, all[last].Maybe...), all[:last]
		}
		h.Sure = slices.Compact(slices.Sorted(slices.Values(h.Sure)))
		h.Maybe = slices.DeleteFunc(slices.Compact(slices.Sorted(slices.Values(h.Maybe))), func(name rdf.Term) bool { return slices.Contains(h.Sure, name) })
		all = append(all, h)
	}
	return all
}

// follow turns things that this firm has into those of their recall that it has delivered to a customer.
func (t *dealings) follow(customer *partner, from view.Holder, reached map[rdf.ID]bool) view.Holder {
	starts := t.ids(slices.Concat(from.Sure, from.Maybe))
	t.prepare(starts)
	t.inquire(starts, func(p *partner, thing rdf.ID) bool { return p != customer && t.mayHaveComeUnseen(p, thing) })
	s := newScope(t.books, nil, true)
	for i, starts := range [][]rdf.ID{starts[:len(from.Sure)], starts[len(from.Sure):]} {
		for _, start := range starts {
			for _, thing := range append(t.lotsOfCode(start), start) {
				s.goTo(recallThing, thing, always, thing)
			}
		}
		s.grow([]standing{0, isDoubted}[i])
	}
	to := view.Holder{At: from.At, Goods: from.Goods}
	for node, m := range s.members {
		reached[node] = reached[node] || m.standing&isRecalled != 0
		// The firm that asks first walks to a lot's codes by itself. One on the way may know the lot by no other name.
		if m.standing&isRecalled == 0 || t.container(node) != nil || t.isPrivate(node) || len(t.via) <= 1 && t.lotsOfCode(node) != nil ||
			!slices.ContainsFunc(t.departures(node, m.times), func(d move) bool { return d.isTo(customer) && (!t.isEvent(d.node) || s.members[d.node] != nil) }) {
			continue
		}
		if m.standing&isDoubted != 0 || t.vessel(node) != nil {
			to.Maybe = append(to.Maybe, t.term(node))
		} else {
			to.Sure = append(to.Sure, t.term(node))
		}
	}
	return to
}

// mostNamesakes is how many things one lot number may fit.
const mostNamesakes = 10_000

// find returns the things of this firm's records that someone may mean, at their earliest names.
func (t *dealings) find(s view.Sought) []rdf.ID {
	found := t.ids(s.Names)
	if s.Code != "" {
		keys := map[string]bool{}
		for _, key := range source.KeysOfCode(s.Code) {
			keys[key] = true
		}
		fits := func(name rdf.Term) bool { return strings.EqualFold(codeOf(name), s.Code) }
		namesakes, err := t.books.data.Names(t.ctx, source.Search{Keys: keys, Fits: fits, Limit: mostNamesakes, Thorough: true})
		if t.fail(err); len(namesakes) >= mostNamesakes {
			t.fail(errors.New("too many names end in the code that is sought"))
		}
		found = append(found, t.ids(namesakes)...)
	}
	t.prepare(found)
	found = slices.DeleteFunc(found, func(node rdf.ID) bool {
		return t.isPrivate(node) || t.isEvent(node) || t.keepsTime(node) || t.lotsOfCode(node) != nil && s.Code != "" ||
			!t.isRecorded(node) && len(t.ofAll([]rdf.ID{node}, serialsOf, lotsOf, sameAs, aliasOf)) == 0
	})
	return slices.DeleteFunc(slices.Clone(found), func(node rdf.ID) bool {
		return slices.ContainsFunc(t.of(node, madeFrom), func(from rdf.ID) bool { return t.isSuppliersName(from) && slices.Contains(found, from) })
	})
}
