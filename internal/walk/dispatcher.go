package walk

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"time"

	"pets/internal/base/budget"
	"pets/internal/evaltree"
	"pets/internal/rdf"
	"pets/internal/walk/expand"
	"pets/internal/walk/intime"
	"pets/internal/walk/peers"
	"pets/internal/walk/protocol"
	"pets/internal/walk/refs"
	"pets/internal/walk/result"
)

const (
	// Batches are kept well inside what a server takes in one request.
	batchTasks = 32 << 10
	batchBytes = 4 << 20

	// hopMargin is the most by which the time left shrinks at each hop, so that
	// the server nearest a fault has the time to report it.
	hopMargin = 200 * time.Millisecond

	// maxVia ends a chain of grants that replicas keep from seeing that it is a ring.
	maxVia = 1024

	// mostLone is how many requests may be open to one peer while each of a run's has a single task.
	mostLone = 64

	// replyBacklog is how many reports may wait for a run before peers must wait too.
	replyBacklog = 16
)

// dispatcher sends a run's batches, and enters what comes of them in its ledger.
type dispatcher struct {
	self     string
	job      protocol.Job
	path     *evaltree.Path
	terms    *refs.Terms
	ledger   *expand.Ledger
	keeper   *intime.Keeper
	limits   Limits
	failures *peers.Failures
	logger   *slog.Logger

	via     []protocol.Mark // the runs that wait for this one's requests
	shunned []protocol.Instance
	// shunnedName is the caller, if it is granted only a verdict here.
	shunnedName string
	tickets     []uint64
	queryEnd    time.Time
	// bare is the job without its start, which is nothing to a partner.
	bare  string
	names []rdf.Term // a buffer

	lines     []*line
	exchanges []*request    // the open requests that the run reads itself
	knock     chan struct{} // from those, and from the mailbox
	replies   chan func()   // from the goroutines of the others
	open      int           // requests
	sent      int           // tasks in those
}

// What a request holds: buffers and replies that wait, and each task as a state, as text and as bytes.
const (
	bytesPerRequest = 64 << 10
	bytesPerTask    = 128
)

// bytes estimates the memory of the requests that are open, or being gathered.
func (c *dispatcher) bytes() int {
	tasks := c.sent
	for _, l := range c.lines {
		tasks += len(l.gathered)
	}
	return c.open*bytesPerRequest + tasks*bytesPerTask
}

func (c *dispatcher) lineTo(home *peers.Home) *line {
	for _, l := range c.lines {
		if l.Home == home {
			return l
		}
	}
	c.lines = append(c.lines, &line{Home: home})
	return c.lines[len(c.lines)-1]
}

// sendSome sends as many tasks as fit a batch, and returns the rest.
func (c *dispatcher) sendSome(ctx context.Context, q *request, tasks []expand.Task, batch protocol.Batch) []expand.Task {
	names := c.namesOf(tasks[:min(len(tasks), batchTasks)])
	size := 0
	for bytes := 0; size < len(names) && bytes < batchBytes; size++ {
		bytes += len(names[size])
	}
	q.dispatcher, q.ctx, q.checker, q.tasks = c, ctx, protocol.NewChecker(c.path), slices.Clone(tasks[:size])
	rest := tasks[:copy(tasks, tasks[size:])]
	if refusal := c.refusal(q.line.Home); refusal != nil {
		c.failTasks(q, refusal, 0)
		return rest
	}
	deadline, _ := ctx.Deadline()
	left := time.Until(deadline)
	batch.Job, batch.TimeLeft, batch.QueryTimeLeft = c.job, left-min(left/8, hopMargin), max(time.Until(c.queryEnd), left)
	batch.Via, batch.Shunned, batch.Tickets = c.via, c.shunned, c.tickets
	if q.line.Partner != nil {
		if c.bare == "" {
			c.bare = c.path.From(protocol.Nowhere)
		}
		batch.Job.Path, batch.Blind = c.bare, batch.Blind || q.line.Partner.Guest || q.line.IsTrader
	}
	c.open++
	c.countAwaited(q, 1)
	c.sent += size
	if q.line.open++; q.inquiry != nil {
		q.inquiry.open++
	} else if size == 1 && (q.line.open <= 2 || c.sent == c.open && q.line.open <= mostLone) {
		q.acknowledged, batch.Unawaited = true, true
	} else {
		q.line.unacknowledged++
	}
	q.batch = batch
	c.start(q, c.spell(q, names))
	return rest
}

// namesOf returns a list that holds until it is called again.
func (c *dispatcher) namesOf(tasks []expand.Task) []rdf.Term {
	c.names = c.terms.AppendShared(c.names[:0], expand.NodesOf(tasks))
	return c.names
}

// spell returns a request's batch with its tasks.
func (c *dispatcher) spell(q *request, names []rdf.Term) protocol.Batch {
	batch := q.batch
	batch.Tasks = make([]protocol.Task, len(q.tasks))
	for i, t := range q.tasks {
		batch.Tasks[i] = protocol.Task{Kind: t.Kind, Node: names[i], Leaf: int(t.Leaf), TTL: int(t.TTL), Hint: c.terms.HintOf(t.Node, names[i]), Times: c.keeper.Spell(t.When)}
	}
	return batch
}

func (c *dispatcher) start(q *request, batch protocol.Batch) {
	if opener, opens := q.line.Peer.(peers.Opener); opens {
		q.exchange = opener.Open(q.ctx, batch, c.knock)
	}
	if q.exchange == nil {
		q.sendAside(q.line.Peer.Send, batch)
		return
	}
	c.exchanges = append(c.exchanges, q)
}

// dismissals tell the peers that have reported to this run that the job is over. They do not hold on to the run.
func (c *dispatcher) dismissals() (all []func()) {
	for _, l := range c.lines {
		if opener, opens := l.Peer.(peers.Opener); opens && l.received > 0 {
			job := c.job
			all = append(all, func() { opener.Dismiss(job) })
		}
	}
	return all
}

// warnOfNoSnapshot names no server under a grant, which does not tell who is asked.
func (c *dispatcher) warnOfNoSnapshot(server string) {
	if !c.job.IsGranted() {
		c.ledger.Warn(result.Warning{Code: result.NoSnapshot, Server: server})
	}
}

func (c *dispatcher) warnOfEarlierRelease(server string) {
	if c.job.IsGranted() {
		server = ""
	}
	c.ledger.Warn(result.Warning{Code: result.NotInTime, Server: server})
}

func (c *dispatcher) refusal(home *peers.Home) *peers.Error {
	switch {
	case home.Refusal != nil:
		return home.Refusal
	case slices.Contains(c.shunned, home.Peer.Instance()) || c.shunnedName != "" && home.Name == c.shunnedName:
		return &peers.Error{Kind: result.ProblemDenied, Detail: "it is granted only a verdict on this walk"}
	case len(c.via) > maxVia:
		return &peers.Error{Kind: result.ProblemLimit, Detail: fmt.Sprintf("the walk has passed through more than %d servers in a row", maxVia)}
	default:
		return c.failures.Recall(c.job, home.Location)
	}
}

// wait returns after one reply, a knock, or the end of the context.
func (c *dispatcher) wait(done <-chan struct{}) {
	select {
	case reply := <-c.replies:
		reply()
	case <-c.knock:
	case <-done:
	}
}

func (c *dispatcher) waitForAll(ctx context.Context) {
	for done := ctx.Done(); ; c.wait(done) {
		if ctx.Err() != nil {
			done = nil // every exchange ends now, and every goroutine soon
		}
		if c.takeReplies(); c.open == 0 {
			return
		}
	}
}

func (c *dispatcher) takeReplies() {
	for range len(c.replies) {
		(<-c.replies)()
	}
	c.exchanges = slices.DeleteFunc(c.exchanges, c.readOn)
}

// readOn takes what has come of an exchange, and reports whether that has ended.
func (c *dispatcher) readOn(q *request) bool {
	ended, err := q.exchange.Read(q.ctx, q)
	switch {
	case errors.Is(err, peers.ErrBusy):
		q.sendAside(q.exchange.Retry, c.spell(q, c.namesOf(q.tasks)))
	case ended || q.cutOff != nil:
		q.exchange.Close()
		c.finish(q, err)
	default:
		return false
	}
	return true
}

// admit counts a report against its peer's limit. Long terms count as events.
func (c *dispatcher) admit(q *request, report protocol.Report) bool {
	q.line.received += len(report.Events)
	for _, term := range report.Terms {
		q.line.received += 1 + len(term)/64
	}
	limit := c.limits.PeerEvents
	if q.line.received > limit {
		q.cutOff = &peers.Error{Kind: result.ProblemLimit, Detail: fmt.Sprintf("it sent more than %d events", limit), Delivered: true}
		if q.cancel != nil {
			q.cancel()
		}
	}
	return q.line.received <= limit
}

func (c *dispatcher) finish(q *request, err error) {
	if q.Acknowledge(); q.cancel != nil {
		q.cancel()
	}
	c.open--
	c.countAwaited(q, -1)
	q.line.open--
	c.sent -= len(q.tasks)
	if q.inquiry != nil {
		q.inquiry.open--
	}
	failure := q.cutOff
	switch {
	case failure != nil:
	case err == nil:
		if c.job.WantsOneState && !q.line.Peer.Capabilities().Has(protocol.OneState) {
			c.warnOfNoSnapshot(q.line.Name)
		}
		if c.job.InTime && !q.line.Peer.Capabilities().Has(protocol.InTime) {
			c.warnOfEarlierRelease(q.line.Name)
		}
		return
	case errors.Is(q.ctx.Err(), context.DeadlineExceeded):
		c.failTasks(q, &peers.Error{Kind: result.ProblemPeer, Code: result.TooSlow}, protocol.FlagVague)
		return
	case budget.IsShort(q.ctx):
		c.ledger.Limit(q.tasks[0].Node, protocol.FlagVague, budget.Why(q.ctx))
		for _, t := range q.tasks {
			q.inquiry.fail(t.Node)
			c.ledger.LeaveUndone(t.Node)
		}
		return
	case q.ctx.Err() != nil:
		c.failTasks(q, &peers.Error{Kind: result.ProblemLimit, Detail: "the query was stopped"}, protocol.FlagVague|protocol.FlagLost)
		return
	case !errors.As(err, &failure):
		failure = &peers.Error{Kind: result.ProblemPeer, Detail: err.Error(), Delivered: true}
	}
	c.logger.Warn("a peer failed", "query", c.job.Query, "peer", q.line.Name, "error", failure)
	var flags uint32
	if failure.Delivered {
		flags = protocol.FlagVague | protocol.FlagLost
	}
	if failure.Passing {
		flags |= protocol.FlagPassing
	} else {
		c.failures.Remember(c.job, q.line.Location, failure, c.limits.Timeout)
	}
	c.failTasks(q, failure, flags)
}

func (c *dispatcher) failTasks(q *request, failure *peers.Error, flags uint32) {
	problem := failure.Problem(q.line.Name)
	if c.job.IsGranted() && !q.line.Concerned {
		// Whom else this server deals with is not part of any grant.
		problem = result.Problem{Kind: failure.Kind, Code: result.BehindIt, Server: c.self}
	}
	event := protocol.ProblemEvent(c.terms, problem, flags)
	for _, t := range q.tasks {
		q.fail(event.At(t.Node))
	}
}
