package traverse

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"pets/internal/result"
)

// giveUp says what was left undone, and waits for the open requests to end.
func (r *run) giveUp(ctx context.Context) {
	undone := slices.Concat(r.states.nodes(), r.steps.nodes(), nodesOf(r.forAll), r.abandoned)
	for _, batch := range r.engine.runs.remove(r.slot) {
		for _, task := range batch.Tasks {
			undone = append(undone, r.terms.ofLocal(task.Node))
		}
	}
	for _, link := range r.links {
		undone = append(undone, nodesOf(link.gathered)...)
	}
	if len(undone) == 0 && r.open == 0 {
		undone = append(undone, r.terms.ofLocal(r.path.Start))
	}
	for r.open > 0 {
		r.takeReply(<-r.replies)
	}
	r.releaseEdges(r.heldEdges)
	for _, node := range undone {
		r.leaveUndone(node)
	}
	if len(undone) > 0 {
		if errors.Is(ctx.Err(), context.DeadlineExceeded) {
			r.ownProblem(undone[0], result.ProblemLimit, flagVague, "the query's time ran out")
		} else {
			r.ownProblem(undone[0], result.ProblemLimit, flagVague|flagLost, fmt.Sprintf("the query was stopped: %v", context.Cause(ctx)))
		}
	}
	r.settle()
}

// leaveUndone keeps a node that no problem will name from passing as an end,
// which a server that only points to it may have said it is.
func (r *run) leaveUndone(node Ref) {
	if node = r.visible(node); r.mark(node, isLeft) && !r.job.MatchesOnly {
		r.out.emit(Event{Kind: EventTook, Node: node})
	}
}

func (r *run) ownProblem(node Ref, kind result.ProblemKind, flags uint32, message string) {
	r.problem(node, kind, flags, r.self, r.terms.ofText(message))
}

func (r *run) problem(node Ref, kind result.ProblemKind, flags uint32, server, message Ref) {
	node = r.visible(node)
	r.mark(node, isLeft)
	kindNumber := uint32(slices.Index(problemKinds, kind))
	r.out.emit(Event{Kind: EventProblem, Node: node, Other: message, Server: server, Leaf: kindNumber, Detail: flags})
}

func (r *run) storeProblem(ctx context.Context, nodes []Ref, err error) {
	if errors.Is(ctx.Err(), context.Canceled) {
		r.abandoned = append(r.abandoned, nodes...)
		return
	}
	if ctx.Err() != nil {
		err = errors.New("the query's time ran out before the data source answered")
	}
	r.engine.config.Logger.Error("the data source failed", "query", r.job.Query, "error", err)
	message := r.terms.ofText(r.veil.describe(err))
	for _, node := range nodes {
		r.problem(node, result.ProblemStore, 0, r.self, message)
	}
}
