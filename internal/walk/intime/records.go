package intime

import (
	"context"
	"slices"
	"strings"

	"pets/internal/rdf"
	"pets/internal/walk/refs"
	"pets/internal/walk/timing"
)

// account is what is gathered of one thing.
type account struct {
	node    refs.Ref
	records []timing.Record
	// isShared is set if the records of several servers meet, which then need the same digests.
	isShared bool
}

func (a *account) has(kinds ...timing.RecordKind) bool {
	return slices.ContainsFunc(a.records, func(r timing.Record) bool { return slices.Contains(kinds, r.Kind) })
}

func (r *events) digest(of *account, node refs.Ref) timing.Digest {
	if !of.isShared {
		return timing.Digest(node)
	}
	return timing.DigestOf(r.terms.Shared(of.node), r.terms.Shared(node))
}

// isVesselByName reports whether a name is that of a place or an asset, which no transformation uses up.
func isVesselByName(name rdf.Term) bool {
	key, isGS1 := strings.CutPrefix(string(name), "<https://id.gs1.org/")
	return isGS1 && (strings.HasPrefix(key, "414/") || strings.HasPrefix(key, "8003/") || strings.HasPrefix(key, "8004/"))
}

// depth says how much of a thing's records is needed.
type depth uint8

const (
	forTimes depth = iota
	forLevels
	// forOthers leaves out nothing: what matters turns on records that this server does not see.
	forOthers
)

// addRecords adds what this server knows to have happened to each of some things.
func (r *events) addRecords(ctx context.Context, accounts map[refs.Ref]*account, things []refs.Ref, depth depth) {
	add := func(thing refs.Ref, record timing.Record) {
		accounts[thing].records = append(accounts[thing].records, record)
	}
	var packings []edge
	predicates := []rdf.Term{rdf.Contains, rdf.Emptied}
	if r.declaresVessels(ctx) {
		predicates = append(predicates, rdf.Type)
	}
	r.each(ctx, things, out, predicates, func(thing refs.Ref, predicate rdf.Term, other refs.Ref) {
		switch {
		case other == 0:
		case predicate == rdf.Contains:
			packings = refs.Append(packings, edge{thing, other})
		case predicate == rdf.Emptied:
			if at, ok := timing.SpanOfTerm(r.terms.Local(other)); ok {
				add(thing, timing.Record{Kind: timing.Emptied, At: at})
			}
		case r.terms.Local(other) == rdf.Vessel:
			add(thing, timing.Record{Kind: timing.IsVessel, At: timing.Always})
		}
	})

	// A filling matters to others only as the end of the time in which its vessel stood empty.
	emptied := slices.DeleteFunc(slices.Clone(things), func(thing refs.Ref) bool { return depth != forOthers && !accounts[thing].has(timing.Emptied) })
	fillings := r.edges(ctx, emptied, out, rdf.MadeFrom)
	r.readTimes(ctx, append(othersOf(fillings), othersOf(packings)...))
	for _, filling := range fillings {
		if e := r.of(filling.other); e.isEvent() {
			add(filling.node, timing.Record{Kind: timing.Filled, At: e.at})
		}
	}

	deletes := r.deletesAt(ctx, things)
	r.readLists(ctx, othersOf(deletes))
	for _, d := range deletes {
		e, of := r.of(d.other), accounts[d.node]
		if !e.namesChild {
			add(d.node, timing.Record{Kind: timing.Cleared, At: e.at})
		}
		record := timing.Record{Kind: timing.Unpacked, At: e.at, Event: r.digest(of, d.other)}
		for _, c := range e.children {
			record.Child, record.Quantity = r.digest(of, c.node), c.Quantity
			add(d.node, record)
		}
	}
	r.addPackings(ctx, accounts, slices.DeleteFunc(packings, func(e edge) bool { return !r.of(e.other).isEvent() }), depth)
}

// addPackings tells children apart only at a container from which some are taken by name.
func (r *events) addPackings(ctx context.Context, accounts map[refs.Ref]*account, packings []edge, depth depth) {
	var detailed []refs.Ref
	var last *account
	byChild := false
	containers := map[refs.Ref][]*account{}
	for _, p := range packings {
		of, e := accounts[p.node], r.of(p.other)
		if of != last {
			last, byChild = of, depth != forTimes || of.has(timing.Unpacked, timing.Packed, timing.Seen)
		}
		if !byChild {
			of.records = append(of.records, timing.Record{Kind: e.kind, At: e.at, Event: r.digest(of, p.other), Child: timing.AnyChild})
		} else if containers[p.other] = append(containers[p.other], of); len(containers[p.other]) == 1 {
			detailed = append(detailed, p.other)
		}
	}
	r.readLists(ctx, detailed)
	r.each(ctx, detailed, out, []rdf.Term{rdf.Contains}, func(node refs.Ref, _ rdf.Term, child refs.Ref) {
		for _, of := range containers[node] {
			if e := r.of(node); child != 0 {
				of.records = append(of.records, timing.Record{Kind: e.kind, At: e.at, Event: r.digest(of, node), Child: r.digest(of, child), Quantity: e.quantityOf(child)})
			}
		}
	})
}
