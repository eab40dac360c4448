package intime

import (
	"context"
	"slices"

	"pets/internal/rdf"
	"pets/internal/rdf/gs1"
	"pets/internal/walk/refs"
	"pets/internal/walk/timing"
)

// timeline has a thing's records while they are gathered, and then what they come to.
type timeline struct {
	timing.Timeline
	node    refs.Ref
	reach   Reach
	records []timing.Record
	// isShared is set if the records of several servers meet, which then need the same digests.
	isShared bool
}

type timelines = refs.Table[*timeline]

func (t *timeline) add(record timing.Record) {
	if len(t.records) == cap(t.records) {
		t.records = slices.Grow(t.records, max(len(t.records), 2))
	}
	t.records = append(t.records, record)
}

func (t *timeline) has(kinds ...timing.RecordKind) bool {
	return slices.ContainsFunc(t.records, func(r timing.Record) bool { return slices.Contains(kinds, r.Kind) })
}

func (r *events) digest(of *timeline, node refs.Ref) timing.Digest {
	if !of.isShared {
		return timing.Digest(node)
	}
	return timing.DigestOf(r.terms.Shared(of.node), r.terms.Shared(node))
}

func isVesselByName(name rdf.Term) bool {
	return name.IsIRI() && gs1.IsPlaceOrAsset(string(name[1:len(name)-1]))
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
func (r *events) addRecords(ctx context.Context, accounts *timelines, things []refs.Ref, depth depth) {
	add := func(thing refs.Ref, record timing.Record) { accounts.Get(thing).add(record) }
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
	emptied := slices.DeleteFunc(slices.Clone(things), func(thing refs.Ref) bool { return depth != forOthers && !accounts.Get(thing).has(timing.Emptied) })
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
		e, of := r.of(d.other), accounts.Get(d.node)
		if !e.namesChild {
			add(d.node, timing.Record{Kind: timing.Cleared, At: e.at})
		}
		record := timing.Record{Kind: timing.Unpacked, At: e.at, Event: r.digest(of, d.other)}
		for _, c := range e.children {
			record.Child, record.Quantity = r.digest(of, c.node), c.Quantity
			add(d.node, record)
		}
	}
	r.addUnseenLoads(accounts, r.addPackings(ctx, accounts, packings, depth), deletes)
}

// addUnseenLoads keeps a container from seeming empty, and so near the goods, on all its other trips. Such
// a load is taken to stay as briefly as it can: until the next DELETE of any kind, and with none, for a moment.
func (r *events) addUnseenLoads(accounts *timelines, unseen, deletes []edge) {
	if len(unseen) == 0 {
		return
	}
	ends := map[refs.Ref][]int64{}
	for _, d := range deletes {
		ends[d.node] = append(ends[d.node], r.of(d.other).at.From.Millis)
	}
	for _, own := range ends {
		slices.Sort(own)
	}
	for _, p := range unseen {
		of, at := accounts.Get(p.node), r.of(p.other).at.Until
		end, load := timing.Moment{Millis: at.Millis + 1}, r.digest(of, p.other)
		if next, _ := slices.BinarySearch(ends[p.node], r.of(p.other).at.From.Millis); next < len(ends[p.node]) {
			end.Millis = max(end.Millis, ends[p.node][next])
		}
		of.add(timing.Record{Kind: timing.Packed, At: timing.Span{From: at, Until: at}, Event: load, Child: load})
		of.add(timing.Record{Kind: timing.Unpacked, At: timing.Span{From: end, Until: end}, Event: load, Child: load})
	}
}

// addPackings tells children apart only at a container from which some are taken by name.
// It returns the packings of which the caller may see no child.
func (r *events) addPackings(ctx context.Context, accounts *timelines, packings []edge, depth depth) (unseen []edge) {
	var of *timeline
	byChild := false
	packings = slices.DeleteFunc(packings, func(p edge) bool {
		if of == nil || of.node != p.node {
			of = accounts.Get(p.node)
			byChild = depth != forTimes || of.has(timing.Unpacked, timing.Packed, timing.Seen)
		}
		e := r.of(p.other)
		if e.isEvent() && !byChild {
			of.add(timing.Record{Kind: e.kind, At: e.at, Event: r.digest(of, p.other), Child: timing.AnyChild})
		}
		return !e.isEvent() || !byChild
	})
	events := othersOf(packings)
	r.readLists(ctx, events)
	hasChild := make([]bool, len(events))
	r.eachEnd(ctx, events, out, []rdf.Term{rdf.Contains}, func(at int, _ rdf.Term, other end) {
		if of, e, child := accounts.Get(packings[at].node), r.of(events[at]), r.number(other); child != 0 {
			of.add(timing.Record{Kind: e.kind, At: e.at, Event: r.digest(of, events[at]), Child: r.digest(of, child), Quantity: e.quantityOf(child)})
			hasChild[at] = true
		}
	})
	for at, p := range packings {
		if !hasChild[at] && r.of(p.other).at != timing.Always {
			unseen = append(unseen, p)
		}
	}
	return unseen
}
