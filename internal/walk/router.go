package walk

import (
	"context"
	"math"
	"slices"

	"pets/internal/evaltree"
	"pets/internal/walk/expand"
	"pets/internal/walk/peers"
	"pets/internal/walk/protocol"
	"pets/internal/walk/refs"
)

const (
	// So many tasks do not wait a round trip for the batch before them.
	worthARequest     = 256
	maxUnacknowledged = 8
)

// router gathers each task for the servers that must hear of it.
type router struct {
	self       protocol.Instance
	job        protocol.Job
	path       *evaltree.Path
	directory  *peers.Directory
	ledger     *expand.Ledger
	dispatcher *dispatcher
	dealer     *dealer

	senders []sender          // by a state's From, counting from 1
	absent  map[refs.Ref]bool // starts that this server does not have
	homes   []*peers.Home
}

// sender is what a batch said of the servers that have its tasks already.
type sender struct{ told, linked []protocol.Instance }

// unknownSender is the From of every batch after there are no numbers left.
const unknownSender = math.MaxUint8

func (r *router) noteSender(batch protocol.Batch) uint8 {
	at := slices.IndexFunc(r.senders, func(s sender) bool { return slices.Equal(s.told, batch.Told) && slices.Equal(s.linked, batch.Linked) })
	if at < 0 && len(r.senders)+1 == unknownSender {
		return unknownSender
	} else if at < 0 {
		at, r.senders = len(r.senders), append(r.senders, sender{batch.Told, batch.Linked})
	}
	return uint8(at + 1)
}

func (r *router) noteAbsent(start refs.Ref) {
	if r.absent == nil {
		r.absent = map[refs.Ref]bool{}
	}
	r.absent[start] = true
}

// has reports whether a server has a task already. Only one that is meant for
// all has gone to those that give no list.
func (s sender) has(home *peers.Home, forAll bool) bool {
	if home.Partner != nil && (s.isFrom(home) || slices.Contains(s.linked, home.Partner.Instance())) {
		return true
	}
	return forAll && home.Peer != nil && slices.Contains(s.told, home.Peer.Instance())
}

func (s sender) isFrom(home *peers.Home) bool {
	return len(s.told) > 0 && s.told[0] == home.Peer.Instance()
}

func (r *router) route(ctx context.Context, tasks []expand.Task) {
	r.dealer.route(ctx, tasks, false, func(home *peers.Home, task expand.Task) {
		if task.From == 0 || task.From == unknownSender || !r.senders[task.From-1].isFrom(home) {
			line := r.dispatcher.lineTo(home)
			line.gathered = refs.Append(line.gathered, task)
		}
	})
	var last origin
	for i, task := range tasks {
		purpose := r.purposeOf(task)
		if last.from != task.From || last.purpose != purpose {
			last = r.originOf(ctx, task.From, purpose)
		}
		if last.toldAll && !r.directory.IsFalse(task.Node) {
			continue
		}
		homes, err := r.choose(ctx, task.Node, purpose)
		if err != nil {
			r.ledger.StoreProblem(ctx, expand.NodesOf(tasks[i:]), err)
			return
		}
		for _, home := range homes {
			if !last.has(home, purpose != peers.Forward || r.job.Everywhere) {
				line := r.dispatcher.lineTo(home)
				line.gathered = refs.Append(line.gathered, task)
			}
		}
	}
}

// origin is where a stretch of tasks has come from, and what they are for.
type origin struct {
	sender
	from    uint8
	purpose peers.Purpose
	// toldAll is set if the sender has told all that this server could, which spares a look at each name.
	toldAll bool
}

func (r *router) originOf(ctx context.Context, from uint8, purpose peers.Purpose) origin {
	o := origin{from: from, purpose: purpose}
	if from != 0 && from != unknownSender {
		o.sender = r.senders[from-1]
		forAll := purpose != peers.Forward || r.job.Everywhere
		candidates, err := r.directory.Candidates(ctx, !forAll)
		o.toldAll = err == nil && !slices.ContainsFunc(candidates, func(home *peers.Home) bool { return !o.has(home, forAll) })
	}
	return o
}

// withoutIdle leaves out the steps back from names that the data lacks, if no one
// else need hear of them. Where such steps go to all servers, most are like that.
func (r *router) withoutIdle(ctx context.Context, tasks []protocol.Task, from uint8, terms *refs.Terms) []protocol.Task {
	isBackward := func(task protocol.Task) bool {
		return task.Kind == protocol.TaskTake && r.path.Steps[task.Leaf].Backward
	}
	if !terms.KnowsAll() || len(tasks) == 0 || !isBackward(tasks[0]) || r.job.IsGranted() || r.directory.MayShare() ||
		!r.originOf(ctx, from, peers.BackwardForOthers).toldAll {
		return tasks
	}
	// The first stays, since a step back brings a warning whatever its node.
	return tasks[:1+len(slices.DeleteFunc(tasks[1:], func(task protocol.Task) bool { return isBackward(task) && terms.Lacks(task.Node, task.Hint) }))]
}

// choose returns a list that holds until it is called again.
func (r *router) choose(ctx context.Context, node refs.Ref, purpose peers.Purpose) (homes []*peers.Home, err error) {
	r.homes, err = r.directory.Choose(ctx, r.homes[:0], node, purpose)
	return r.homes, err
}

func (r *router) purposeOf(task expand.Task) peers.Purpose {
	switch {
	case task.Kind == protocol.TaskSeek && task.From == 0 && !r.absent[task.Node]:
		return peers.SeekHome
	case task.Kind == protocol.TaskSeek || task.Kind == protocol.TaskSuggest:
		return peers.Search
	case task.Kind == protocol.TaskReached || !r.path.Steps[task.Leaf].Backward:
		return peers.Forward
	case task.From != 0 || r.absent[task.Node]:
		return peers.BackwardForOthers
	default:
		return peers.Backward
	}
}

// dispatch opens a request to each peer that has tasks and can take them.
func (r *router) dispatch(ctx context.Context) {
	for _, l := range r.dispatcher.lines {
		for l.isReady() && ctx.Err() == nil {
			l.gathered = r.dispatcher.sendSome(ctx, &request{line: l}, l.gathered, r.batchFor(l.Home, r.directory.Told()))
		}
	}
}

// batchFor names the other servers that get the same tasks, which spares them
// from getting these twice. A server that could not find out who those are is
// not told, and under a grant each must be asked by each.
func (r *router) batchFor(home *peers.Home, told []protocol.Instance) protocol.Batch {
	batch := protocol.Batch{Told: []protocol.Instance{r.self}}
	switch {
	case r.job.IsGranted() || home.IsTrader:
	case home.Partner == nil:
		batch.Told = append(batch.Told, told...)
	case home.Partner.MayRead:
		batch.Told, batch.Linked = append(batch.Told, told...), r.directory.Linked()
	}
	return batch
}

func (r *router) unsent() (nodes []refs.Ref) {
	for _, l := range r.dispatcher.lines {
		nodes = append(nodes, expand.NodesOf(l.gathered)...)
	}
	return nodes
}

// line is a run's dealings with one peer.
type line struct {
	*peers.Home
	gathered []expand.Task
	// While a batch is unacknowledged, tasks gather for the next. A lone task is
	// not waited for, which spares a deep chain a third of its messages.
	unacknowledged int
	open           int // requests
	received       int // events
}

func (l *line) isReady() bool {
	if l.unacknowledged == 0 {
		return len(l.gathered) > 0
	}
	return len(l.gathered) >= worthARequest && l.unacknowledged < maxUnacknowledged
}
