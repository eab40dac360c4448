package report

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"pets/internal/query/report/deliveries"
	"pets/internal/query/report/events"
	"pets/internal/rdf"
	"pets/internal/walk/result"
)

// Logs name a lot by its product and its code, and join the names that two firms have for it
// by links that make and use nothing: buyer's lot → supplier's code → supplier's lot.

const (
	mayBeNamesake = "a lot on the way is never made or received, and another of its code is"
	untraced      = "it is untraced: " + noLot
)

// loggedCode returns the code in a name that ends /lot/CODE or /serial/CODE.
func loggedCode(node rdf.Term) (code string, isLot bool) {
	name := string(node)
	end := strings.LastIndexByte(name, '/')
	if end < 0 || !node.IsIRI() || node.Owner() != node {
		return "", false
	}
	switch word := name[strings.LastIndexByte(name[:end], '/')+1 : end]; word[strings.LastIndexAny(word, "#:")+1:] {
	case "lot", "gtin-lot":
		isLot = true
	case "serial", "gtin-serial":
	default:
		return "", false
	}
	return unescaped(name[end+1 : len(name)-1]), isLot
}

func codeNames(namespace, code string) (names []rdf.Term) {
	for _, word := range []string{"lot", "gtin-lot", "serial", "gtin-serial"} {
		names = append(names, rdf.CodeName(namespace, word, code))
	}
	return names
}

// findOwnCodes returns the codes among the links that only this server's data says are such. Under roles,
// whether an input that was also bought comes back here turns on the order of answers, so one walk may meet its code and not the other.
func (a *asker) findOwnCodes(ctx context.Context, links, all *facts) (map[rdf.Term]bool, error) {
	types, isCode := all.Property(rdf.Type), map[rdf.Term]bool{}
	untyped := slices.DeleteFunc(slices.Clone(links.Terms), func(node rdf.Term) bool {
		code, _ := loggedCode(node)
		return code == "" || len(types.OfTerm(node)) > 0
	})
	if len(untyped) == 0 || ctx.Err() != nil {
		return isCode, nil
	}
	found, err := a.queries.Walker.ObjectsOf(ctx, untyped, rdf.Type)
	for _, triple := range found {
		isCode[triple.S] = isCode[triple.S] || triple.O == rdf.LotCode
	}
	return isCode, err
}

// dropIdleCodes takes out the codes that lead to no lot, unless the walk was cut there.
func dropIdleCodes(things, passages []*vertex, problems []result.Problem) []*vertex {
	if !slices.ContainsFunc(passages, func(v *vertex) bool { return v.standIn == rdf.LotCode }) {
		return passages
	}
	isCut := map[rdf.Term]bool{}
	for _, problem := range problems {
		isCut[problem.Node] = true
	}
	isIdle := func(v *vertex) bool { return v.standIn == rdf.LotCode && len(v.links) == 0 && !isCut[v.node] }
	idle := map[*vertex]bool{}
	for _, v := range passages {
		idle[v] = isIdle(v)
	}
	for _, v := range slices.Concat(things, passages) {
		v.links = slices.DeleteFunc(v.links, func(l link) bool { return idle[l.to] })
	}
	return slices.DeleteFunc(passages, func(v *vertex) bool { return idle[v] })
}

// passOnAmount gives the one lot that a lot was received as the same amount.
func (g *gathered) passOnAmount(v *vertex) {
	isCode := func(v *vertex) bool { return v.standIn == rdf.LotCode || v.standIn == rdf.SameCode }
	isSuppliers := func(l link) bool { return g.about[g.kinds].hasType(l.to.node, rdf.SupplierLot) }
	isRenaming := func(from *vertex, l link) bool {
		return isCode(from) || isCode(l.to) || !from.isPassage && isSuppliers(l)
	}
	// A bar code may come back through a dealer that has a code of its own, and is no part of itself.
	var leadsBack func(from *vertex, l link, isSeen map[*vertex]bool) bool
	leadsBack = func(from *vertex, l link, isSeen map[*vertex]bool) bool {
		if !isRenaming(from, l) || isSeen[l.to] {
			return false
		}
		isSeen[l.to] = true
		return l.to == v || slices.ContainsFunc(l.to.links, func(next link) bool { return leadsBack(l.to, next, isSeen) })
	}
	for i, l := range v.links {
		if isGS1(v.node) && isRenaming(v, l) && leadsBack(v, l, map[*vertex]bool{}) {
			v.links[i].isUncounted = true
		}
	}
	if len(v.links) == 0 || len(v.links) > 2 {
		return
	}
	// The second is the code by which a supplier's lots with another bar code, or none, are found.
	isOneLot := len(v.links) == 1 || isSuppliers(v.links[0]) != isSuppliers(v.links[1]) && (isCode(v.links[0].to) || isCode(v.links[1].to))
	for i, l := range v.links {
		if isOneLot && !l.hidden && isRenaming(v, l) {
			v.links[i].amount = amount{isSame: true}
		}
	}
}

// doubtLots keeps a text open that is the name of a product or a place, and the code of a lot too.
func (f finder) doubtLots(ctx context.Context, searches []*search) error {
	codeOf := func(s *search) []rdf.Term { return codeNames(f.reading.Prefixes[""], s.code) }
	searches = where(searches, func(s *search) bool { return s.isSettled && !s.isExplicit && f.reading.Prefixes[""] != "" })
	known, err := f.queries.Walker.HasNodes(ctx, gatherNodes(searches, codeOf))
	for _, s := range searches {
		s.isSettled = !slices.ContainsFunc(codeOf(s), func(code rdf.Term) bool { return known[code] })
	}
	return err
}

// joinCodes lets a code fit one lot as it passes from firm to firm. A recall starts where it comes from, and a trace where it went.
func (f finder) joinCodes(ctx context.Context, searches []*search) error {
	unclear := where(searches, func(s *search) bool {
		return (len(s.fits) > 1 || s.isExplicit) && slices.ContainsFunc(s.fits, func(node rdf.Term) bool { code, _ := loggedCode(node); return code != "" })
	})
	found := f.look(ctx, "trace:madeFrom?/{a|trace:madeFrom}", gatherNodes(unclear, func(s *search) []rdf.Term { return s.fits }))
	isCode := func(node rdf.Term) bool { return found.hasType(node, rdf.LotCode) }
	for _, s := range unclear {
		if isOnlyACode := func(node rdf.Term) bool { return isCode(node) && !found.hasType(node, rdf.SupplierLot) }; len(s.fits) == 1 && isOnlyACode(s.fits[0]) {
			for _, lot := range sameGoods(found, s.fits[0], 1) {
				s.fit(lot)
			}
		}
		isSpare := map[rdf.Term]bool{}
		for _, node := range s.fits {
			sources := sameGoods(found, node, 2)
			sources = slices.DeleteFunc(sources, func(source rdf.Term) bool { return source == node || !slices.Contains(s.fits, source) })
			switch {
			case isCode(node) && (len(sources) > 0 || !found.hasType(node, rdf.SupplierLot)), f.kind == Recall && len(sources) > 0:
				isSpare[node] = true
			case f.kind == Trace:
				for _, source := range sources {
					isSpare[source] = true
				}
			}
		}
		if kept := slices.DeleteFunc(slices.Clone(s.fits), func(node rdf.Term) bool { return isSpare[node] }); len(kept) > 0 {
			s.fits = kept
		}
	}
	return nil
}

// sameGoods lists the names that a lot had before it was received, as far as some steps lead.
func sameGoods(found *facts, node rdf.Term, steps int) (sources []rdf.Term) {
	for _, a := range found.Property(rdf.MadeFrom).OfTerm(node) {
		to := found.Terms[a.To]
		if steps > 0 && (found.hasType(node, rdf.LotCode) || found.hasType(to, rdf.SupplierLot) || found.hasType(to, rdf.LotCode) && !isGS1(node)) {
			sources = append(append(sources, to), sameGoods(found, to, steps-1)...)
		}
	}
	return sources
}

// joinKin lets a shipment under a supplier's code meet its receipt under the buyer's. Both sides tie
// their events to that code too, only so that grants reach it, and no goods are counted by those ties.
func (g graph) joinKin(reader *eventReader) {
	kinds, leaders := reader.about[reader.kinds], map[*vertex]*vertex{}
	if kinds.ID(rdf.LotCode) == 0 && kinds.ID(rdf.SupplierLot) == 0 {
		return
	}
	var leader func(*vertex) *vertex
	leader = func(v *vertex) *vertex {
		if leaders[v] == nil {
			return v
		}
		leaders[v] = leader(leaders[v])
		return leaders[v]
	}
	isCode := func(v *vertex) bool { return kinds.hasType(v.node, rdf.LotCode) }
	isTied := map[*vertex]bool{}
	join := func(a, b *vertex) {
		if a, b = leader(a), leader(b); a != b {
			leaders[b] = a
		}
	}
	for _, v := range g.vertices {
		for _, l := range v.links {
			whole, part := reader.ends(v, l.to)
			if whole.isEvent() || part.isEvent() || !isCode(whole) && !isCode(part) && !kinds.hasType(part.node, rdf.SupplierLot) {
				continue
			}
			join(whole, part)
			if isTied[whole] = true; whole.goods != nil && part.goods != nil {
				isOfWhole := map[*events.Event]bool{}
				for _, m := range whole.goods.Mentions {
					isOfWhole[m.Event] = m.IsReceipt()
				}
				part.goods.Echo(func(m events.Mention) bool { return isOfWhole[m.Event] })
			}
		}
	}
	// Serials are tied one by one. Each is one piece under all its names, and their lot has one kin.
	serials := slices.DeleteFunc(slices.Clone(g.things), func(v *vertex) bool { return !v.goods.IsSerial })
	pieces, firstOfLot := map[*vertex]*events.Thing{}, map[*events.Lot]*vertex{}
	for _, v := range serials {
		pieces[leader(v)] = cmp.Or(pieces[leader(v)], v.goods)
		v.goods.SamePiece = pieces[leader(v)]
	}
	for _, v := range serials {
		firstOfLot[v.goods.Lot] = cmp.Or(firstOfLot[v.goods.Lot], v)
		join(firstOfLot[v.goods.Lot], v)
	}
	for _, v := range g.things {
		if isCode(v) {
			v.goods.Echo(func(m events.Mention) bool { return len(reader.entries[[2]rdf.Term{m.Node, v.node}]) == 0 })
		}
		if v.goods.Lot != nil && (isTied[v] || leaders[v] != nil) {
			v.goods.Lot.Kin = leader(v).node
		}
	}
}

// isUpstream reports whether a delivery only brought a recall's start into being: what was delivered is the supplier's lot, which is not recalled.
func isUpstream(d *deliveries.Delivery, renamed map[rdf.Term]bool) bool {
	return d.Sent() == nil && !d.IsOnlyReturned && renamed[d.Records[0].Lot.Node] && d.Records[0].RecordedBy.Node != ""
}

// renamedStarts has those that are a buyer's name for a supplier's lot which is not in the report.
func (g *gathered) renamedStarts() map[rdf.Term]bool {
	renamed := map[rdf.Term]bool{}
	for _, edge := range g.below.Edges {
		if code, _ := loggedCode(edge.O); edge.P == rdf.MadeFrom && (code != "" || isGS1(edge.O)) && g.links.ID(edge.O) == 0 {
			renamed[g.names.of(edge.S)] = true
		}
	}
	return renamed
}
