package grants

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"pets/internal/policy/access"
	"pets/internal/policy/privacy"
	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/walk"
	"pets/internal/walk/protocol"
	"pets/internal/walk/refs"
	"pets/internal/walk/result"
	"pets/internal/walk/view"
)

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
