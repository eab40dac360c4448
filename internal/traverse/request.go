package traverse

import (
	"context"
	"errors"
	"fmt"

	"pets/internal/result"
)

// replyBacklog is how many reports may wait for a run before peers must wait too.
const replyBacklog = 16

// request is one batch on its way. Its goroutine turns the answer into replies,
// which the run takes when it is ready.
type request struct {
	link  *link
	tasks []task
	probe bool

	// Used by the request's goroutine.
	replies chan<- reply
	checker reportChecker

	// Used by the run.
	ctx          context.Context
	cancel       context.CancelCauseFunc
	acknowledged bool
	refs         []Ref // from the answer's numbers to the run's
}

type reply struct {
	request *request
	report  Report
	problem *result.Problem
	done    bool
	err     error
}

func (q *request) start(ctx context.Context, r *run, batch Batch) {
	q.replies, q.checker, q.refs = r.replies, reportChecker{path: r.path}, []Ref{0}
	q.ctx, q.cancel = context.WithCancelCause(ctx)
	go func() {
		q.replies <- reply{request: q, done: true, err: q.link.peer.Send(q.ctx, batch, q)}
	}()
}

// Acknowledge implements Receiver.
func (q *request) Acknowledge() { q.replies <- reply{request: q} }

// Problem implements Receiver.
func (q *request) Problem(problem result.Problem) { q.replies <- reply{request: q, problem: &problem} }

// Report implements Receiver.
func (q *request) Report(report Report) error {
	if err := q.checker.check(report); err != nil {
		return fmt.Errorf("its answer makes no sense: %w", err)
	}
	q.replies <- reply{request: q, report: report}
	return nil
}

func (r *run) takeReplies() {
	for range len(r.replies) {
		r.takeReply(<-r.replies)
	}
}

func (r *run) takeReply(reply reply) {
	q := reply.request
	if !q.acknowledged && !q.probe {
		q.acknowledged = true
		q.link.unacknowledged--
	}
	switch problem := reply.problem; {
	case reply.done:
		r.finish(q, reply.err)
	case problem != nil:
		r.failNode(q, r.terms.ofShared(problem.Node), problem.Kind, 0, r.terms.ofText(problem.Server), r.terms.ofText(problem.Message))
	case r.admit(q, reply.report):
		r.relay(q, reply.report)
	}
}

// admit counts a report against its peer's limit. Long terms count as events.
func (r *run) admit(q *request, report Report) bool {
	q.link.received += len(report.Events)
	for _, term := range report.Terms {
		q.link.received += 1 + len(term)/64
	}
	limit := r.engine.config.Limits.PeerEvents
	if q.link.received > limit {
		q.cancel(&PeerError{Kind: result.ProblemLimit, Message: fmt.Sprintf("it sent more than %d events", limit), Delivered: true})
	}
	return q.link.received <= limit
}

func (r *run) relay(q *request, report Report) {
	for _, term := range report.Terms {
		q.refs = append(q.refs, r.terms.ofShared(term))
	}
	for _, event := range report.Events {
		event = event.renumbered(func(ref Ref) Ref { return q.refs[ref] })
		switch {
		case event.Kind == EventMatch:
			r.match(event.Node)
		case event.Kind == EventFact:
			r.noteFact(fact{event.Node, int(event.Detail)})
		case event.Kind == EventProblem && q.probe:
			r.mark(event.Node, isUnjudged)
			fallthrough
		default:
			r.out.emit(event)
		}
	}
}

func (r *run) finish(q *request, err error) {
	defer q.cancel(nil)
	r.open--
	if q.probe {
		r.openProbes--
	}
	var failure *PeerError
	switch {
	case errors.As(context.Cause(q.ctx), &failure):
	case err == nil:
		return
	case errors.Is(q.ctx.Err(), context.DeadlineExceeded):
		r.failTasks(q, &PeerError{Kind: result.ProblemPeer, Message: "it had not finished when the query's time ran out"}, flagVague)
		return
	case q.ctx.Err() != nil:
		r.failTasks(q, &PeerError{Kind: result.ProblemLimit, Message: "the query was stopped"}, flagVague|flagLost)
		return
	case !errors.As(err, &failure):
		failure = &PeerError{Kind: result.ProblemPeer, Message: err.Error(), Delivered: true}
	}
	r.engine.config.Logger.Warn("a peer failed", "query", r.job.Query, "peer", q.link.name, "error", failure.Message)
	var flags uint32
	if failure.Delivered {
		flags = flagVague | flagLost
	}
	if failure.Passing {
		flags |= flagPassing
	} else {
		r.engine.failures.remember(r.job, q.link.location, failure, r.engine.config.Limits.Timeout)
	}
	r.failTasks(q, failure, flags)
}

func (r *run) failTasks(q *request, failure *PeerError, flags uint32) {
	server, message := r.terms.ofText(q.link.name), r.terms.ofText(failure.Message)
	for _, t := range q.tasks {
		r.failNode(q, t.node, failure.Kind, flags, server, message)
	}
}

func (r *run) failNode(q *request, node Ref, kind result.ProblemKind, flags uint32, server, message Ref) {
	if q.probe {
		r.mark(node, isUnjudged)
	}
	r.problem(node, kind, flags, server, message)
}
