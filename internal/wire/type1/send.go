// Package type1 talks with the first implementation, whose packets hold one
// state each, and whose answers are Mermaid lines. It is trusted only to follow
// edges: it is sent a path without guards, and the real one is walked over its answer.
package type1

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/google/uuid"

	"pets/internal/base/budget"
	"pets/internal/evaltree"
	"pets/internal/evaltree/syntax"
	"pets/internal/rdf"
	"pets/internal/walk/peers"
	"pets/internal/walk/protocol"
	"pets/internal/walk/result"
	"pets/internal/walk/result/mermaid"
)

const (
	maxBytes = 64 << 20 // of all the answers to one batch
	// bytesPerEdge is about what an edge takes beside its text, as read and in the replay's store.
	bytesPerEdge = 400
)

// Peer is a server that speaks type 1.
type Peer interface {
	Name() string
	// Ask sends one packet, and returns at most limit bytes of the answer.
	Ask(ctx context.Context, query uuid.UUID, ttl int, payload string, limit int64) (string, error)
}

// Sender sends all that goes to one peer. Its zero value is ready.
type Sender struct {
	turns   turns
	answers answers
}

// batchOut is a batch on its way as one packet for each task.
type batchOut struct {
	protocol.Batch
	peer     Peer
	turns    *turns
	answers  *answers
	path     *evaltree.Path
	errands  map[protocol.Task]errand // by kind and leaf
	received int                      // bytes
	meter    *budget.Meter
	findings findings
}

// Send stops at the first packet that fails.
func (s *Sender) Send(ctx context.Context, p Peer, batch protocol.Batch, receiver protocol.Receiver) error {
	if batch.ForRecords {
		return nil // type 1 has no way to ask for them
	}
	path, err := evaltree.Parse(batch.Job.Path, syntax.Options{MaxNesting: evaltree.MaxLeaves})
	if err != nil {
		return err
	}
	b := &batchOut{Batch: batch, peer: p, turns: &s.turns, answers: &s.answers, path: path, errands: map[protocol.Task]errand{}, meter: budget.NewMeter(ctx)}
	defer b.meter.Hold(0)
	var failure error
	for _, task := range batch.Tasks {
		if failure = b.ask(ctx, task); failure != nil {
			break
		}
	}
	if ctx.Err() != nil {
		return ctx.Err()
	}
	return cmp.Or(failure, b.findings.report(ctx, p.Name(), batch, receiver))
}

func (b *batchOut) errandOf(task protocol.Task) errand {
	key := protocol.Task{Kind: task.Kind, Leaf: task.Leaf}
	if _, known := b.errands[key]; !known {
		b.errands[key] = errandOf(b.path, task, b.Probe)
	}
	return b.errands[key]
}

func (b *batchOut) ask(ctx context.Context, task protocol.Task) error {
	if task.Kind == protocol.TaskSuggest {
		return nil
	}
	errand := b.errandOf(task)
	if errand.isEmpty() {
		b.findings.add(task, mermaid.Trace{}, false)
		return nil
	}
	payload, err := errand.payload(task.Node)
	if err != nil {
		b.findings.refuse(task, err.Error())
		return nil
	}
	nested, err := b.turns.take(ctx, b.Job)
	if err != nil {
		return err
	}
	// The peer reports the TTL even where no step was left. With one edge more, the
	// replay can see where one was. Within another packet, that one's sender has seen to it.
	ttl, oneMore := task.TTL, task.TTL < protocol.MaxTTL && (!nested || errand.tests)
	if b.Probe {
		ttl, oneMore = 0, true
	}
	if oneMore {
		ttl++
	}
	text, err := b.answers.ask(ctx, b.peer, packet{b.Job.Query, ttl, payload})
	b.turns.end(b.Job, err != nil && b.leavesAtWork(ctx, err))
	if err != nil {
		return err
	}
	trace, err := b.read(text)
	if err != nil {
		return err
	}
	if oneMore && slices.ContainsFunc(trace.Problems, isTTL) {
		atLimit := nodesAtDistance(ctx, task.Node, ttl, trace.Edges)
		trace.Problems = slices.DeleteFunc(trace.Problems, func(problem result.Problem) bool { return isTTL(problem) && atLimit[problem.Node] })
	}
	b.findings.warn(append(trace.Warnings, result.Warning{Code: result.Type1Server, Server: b.peer.Name()})...)
	b.findings.add(task, trace, errand.wary)
	return nil
}

// leavesAtWork reports whether a failed packet may be one that no one waits for any more.
func (b *batchOut) leavesAtWork(ctx context.Context, err error) bool {
	failure, _ := errors.AsType[*peers.Error](err)
	return ctx.Err() != nil || b.Job.IsOwn() && failure != nil && failure.Delivered && !failure.Passing
}

func isTTL(problem result.Problem) bool { return problem.Kind == result.ProblemTTL }

// nodesAtDistance finds the nodes that some way of exactly so many edges ends at.
func nodesAtDistance(ctx context.Context, from rdf.Term, distance int, edges []result.Edge) map[rdf.Term]bool {
	nodes := map[rdf.Term]bool{from: true}
	for ; distance > 0 && len(nodes) > 0 && ctx.Err() == nil; distance-- {
		next := map[rdf.Term]bool{}
		for _, edge := range edges {
			if nodes[edge.S] {
				next[edge.O] = true
			}
		}
		nodes = next
	}
	return nodes
}

func (b *batchOut) read(text string) (mermaid.Trace, error) {
	if b.received += len(text); b.received > maxBytes {
		return mermaid.Trace{}, &peers.Error{Kind: result.ProblemLimit, Detail: fmt.Sprintf("it sent more than %d bytes", maxBytes)}
	}
	trace, err := mermaid.Read(text)
	if err != nil {
		return trace, &peers.Error{Kind: result.ProblemPeer, Detail: "its answer makes no sense: " + err.Error(), Delivered: true}
	}
	b.meter.Keep(len(text) + bytesPerEdge*len(trace.Edges))
	for _, comment := range trace.Comments {
		trace.Problems = append(trace.Problems, result.Problem{Kind: result.ProblemPeer, Detail: fmt.Sprintf("it answered: %.200s", comment)})
	}
	for _, edge := range trace.Edges {
		if edge.P == rdf.HiddenPath {
			trace.Problems = append(trace.Problems, result.Problem{
				Kind: result.ProblemUnsupported, Node: edge.S, Detail: "type 1 does not say where in the path a hidden stretch ends",
			})
		}
	}
	return trace, nil
}
