package grants

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/source/memory"
	"pets/internal/walk/names"
)

// growth works out a view from the one before it, to which it only adds.
type growth struct {
	View
	data    source.Snapshot
	onStart func(rdf.Term)

	places            []place    // that the queries of from have yet to go on from
	unread            []rdf.Term // members whose edges have yet to be
	edges             []rdf.Triple
	newTies, newMarks []rdf.Triple
	privacy           privacyWork
	wholeNames        []names.Digest
	publicNames       []names.Digest
}

func (v *View) grow(data source.Snapshot) *growth {
	g := &growth{View: *v, data: data}
	g.facts.changed, g.facts.recent, g.firstEdges = map[names.Digest]bool{}, new(recentFacts), maps.Clone(v.firstEdges)
	g.matches, g.matched, g.isUnpacked = slices.Clone(v.matches), slices.Clone(v.matched), false
	g.public.spaces, g.whole.spaces = v.public.spaces.Clone(), v.whole.spaces.Clone()
	return g
}

func (g *growth) fromNothing(ctx context.Context) (_ *View, err error) {
	for i, path := range g.rule.from {
		g.arrive(i, 0, path.Start)
	}
	// Data that does not hold still is asked for its marks last: one that is written before what it hides is then seen.
	if g.hasMarks = g.data.Revision() == source.Unversioned; !g.hasMarks {
		if g.hasMarks, err = source.Has(ctx, g.data, rdf.Triple{P: rdf.Private}); err != nil {
			return nil, err
		}
	}
	if g.rule.goesBack {
		records, err := g.data.Match(ctx, rdf.Triple{P: rdf.HasIP}, 0)
		if err != nil {
			return nil, err
		}
		g.tie(records...)
	}
	return g.finish(ctx)
}

// by returns no view if the changes may take something away.
func (g *growth) by(ctx context.Context, changes []source.Change) (*View, error) {
	changes = net(changes)
	for _, change := range changes {
		if change.Removed && (g.hasEdge(change.Triple) || g.hasTie(change.Triple)) {
			return nil, nil
		}
	}
	for _, holds := range []func(context.Context, []source.Change) (bool, error){g.startsHold, g.marksHold} {
		if holds, err := holds(ctx, changes); !holds || err != nil {
			return nil, err
		}
	}
	for _, change := range changes {
		if t := change.Triple; !change.Removed {
			if g.extendStarts(t); g.hasEdge(t) {
				g.take(t, t.S, t.O)
			}
			if g.hasTie(t) {
				g.tie(t)
			}
		}
	}
	return g.finish(ctx)
}

// net leaves out the changes that undo each other.
func net(changes []source.Change) []source.Change {
	if !slices.ContainsFunc(changes, func(change source.Change) bool { return change.Removed }) {
		return changes
	}
	last := map[rdf.Triple]source.Change{}
	for _, change := range changes {
		if before, changed := last[change.Triple]; changed && before.Removed != change.Removed {
			delete(last, change.Triple)
		} else {
			last[change.Triple] = change
		}
	}
	return slices.Collect(maps.Values(last))
}

func (g *growth) finish(ctx context.Context) (*View, error) {
	for tied := 0; len(g.places)+len(g.unread) > 0 || tied < len(g.newTies); {
		var err error
		switch {
		case len(g.unread) >= source.FrontierSize || len(g.unread) > 0 && len(g.places) == 0:
			err = g.readMembers(ctx, pop(&g.unread))
		case len(g.places) > 0:
			err = g.goOn(ctx, pop(&g.places))
		default:
			ties := g.newTies[tied:]
			tied, err = len(g.newTies), g.readAddresses(ctx, ties)
		}
		if err == nil && g.data.Revision() != source.Unversioned {
			err = g.classify(ctx)
		}
		if err != nil {
			return nil, err
		}
	}
	if err := g.classify(ctx); err != nil {
		return nil, err
	}
	if g.ties, g.marks = g.ties.with(g.newTies), g.marks.with(g.newMarks); g.data.Revision() == source.Unversioned {
		g.copied = memory.New(g.edges, nil)
	}
	if holds, err := g.judgeDoubtful(ctx); !holds || err != nil {
		return nil, err
	}
	g.facts.settle()
	if g.whole.settle(g.wholeNames); g.hasMarks {
		g.public.settle(g.publicNames)
	} else {
		g.public = g.whole
	}
	return new(g.View), nil
}

// pop takes one frontier from the end, which keeps a list shorter than taking it from the start would.
func pop[T any](list *[]T) []T {
	at := max(len(*list)-source.FrontierSize, 0)
	popped := slices.Clone((*list)[at:])
	*list = slices.Delete(*list, at, len(*list))
	return popped
}

func (t *telling) settle(added []names.Digest) {
	t.names, t.prefixes = t.names.Changed(names.Sort(added), nil), t.spaces.Used().OverData(nil)
}

func (t *telling) note(node rdf.Term, added *[]names.Digest) {
	if t.spaces.Note(node); node.IsIRI() {
		*added = append(*added, names.Of(node))
	}
}

// isTold is false of all but the starts, for a caller that is granted only verdicts.
func (g *growth) isTold(member rdf.Term) bool {
	return !g.rule.VerdictsOnly || g.facts.has(isStart, member)
}

func (g *growth) begin(start rdf.Term) {
	if g.onStart != nil {
		g.onStart(start)
	}
	isNews := (g.rule.VerdictsOnly || start.IsLiteral()) && g.facts.set(isStart, start, true)
	if !g.meet(start) && isNews {
		g.admit(start)
	}
}

func (g *growth) meet(node rdf.Term) (isNew bool) {
	if isNew = g.facts.set(isMember, node, true); isNew {
		if g.admit(node); !node.IsLiteral() || g.rule.goesBack {
			g.unread = append(g.unread, node)
		}
	}
	return isNew
}

func (g *growth) admit(member rdf.Term) {
	if g.isTold(member) {
		g.whole.note(member, &g.wholeNames)
	}
	if g.hasMarks {
		g.privacy.members = append(g.privacy.members, member)
	}
}

// take is for an edge of the view, one of whose ends is a member already.
func (g *growth) take(edge rdf.Triple, otherEnds ...rdf.Term) {
	for _, end := range otherEnds {
		g.meet(end)
	}
	if first, used := g.firstEdges[edge.P]; !used || source.ByPredicate(edge, first) < 0 {
		first = owned(edge)
		g.firstEdges[first.P] = first
	}
	if g.hasMarks {
		g.privacy.edges = append(g.privacy.edges, edge)
	}
	if g.data.Revision() == source.Unversioned {
		g.edges = append(g.edges, edge)
	}
}

// hasTie takes every server's address if the rule has a step back, which goes to them all.
func (g *growth) hasTie(t rdf.Triple) bool {
	isPointer := func(t rdf.Triple) bool { return t.P == rdf.PointsToServer }
	return isPointer(t) && g.holds(t.S) || t.P == rdf.HasIP && (g.rule.goesBack || slices.ContainsFunc(g.ties.at(t.S, true), isPointer))
}

func (g *growth) tie(ties ...rdf.Triple) {
	if g.newTies = append(g.newTies, ties...); g.hasMarks {
		g.privacy.ties = append(g.privacy.ties, ties...)
	}
}

func (g *growth) readMembers(ctx context.Context, members []rdf.Term) error {
	forward, backward := []rdf.Term{rdf.PointsToServer}, []rdf.Term(nil)
	for _, predicate := range g.rule.predicates {
		if g.rule.ways[predicate].forward && predicate != rdf.PointsToServer {
			forward = append(forward, predicate)
		}
		if g.rule.ways[predicate].backward {
			backward = append(backward, predicate)
		}
	}
	reader := g.data.NewReader()
	err := read(ctx, reader, members, false, forward, func(_ int, edge rdf.Triple) {
		if edge.P == rdf.PointsToServer {
			if g.tie(edge); !g.rule.ways[edge.P].forward {
				return
			}
		}
		g.take(edge, edge.O)
	})
	if err != nil || len(backward) == 0 {
		return err
	}
	return read(ctx, reader, members, true, backward, func(_ int, edge rdf.Triple) { g.take(edge, edge.S) })
}

func (g *growth) readAddresses(ctx context.Context, ties []rdf.Triple) error {
	var servers []rdf.Term
	for _, tie := range ties {
		if tie.P == rdf.PointsToServer && !g.rule.goesBack {
			servers = append(servers, tie.O)
		}
	}
	slices.Sort(servers)
	return read(ctx, g.data.NewReader(), slices.Compact(servers), false, []rdf.Term{rdf.HasIP}, func(_ int, record rdf.Triple) { g.tie(record) })
}

// read passes each edge of some nodes along some predicates, or all, with the place of its node.
func read(ctx context.Context, reader source.Reader, nodes []rdf.Term, backward bool, predicates []rdf.Term, each func(at int, edge rdf.Triple)) error {
	idsOf := func(terms []rdf.Term) []rdf.ID {
		ids := make([]rdf.ID, len(terms))
		for i, term := range terms {
			ids[i] = reader.ID(term)
		}
		return ids
	}
	for done := 0; done < len(nodes); done += source.FrontierSize {
		chunk := nodes[done:min(done+source.FrontierSize, len(nodes))]
		arcs, err := reader.Arcs(ctx, source.Frontier{Nodes: idsOf(chunk), Backward: backward, Predicates: idsOf(predicates)}, nil)
		if unreadable, ok := errors.AsType[*source.UnreadableError](err); ok && len(unreadable.At) > 0 {
			return fmt.Errorf("the edges of %s cannot be read: %w", chunk[unreadable.At[0]], err)
		} else if err != nil {
			return err
		}
		for _, arc := range arcs {
			edge := rdf.Triple{S: chunk[arc.At], P: reader.Term(arc.Predicate), O: reader.Term(arc.Other)}
			if backward {
				edge.S, edge.O = edge.O, edge.S
			}
			each(done+int(arc.At), edge)
		}
	}
	return nil
}
