package grants

import (
	"cmp"
	"context"
	"slices"

	"pets/internal/policy/access"
	"pets/internal/policy/privacy"
	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/walk/refs"
)

// privacyWork is what a growth has met in data with private marks.
type privacyWork struct {
	// members, edges and ties have yet to be classified.
	members     []rdf.Term
	edges, ties []rdf.Triple
	// Of the unmarked members, the doubtful may be hidden, which only the whole view can tell.
	unmarked, doubtful []rdf.Term
}

// marksHold reports whether each term that the view turns on is as private after some changes as before.
// It is enough to look at those that a change is about: the others inherit from them.
func (g *growth) marksHold(ctx context.Context, changes []source.Change) (bool, error) {
	if slices.ContainsFunc(changes, func(change source.Change) bool { return change.P == rdf.Private }) {
		if has, err := source.Has(ctx, g.data, rdf.Triple{P: rdf.Private}); has != g.hasMarks || err != nil {
			return false, err
		}
	}
	if !g.hasMarks {
		return true, nil
	}
	var touched []rdf.Term
	for _, change := range changes {
		if privacy.Inherits(change.P) && g.facts.had(isSurveyed, change.S) {
			touched = append(touched, change.S)
		}
		if privacy.IsOwned(change.O) && g.facts.had(isSurveyed, change.O) {
			touched = append(touched, change.O)
		}
	}
	return g.survey(ctx, touched)
}

// survey notes which of some terms are private, and of those that they inherit from. It asks all the data,
// since a class that makes a node private may lie outside the view. It reports whether that agrees with what was known.
func (g *growth) survey(ctx context.Context, terms []rdf.Term) (agrees bool, err error) {
	if len(terms) == 0 {
		return true, nil
	}
	numbers := refs.NewTerms(g.data.NewReader(), "")
	filter, met := privacy.NewFilter(g.data, numbers), make([]refs.Ref, len(terms))
	for i, term := range terms {
		met[i] = numbers.OfLocal(term)
	}
	if err := filter.ClassifyMarks(ctx, met); err != nil || !filter.HasMarks() {
		return true, err
	}
	agrees = true
	for ref := refs.Ref(1); int(ref) < numbers.Len(); ref++ { // it has numbered only what it has classified
		if term := numbers.Local(ref); g.facts.set(isSurveyed, term, true) {
			g.facts.set(isMarked, term, filter.IsMarked(ref))
		} else if g.facts.has(isMarked, term) != filter.IsMarked(ref) {
			agrees = false
		}
	}
	return agrees, nil
}

// classify gives each private term that was met a mark, and finds the members that may be hidden.
func (g *growth) classify(ctx context.Context) error {
	members, edges, ties := g.privacy.members, g.privacy.edges, g.privacy.ties
	g.privacy.members, g.privacy.edges, g.privacy.ties = nil, nil, nil
	ofEdges, err := g.marksFor(ctx, members, edges, g.marks)
	if err != nil {
		return err
	}
	ofTies, err := g.marksFor(ctx, nil, ties, g.ties)
	if err != nil {
		return err
	}
	g.newMarks, g.newTies = append(g.newMarks, ofEdges...), append(g.newTies, ofTies...)
	marked := func(term rdf.Term) bool { return g.facts.has(isMarked, term) }
	doubted := map[rdf.Term]bool{}
	for _, t := range append(edges, ties...) {
		if marked(t.P) || t.O.IsLiteral() && marked(t.S) || g.facts.has(isHidden, t.O) {
			doubted[t.O] = true
		}
		if g.facts.has(isHidden, t.S) && !marked(t.S) {
			doubted[t.S] = true
		}
	}
	for _, member := range members {
		if marked(member) {
			g.facts.set(isHidden, member, true)
		} else {
			g.privacy.unmarked = append(g.privacy.unmarked, member)
		}
		if g.facts.has(isHidden, member) || g.isTied(member) {
			doubted[member] = true
		}
	}
	for term := range doubted {
		if !marked(term) {
			g.privacy.doubtful = append(g.privacy.doubtful, term)
		}
	}
	return nil
}

// marksFor returns the marks that some nodes and triples call for, and that some rows lack.
func (g *growth) marksFor(ctx context.Context, nodes []rdf.Term, triples []rdf.Triple, held rows) (marks []rdf.Triple, err error) {
	terms := slices.Clone(nodes)
	for _, t := range triples {
		terms = append(terms, t.S, t.P, t.O)
	}
	slices.Sort(terms)
	terms = slices.DeleteFunc(slices.Compact(terms), rdf.Term.IsLiteral)
	_, err = g.survey(ctx, slices.DeleteFunc(slices.Clone(terms), func(term rdf.Term) bool { return g.facts.has(isSurveyed, term) }))
	for _, term := range terms {
		if mark := (rdf.Triple{S: term, P: rdf.Private, O: rdf.True}); g.facts.has(isMarked, term) && !slices.Contains(held.at(term, false), mark) {
			marks = append(marks, mark)
		}
	}
	return marks, err
}

// isTied reports whether a tie led to a term before it was a member.
func (g *growth) isTied(term rdf.Term) bool { return len(g.ties.at(term, true)) > 0 }

// judgeDoubtful finds the members that the view has only through what is private. It reports false if one of them was public before.
func (g *growth) judgeDoubtful(ctx context.Context) (holds bool, err error) {
	slices.Sort(g.privacy.doubtful)
	doubtful := slices.DeleteFunc(slices.Compact(g.privacy.doubtful), func(term rdf.Term) bool { return !g.holds(term) })
	share := g.For(access.Caller{}, g.data)
	for chunk := range slices.Chunk(doubtful, source.FrontierSize) {
		hidden, err := privacy.HiddenAmong(ctx, share.Data, chunk)
		for i := 0; i < len(chunk) && err == nil; i++ {
			if term := chunk[i]; term.IsLiteral() && !g.facts.has(isStart, term) {
				hidden[i], err = g.isOnlyPrivateValue(ctx, term)
			}
		}
		if err != nil {
			return false, err
		}
		for i, term := range chunk {
			if hidden[i] && g.facts.had(isMember, term) && !g.facts.had(isHidden, term) {
				return false, nil
			} else if g.facts.set(isHidden, term, hidden[i]) && !hidden[i] {
				g.privacy.unmarked = append(g.privacy.unmarked, term)
			}
		}
	}
	for _, member := range g.privacy.unmarked {
		if !g.facts.has(isHidden, member) && g.isTold(member) {
			g.public.note(member, &g.publicNames)
		}
	}
	return true, nil
}

func (g *growth) isOnlyPrivateValue(ctx context.Context, literal rdf.Term) (only bool, err error) {
	only = true
	for _, predicate := range g.rule.predicates {
		if only && err == nil && !g.facts.has(isMarked, predicate) {
			err = source.Scan(ctx, cmp.Or(g.copied, g.data), rdf.Triple{P: predicate, O: literal}, func(edge rdf.Triple) bool {
				only = !g.hasEdge(edge) || g.facts.has(isMarked, edge.S)
				return only
			})
		}
	}
	return only, err
}
