package grants

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"maps"
	"math"
	"slices"
	"time"

	"pets/internal/evaltree/syntax"
	"pets/internal/policy/access"
	"pets/internal/policy/privacy"
	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/source/memory"
	"pets/internal/walk"
	"pets/internal/walk/names"
	"pets/internal/walk/protocol"
	"pets/internal/walk/refs"
	"pets/internal/walk/result"
	"pets/internal/walk/view"
)

// Copied is a view for a caller without the right private, and for one with it.
type Copied struct {
	Public, Whole *Share
	Warnings      []string
}

// Copy is the oracle: it makes a view straight from its definition, as a copy, with the walk for the queries of from.
func Copy(ctx context.Context, data source.Snapshot, grant *access.Grant, prefixes rdf.Prefixes) (*Copied, error) {
	r, err := readRule(grant, syntax.Options{Prefixes: prefixes})
	if err != nil {
		return nil, err
	}
	found, err := explore(ctx, data, r)
	if err != nil {
		return nil, err
	}
	walked := Share{Edges: found.stored(found.edges)}
	walked.Data, walked.Listed, walked.Grant = walked.Edges, walked.Edges, view.Grant{Steps: r.steps, VerdictsOnly: grant.VerdictsOnly}
	if len(found.ties) > 0 {
		walked.Data = found.stored(found.edges, found.ties)
	}
	if grant.VerdictsOnly {
		walked.Listed = empty
	}
	isPublic, err := found.nodes(ctx, walked.Data)
	if err != nil {
		return nil, err
	}
	v := &Copied{Warnings: found.warnings}
	walked.Holds = func(node rdf.Term) bool { _, held := isPublic[node]; return held }
	v.Whole = newShare(walked, found.starts, maps.Keys(isPublic), prefixes)
	if v.Public = v.Whole; len(found.private) > 0 {
		walked.Holds = func(node rdf.Term) bool { return isPublic[node] }
		v.Public = newShare(walked, found.starts, maps.Keys(isPublic), prefixes)
		v.Public.Names.Withholds = v.Public.Names.Len() < v.Whole.Names.Len()
	}
	return v, nil
}

// newShare tells a caller that is granted only verdicts of no more than its starts.
func newShare(s Share, starts []rdf.Term, nodes iter.Seq[rdf.Term], prefixes rdf.Prefixes) *Share {
	if s.VerdictsOnly {
		nodes = slices.Values(starts)
	}
	var digests []names.Digest
	spaces := privacy.NewNamespaces(prefixes)
	for node := range nodes {
		if !s.Holds(node) {
			continue
		}
		if spaces.Note(node); node.IsIRI() {
			digests = append(digests, names.Of(node))
		}
	}
	for _, step := range s.Steps.List() {
		spaces.Note(step.Predicate)
	}
	s.Names.Set, s.Prefixes = names.NewSet(digests), spaces.Used().OverData(nil)
	return &s
}

// stored gives some triples a mark for each private term, in place of whatever made it so.
func (r reach) stored(lists ...[]rdf.Triple) *memory.Data {
	triples, marked := slices.Concat(lists...), map[rdf.Term]bool{}
	note := func(terms ...rdf.Term) {
		for _, term := range terms {
			if r.private[term] {
				marked[term] = true
			}
		}
	}
	note(r.starts...)
	for _, triple := range triples {
		note(triple.S, triple.P, triple.O)
	}
	for term := range marked {
		triples = append(triples, rdf.Triple{S: term, P: rdf.Private, O: rdf.True})
	}
	// They were found in the order of all the data, which the order of an answer would else tell of.
	slices.SortFunc(triples, rdf.Triple.Compare)
	return memory.New(triples, nil)
}

// nodes returns the nodes of the reach, and for each whether it is public there.
func (r reach) nodes(ctx context.Context, stored source.Snapshot) (map[rdf.Term]bool, error) {
	isPublic := make(map[rdf.Term]bool, len(r.starts)+len(r.edges)/2)
	for _, start := range r.starts {
		isPublic[start] = true
	}
	for _, edge := range r.edges {
		isPublic[edge.S] = true
		isPublic[edge.O] = isPublic[edge.O] || !edge.O.IsLiteral() || !r.private[edge.S] && !r.private[edge.P]
	}
	if len(r.private) == 0 {
		return isPublic, nil
	}
	nodes := slices.Collect(maps.Keys(isPublic))
	hidden, err := privacy.HiddenAmong(ctx, stored, nodes)
	for i := range hidden {
		isPublic[nodes[i]] = isPublic[nodes[i]] && !hidden[i]
	}
	return isPublic, err
}

// reach is what a rule leads to in some data.
type reach struct {
	starts   []rdf.Term
	edges    []rdf.Triple
	ties     []rdf.Triple // the pointers of its nodes, and the addresses that a walk may need
	private  map[rdf.Term]bool
	warnings []string
}

// explorer finds a reach.
type explorer struct {
	reach
	data  source.Snapshot
	terms *refs.Terms
	nodes []refs.Ref
	met   refs.Table[bool]
}

func explore(ctx context.Context, data source.Snapshot, r rule) (reach, error) {
	e := explorer{data: data, terms: refs.NewTerms(data.NewReader(), "")}
	if err := e.findStarts(ctx, r); err != nil {
		return reach{}, err
	}
	steps := r.steps.List()
	if err := e.follow(ctx, steps); err != nil {
		return reach{}, err
	}
	if err := e.findTies(ctx, slices.ContainsFunc(steps, func(step protocol.Step) bool { return step.Backward })); err != nil {
		return reach{}, err
	}
	// In a source that does not hold still, a mark that is written before what it hides is then seen.
	err := e.findPrivate(ctx)
	return e.reach, err
}

func (e *explorer) meet(node refs.Ref) (isNew bool) {
	if isNew = !*e.met.At(node); isNew {
		*e.met.At(node), e.nodes = true, append(e.nodes, node)
	}
	return isNew
}

// findStarts walks each query of from over all of this server's data, and no other's.
func (e *explorer) findStarts(ctx context.Context, r rule) error {
	walker := walk.NewEngine(walk.Config{Name: "here", Limits: walk.Limits{Timeout: time.Hour, States: math.MaxInt32}}).Over(view.Whole(e.data))
	for i, path := range r.from {
		var found result.Result
		walker.Walk(ctx, walk.Query{Path: path, Starts: []rdf.Term{path.Start}, TTL: walk.MaxTTL, MatchesOnly: true}, &found)
		if !found.Complete() {
			return fmt.Errorf("from %q: %s", r.From[i].Text, found.Problems[0].Message())
		}
		matches := false
		for _, node := range found.Matches {
			// A name alone matches itself, even if it is misspelt.
			if node == path.Start {
				if has, err := source.Has(ctx, e.data, rdf.Triple{S: node}, rdf.Triple{O: node}); err != nil {
					return err
				} else if !has {
					continue
				}
			}
			if node, matches = walker.Local(node), true; e.meet(e.terms.OfLocal(node)) {
				e.starts = append(e.starts, node)
			}
		}
		if !matches {
			e.warnings = append(e.warnings, access.MistakeAt(r.From[i].Line, "from %q matches nothing", r.From[i].Text).Error())
		}
	}
	return nil
}

func (e *explorer) follow(ctx context.Context, steps []protocol.Step) error {
	predicates := map[bool][]rdf.Term{} // by whether they go backward
	for _, step := range steps {
		predicates[step.Backward] = append(predicates[step.Backward], step.Predicate)
	}
	for done := 0; done < len(e.nodes); {
		level := e.nodes[done:]
		done = len(e.nodes)
		for backward, along := range predicates {
			err := e.read(ctx, level, backward, along, func(edge rdf.Triple, other refs.Ref) {
				e.edges = append(e.edges, edge)
				e.meet(other)
			})
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// findTies takes every server's address if the rule has a step back, which goes to them all.
func (e *explorer) findTies(ctx context.Context, ofAll bool) error {
	var servers []refs.Ref
	err := e.read(ctx, e.nodes, false, []rdf.Term{rdf.PointsToServer}, func(pointer rdf.Triple, server refs.Ref) {
		e.ties, servers = append(e.ties, pointer), append(servers, server)
	})
	if err != nil {
		return err
	}
	if ofAll {
		records, err := e.data.Match(ctx, rdf.Triple{P: rdf.HasIP}, 0)
		e.ties = append(e.ties, records...)
		return err
	}
	slices.Sort(servers)
	return e.read(ctx, slices.Compact(servers), false, []rdf.Term{rdf.HasIP}, func(record rdf.Triple, _ refs.Ref) { e.ties = append(e.ties, record) })
}

func (e *explorer) read(ctx context.Context, nodes []refs.Ref, backward bool, predicates []rdf.Term, each func(edge rdf.Triple, other refs.Ref)) error {
	reader := e.terms.Reader()
	for chunk := range slices.Chunk(nodes, source.FrontierSize) {
		arcs, err := reader.Arcs(ctx, source.Frontier{Nodes: e.terms.IDsAt(chunk), Backward: backward, Predicates: e.terms.IDsOf(predicates...)}, nil)
		if unreadable, ok := errors.AsType[*source.UnreadableError](err); ok && len(unreadable.At) > 0 {
			return fmt.Errorf("the edges of %s cannot be read: %w", e.terms.Local(chunk[unreadable.At[0]]), err)
		} else if err != nil {
			return err
		}
		for _, arc := range arcs {
			edge := rdf.Triple{S: e.terms.Local(chunk[arc.At]), P: reader.Term(arc.Predicate), O: reader.Term(arc.Other)}
			if backward {
				edge.S, edge.O = edge.O, edge.S
			}
			each(edge, e.terms.OfID(arc.Other))
		}
	}
	return nil
}

// findPrivate asks all the data, since a class that makes a node private may lie outside the reach.
func (e *explorer) findPrivate(ctx context.Context) error {
	filter := privacy.NewFilter(e.data, e.terms)
	if err := filter.Prepare(ctx); err != nil || !filter.HasMarks() {
		return err
	}
	for _, edge := range slices.Concat(e.edges, e.ties) {
		for _, term := range []rdf.Term{edge.S, edge.P, edge.O} {
			e.meet(e.terms.OfLocal(term))
		}
	}
	if err := filter.ClassifyMarks(ctx, e.nodes); err != nil {
		return err
	}
	e.private = map[rdf.Term]bool{}
	for _, node := range e.nodes {
		if filter.IsMarked(node) {
			e.private[e.terms.Local(node)] = true
		}
	}
	return nil
}
