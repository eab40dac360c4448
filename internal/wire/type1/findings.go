package type1

import (
	"cmp"
	"context"

	"pets/internal/rdf"
	"pets/internal/walk/protocol"
	"pets/internal/walk/result"
	"pets/internal/walk/result/mermaid"
)

// findings is what the answers to one batch come to.
type findings struct {
	answered []protocol.Task // those that can be walked over the edges
	edges    []result.Edge
	problems []result.Problem
	unfound  []result.Problem // these hold only if no other server has the start
	warnings map[result.Warning]bool
	endless  bool // an edge is missing, and no one can say whose
}

func (f *findings) warn(warnings ...result.Warning) {
	if f.warnings == nil {
		f.warnings = map[result.Warning]bool{}
	}
	for _, warning := range warnings {
		f.warnings[warning] = true
	}
}

func (f *findings) refuse(task protocol.Task, reason string) {
	problem := result.Problem{Kind: result.ProblemUnsupported, Node: task.Node, Detail: "it speaks only type 1: " + reason}
	if task.Kind == protocol.TaskSeek {
		f.unfound = append(f.unfound, problem)
	} else {
		f.problems = append(f.problems, problem)
	}
}

// add takes the answer to a task. One that is wary cannot be walked over a part of its edges.
func (f *findings) add(task protocol.Task, trace mermaid.Trace, wary bool) {
	if len(trace.Problems) == 0 && len(trace.Edges) == 0 && task.Kind == protocol.TaskSeek {
		f.refuse(task, "it cannot say whether the start is on it, or on a server behind it")
		return
	}
	usable := len(trace.Problems) == 0 || len(trace.Edges) > 0 && !wary
	reached, open := map[rdf.Term]bool{task.Node: true}, []rdf.Term{task.Node}
	if usable {
		f.answered, f.edges = append(f.answered, task), append(f.edges, trace.Edges...)
		for _, edge := range trace.Edges {
			if reached[edge.O] = true; edge.HandOver {
				open = append(open, edge.O)
			}
		}
	}
	for _, problem := range trace.Problems {
		places := []rdf.Term{problem.Node}
		switch {
		case problem.Node == "": // wherever it may have stopped the walk
			places = open
		case !reached[problem.Node]: // the peer writes no edge to an object that it fails on
			places, f.endless = open[:1], f.endless || usable
		}
		for _, problem.Node = range places {
			f.problems = append(f.problems, problem)
		}
	}
}

// report answers the batch as a server of type 2 would.
func (f *findings) report(ctx context.Context, server string, batch protocol.Batch, receiver protocol.Receiver) error {
	for _, problem := range f.problems {
		problem.Server = cmp.Or(problem.Server, server)
		receiver.Problem(problem)
	}
	batch.Tasks = f.answered
	out := newRetelling(receiver, f.edges, f.endless)
	if err := out.replay(ctx, server, batch); err != nil {
		return err
	}
	for _, problem := range f.unfound {
		problem.Server = server
		out.add(protocol.ProblemEvent(out, problem, protocol.FlagUnfound).At(out.term(problem.Node)))
	}
	for warning := range f.warnings {
		out.add(protocol.WarningEvent(out, warning))
	}
	return out.flush()
}
