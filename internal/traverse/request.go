package traverse

import (
	"context"

	"pets/internal/protocol"
	"pets/internal/refs"
	"pets/internal/result"
	"pets/internal/traverse/expand"
)

// request is one batch on its way. Its goroutine turns the answer into replies,
// which the courier takes when the run is ready.
type request struct {
	line    *line
	tasks   []expand.Task
	inquiry *inquiry // set if it is a probe

	// Used by the request's goroutine.
	replies chan<- reply
	checker *protocol.Checker

	// Used by the run.
	ctx          context.Context
	cancel       context.CancelCauseFunc
	acknowledged bool
	numbers      []refs.Ref // from the answer's to the run's
}

type reply struct {
	request *request
	report  protocol.Report
	problem *result.Problem
	done    bool
	err     error
}

func (q *request) start(ctx context.Context, batch protocol.Batch) {
	q.numbers = []refs.Ref{0}
	q.ctx, q.cancel = context.WithCancelCause(ctx)
	go func() {
		q.replies <- reply{request: q, done: true, err: q.line.Peer.Send(q.ctx, batch, q)}
	}()
}

// Acknowledge implements protocol.Receiver.
func (q *request) Acknowledge() { q.replies <- reply{request: q} }

// Problem implements protocol.Receiver.
func (q *request) Problem(problem result.Problem) { q.replies <- reply{request: q, problem: &problem} }

// Report implements protocol.Receiver.
func (q *request) Report(report protocol.Report) error {
	if err := q.checker.Check(report); err != nil {
		return err
	}
	q.replies <- reply{request: q, report: report}
	return nil
}
