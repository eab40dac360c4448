package walk

import (
	"context"

	"pets/internal/walk/expand"
	"pets/internal/walk/peers"
	"pets/internal/walk/protocol"
	"pets/internal/walk/refs"
	"pets/internal/walk/result"
)

// request is one batch on its way. As a protocol.Receiver it enters the answer in
// the run's ledger, so only the run's goroutine may call it.
type request struct {
	line    *line
	tasks   []expand.Task
	inquiry *inquiry // set if it is a probe

	dispatcher *dispatcher
	ctx        context.Context
	batch      protocol.Batch // without its tasks
	// The run reads the answer from an exchange. Else a goroutine waits for it, until cancel is called.
	exchange peers.Exchange
	cancel   context.CancelFunc

	checker      *protocol.Checker
	acknowledged bool
	numbers      []refs.Ref   // from the answer's to the run's
	cutOff       *peers.Error // set once no more of the answer is taken
}

// Acknowledge implements protocol.Receiver.
func (q *request) Acknowledge() {
	if !q.acknowledged && q.inquiry == nil {
		q.acknowledged = true
		q.line.unacknowledged--
	}
}

// Problem implements protocol.Receiver.
func (q *request) Problem(problem result.Problem) {
	q.Acknowledge()
	terms := q.dispatcher.terms
	q.fail(protocol.ProblemEvent(terms, problem, 0).At(terms.OfShared(problem.Node)))
}

func (q *request) fail(problem protocol.Event) {
	if q.inquiry.fail(problem.Node); !q.inquiry.keeps(problem) {
		q.dispatcher.ledger.Problem(problem)
	}
}

// Report implements protocol.Receiver.
func (q *request) Report(report protocol.Report) error {
	if err := q.checker.Check(report); err != nil {
		return err
	}
	q.take(report)
	return nil
}

func (q *request) take(report protocol.Report) {
	if q.Acknowledge(); !q.dispatcher.admit(q, report) {
		return
	}
	if len(q.numbers) == 0 {
		q.numbers = append(q.numbers, 0)
	}
	q.numbers = q.dispatcher.terms.AppendOfShared(q.numbers, len(report.Terms), report.Term)
	ledger := q.dispatcher.ledger
	for _, event := range report.Events {
		event.Node, event.Predicate, event.Other, event.Server = q.numbers[event.Node], q.numbers[event.Predicate], q.numbers[event.Other], q.numbers[event.Server]
		switch event.Kind {
		case protocol.EventMatch:
			ledger.Match(event.Node)
		case protocol.EventFact:
			q.inquiry.learn(expand.Fact{Node: event.Node, Test: int(event.Detail)})
		case protocol.EventRecords:
			q.inquiry.learnRecords(event.Node, recordsAnswer{q.dispatcher.terms.Text(event.Other), q.line.Home, event.Detail == 1, event.Leaf})
		case protocol.EventProblem:
			if q.inquiry.fail(event.Node); !q.inquiry.keeps(event) {
				ledger.Emit(event)
			}
		default:
			ledger.Emit(event)
		}
	}
}

// sendAside gives the request a goroutine, for a way of sending that waits.
func (q *request) sendAside(send func(context.Context, protocol.Batch, protocol.Receiver) error, batch protocol.Batch) {
	var ctx context.Context
	ctx, q.cancel = context.WithCancel(q.ctx)
	q.exchange = nil
	go func() {
		err := send(ctx, batch, replyQueue{q})
		q.dispatcher.replies <- func() { q.dispatcher.finish(q, err) }
	}()
}

// replyQueue is the Receiver on a request's own goroutine. It leaves each part for the run.
type replyQueue struct{ q *request }

func (m replyQueue) Acknowledge() { m.q.dispatcher.replies <- m.q.Acknowledge }

func (m replyQueue) Problem(problem result.Problem) {
	m.q.dispatcher.replies <- func() { m.q.Problem(problem) }
}

func (m replyQueue) Report(report protocol.Report) error {
	if err := m.q.checker.Check(report); err != nil {
		return err
	}
	kept := report.Clone()
	m.q.dispatcher.replies <- func() { m.q.take(kept) }
	return nil
}
