package traverse

import (
	"context"
	"errors"
	"slices"

	"pets/internal/rdf"
	"pets/internal/source"
)

// fewStarts is how many nodes are looked up one by one, which spares a source
// from listing all the edges of a large node just to show that it has one.
const fewStarts = 4

// walkFromStarts walks from each start, having looked for those that this server
// does not describe.
func (r *run) walkFromStarts(ctx context.Context, query Query, result *collector) bool {
	terms := query.Starts
	if terms == nil {
		terms = []rdf.Term{query.Path.Start}
	}
	starts := make([]state, len(terms))
	for i, term := range terms {
		starts[i] = state{node: r.terms.ofLocal(term), ttl: int32(query.TTL)}
	}
	sought := r.seekStarts(ctx, starts)
	for _, start := range starts {
		r.visit(start)
	}
	if !r.workToTheEnd(ctx) {
		return false
	}

	// A start that has no home anywhere has no edges, which guards can now go by.
	for _, start := range sought {
		switch {
		case result.described[start.node] || !r.plan.after[0].Guarded():
		case result.has(start.node, isTroubled) || result.flags&flagVague != 0:
			result.unsure = append(result.unsure, start.node) // its home may be a server that was not heard
		default:
			r.judgeHere(start, r.plan.after[0], nil)
		}
	}
	unknown := query.Starts == nil && len(sought) > 0 && len(result.described) == 0
	if unknown {
		r.suggest(ctx, starts[0].node, nil)
	}
	finished := r.workToTheEnd(ctx)
	if unknown {
		result.warnOfUnknownStart(starts[0].node)
	}
	return finished
}

// awaitsItsHome reports whether a state is a start that another server may describe.
func (r *run) awaitsItsHome(s state) bool {
	return s.leaf == 0 && !s.pointed && r.has(s.node, isSought)
}

// seekStarts asks all servers for the starts that need it, and returns those.
func (r *run) seekStarts(ctx context.Context, starts []state) (sought []state) {
	found, err := r.lookUp(ctx, nodesOf(starts))
	if err != nil {
		r.storeProblem(ctx, nodesOf(starts), err)
		return nil
	}
	for i, start := range starts {
		if found[i] == asSubject || found[i] == asObject && !r.plan.after[0].needsHome || r.terms.local(start.node).IsBlank() {
			continue
		}
		r.reportKnown(start.node, found[i])
		r.mark(start.node, isSought)
		r.improves(&r.sought, start)
		r.forAll = append(r.forAll, task{state: start, kind: TaskSeek})
		sought = append(sought, start)
	}
	return sought
}

// answerSeek starts the walk at each sought node that this server describes.
func (r *run) answerSeek(ctx context.Context, seeks []task) {
	found, err := r.lookUp(ctx, nodesOf(seeks))
	if err != nil {
		r.storeProblem(ctx, nodesOf(seeks), err)
		return
	}
	for i, seek := range seeks {
		r.reportKnown(seek.node, found[i])
		if found[i] == asSubject {
			r.visit(state{node: seek.node, ttl: seek.ttl})
		}
	}
}

// presence is how a server's data knows a node.
type presence uint8

const (
	absent presence = iota
	asObject
	asSubject
)

func (r *run) reportKnown(node Ref, how presence) {
	if how != absent {
		r.out.emit(Event{Kind: EventKnown, Node: node, Detail: uint32(how - asObject)})
	}
}

func (r *run) lookUp(ctx context.Context, nodes []Ref) ([]presence, error) {
	if len(nodes) == 0 {
		return nil, nil
	}
	if err := r.veil.classify(ctx, nodes); err != nil {
		return nil, err
	}
	if len(nodes) > fewStarts {
		return r.lookUpMany(ctx, nodes)
	}
	found := make([]presence, len(nodes))
	for i, node := range nodes {
		var err error
		if found[i], err = r.lookUpOne(ctx, node); err != nil {
			return nil, err
		}
	}
	return found, nil
}

func (r *run) lookUpOne(ctx context.Context, node Ref) (presence, error) {
	term := r.terms.local(node)
	out, err := source.Has(ctx, r.engine.config.Source, rdf.Triple{S: term})
	if err != nil || out && !r.veil.hides(node) {
		return asSubject, err
	}
	in, err := source.Has(ctx, r.catalog(), rdf.Triple{O: term})
	if in {
		return asObject, err
	}
	return absent, err
}

// lookUpMany finds only subjects: objects matter to the warning for one start.
func (r *run) lookUpMany(ctx context.Context, nodes []Ref) (found []presence, err error) {
	var arcs []source.Arc
	for chunk := range slices.Chunk(nodes, frontierSize) {
		arcs, err = r.terms.reader.Arcs(ctx, source.Frontier{Nodes: r.terms.idsAt(chunk)}, arcs[:0])
		if err != nil && !errors.As(err, new(*source.UnreadableError)) {
			return nil, err
		}
		part := make([]presence, len(chunk))
		for _, arc := range arcs {
			if !r.veil.hides(chunk[arc.At]) {
				part[arc.At] = asSubject
			}
		}
		found = append(found, part...)
	}
	return found, nil
}
