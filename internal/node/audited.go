package node

import (
	"context"

	"pets/internal/node/audit"
	"pets/internal/walk/protocol"
	"pets/internal/walk/result"
)

// nodesNoted is how many of a batch's nodes its line in the audit file names.
const nodesNoted = 10

// auditedStream is a stream that counts, for the audit file, what a peer is given.
type auditedStream struct {
	protocol.Stream
	entry *audit.Entry
}

// audited notes a batch and its answer, if there is an audit file.
func audited(ctx context.Context, batch *protocol.Batch, open func() protocol.Stream) func() protocol.Stream {
	if !audit.IsKept(ctx) {
		return open
	}
	entry := audit.Of(ctx)
	entry.Query, entry.Text, entry.Tasks = batch.Job.Query, batch.Job.Path, len(batch.Tasks)
	for _, task := range batch.Tasks[:min(len(batch.Tasks), nodesNoted)] {
		entry.Nodes = append(entry.Nodes, string(task.Node))
	}
	return func() protocol.Stream { return auditedStream{open(), entry} }
}

// Report implements protocol.Stream.
func (r auditedStream) Report(report protocol.Report) error {
	for _, event := range report.Events {
		switch event.Kind {
		case protocol.EventEdge, protocol.EventHandOver:
			r.entry.Edges++
		case protocol.EventMatch:
			r.entry.Matches++
		case protocol.EventProblem:
			r.entry.Incomplete, r.entry.Denied = true, r.entry.Denied || event.ProblemKind() == result.ProblemDenied
		default:
		}
	}
	return r.Stream.Report(report)
}
