package traverse

import (
	"context"
	"slices"

	"pets/internal/evaltree"
	"pets/internal/peers"
	"pets/internal/protocol"
	"pets/internal/refs"
	"pets/internal/traverse/expand"
)

const (
	// So many tasks do not wait a round trip for the batch before them.
	worthARequest     = 256
	maxUnacknowledged = 8
)

// router gathers each task for the servers that must hear of it.
type router struct {
	self      protocol.Instance
	path      *evaltree.Path
	directory *peers.Directory
	ledger    *expand.Ledger
	courier   *courier
}

// route leaves out the servers that were told of the tasks meant for all.
func (r *router) route(ctx context.Context, tasks []expand.Task, told []protocol.Instance) {
	var forAll []expand.Task
	for _, task := range tasks {
		if r.isForAll(task) {
			forAll = append(forAll, task)
			continue
		}
		for _, home := range r.directory.Of(task.Node) {
			r.courier.lineTo(home).gather(task)
		}
	}
	if len(forAll) == 0 {
		return
	}
	everyone, err := r.directory.Everyone(ctx)
	if err != nil {
		r.ledger.StoreProblem(ctx, expand.NodesOf(forAll), err)
	}
	for _, home := range everyone {
		if home.Peer == nil || !slices.Contains(told, home.Peer.Instance()) {
			r.courier.lineTo(home).gather(forAll...)
		}
	}
}

func (r *router) isForAll(task expand.Task) bool {
	return task.Kind > protocol.TaskTake || task.Kind == protocol.TaskTake && r.path.Steps[task.Leaf].Backward
}

// dispatch opens a request to each peer that has tasks and can take them.
func (r *router) dispatch(ctx context.Context) {
	for _, l := range r.courier.lines {
		for l.isReady() && ctx.Err() == nil {
			told := append([]protocol.Instance{r.self}, r.directory.Told()...)
			l.gathered = r.courier.sendSome(ctx, &request{line: l}, l.gathered, protocol.Batch{Told: told})
		}
	}
}

func (r *router) unsent() (nodes []refs.Ref) {
	for _, l := range r.courier.lines {
		nodes = append(nodes, expand.NodesOf(l.gathered)...)
	}
	return nodes
}

// line is a run's dealings with one peer.
type line struct {
	*peers.Home
	gathered       []expand.Task
	unacknowledged int // batches; while there is one, tasks gather for the next
	received       int // events
}

func (l *line) gather(tasks ...expand.Task) { l.gathered = append(l.gathered, tasks...) }

func (l *line) isReady() bool {
	if l.unacknowledged == 0 {
		return len(l.gathered) > 0
	}
	return len(l.gathered) >= worthARequest && l.unacknowledged < maxUnacknowledged
}
