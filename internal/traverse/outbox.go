package traverse

import (
	"context"
	"slices"
	"time"

	"pets/internal/result"
)

const (
	// Batches are kept well inside what a server takes in one request.
	batchTasks = 32 << 10
	batchBytes = 4 << 20

	// So many tasks do not wait a round trip for the batch before them.
	worthARequest     = 256
	maxUnacknowledged = 8

	// hopMargin is the most by which the time left shrinks at each hop, so that
	// the server nearest a fault has the time to report it.
	hopMargin = 200 * time.Millisecond
)

// outboxes holds the tasks on their way to other servers.
type outboxes struct {
	forAll     []task
	replies    chan reply
	open       int // requests
	openProbes int
}

// link is a run's dealings with one peer.
type link struct {
	peer           Peer
	name, location string
	refusal        *PeerError // set if there is no peer to ask

	gathered       []task
	unacknowledged int // batches; while there is one, tasks gather for the next
	received       int // events
}

func (l *link) isReady() bool {
	if l.unacknowledged == 0 {
		return len(l.gathered) > 0
	}
	return len(l.gathered) >= worthARequest && l.unacknowledged < maxUnacknowledged
}

type task struct {
	state
	kind TaskKind
}

// handOver sends a state to the homes of its node, if the node is false.
func (r *run) handOver(kind TaskKind, s state) {
	homes := r.homesOf(s.node)
	if len(homes) == 0 {
		return
	}
	if r.has(s.node, isHidden) {
		r.ownProblem(s.node, result.ProblemDenied, 0, "the walk would go on at another server, through a private node")
		return
	}
	r.mark(s.node, isHandedOver)
	for _, home := range homes {
		home.gathered = append(home.gathered, task{state: s, kind: kind})
	}
}

// tellAll sends tasks to every known server that has not been told of them.
func (r *run) tellAll(ctx context.Context, tasks []task, told []Instance) {
	if len(tasks) == 0 {
		return
	}
	if err := r.loadEveryone(ctx); err != nil {
		r.storeProblem(ctx, nodesOf(tasks), err)
		return
	}
	for _, l := range r.everyone {
		if l.peer == nil || !slices.Contains(told, l.peer.Instance()) {
			l.gathered = append(l.gathered, tasks...)
		}
	}
}

// dispatch opens a request to each peer that has tasks and can take them.
func (r *run) dispatch(ctx context.Context) {
	r.tellAll(ctx, r.forAll, nil)
	r.forAll = r.forAll[:0]
	for _, l := range r.links {
		for l.isReady() && ctx.Err() == nil {
			size := r.batchSize(l.gathered)
			tasks := l.gathered[:size:size]
			l.gathered = l.gathered[size:]
			r.send(ctx, &request{link: l, tasks: tasks}, r.told())
		}
	}
}

func (r *run) batchSize(tasks []task) (size int) {
	for bytes := 0; size < min(len(tasks), batchTasks) && bytes < batchBytes; size++ {
		bytes += len(r.terms.local(tasks[size].node))
	}
	return size
}

// told lists the servers that get whatever this one sends to all.
func (r *run) told() []Instance {
	told := []Instance{r.engine.instance}
	for _, l := range r.everyone {
		if l.peer != nil && l.peer.Instance() != 0 {
			told = append(told, l.peer.Instance())
		}
	}
	return told
}

func (r *run) send(ctx context.Context, req *request, told []Instance) {
	refusal := req.link.refusal
	if refusal == nil {
		refusal = r.engine.failures.recall(r.job, req.link.location)
	}
	if refusal != nil {
		r.failTasks(req, refusal, 0)
		return
	}
	deadline, _ := ctx.Deadline()
	left := time.Until(deadline)
	batch := Batch{Job: r.job, TimeLeft: left - min(left/8, hopMargin), Probe: req.probe, Told: told, Tasks: make([]Task, len(req.tasks))}
	for i, t := range req.tasks {
		batch.Tasks[i] = Task{Kind: t.kind, Node: r.terms.shared(t.node), Leaf: int(t.leaf), TTL: int(t.ttl)}
	}
	r.open++
	if req.probe {
		r.openProbes++
	} else {
		req.link.unacknowledged++
	}
	req.start(ctx, r, batch)
}
