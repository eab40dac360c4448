// Package type1 talks with the first implementation, whose packets hold one
// state each, and whose answers are Mermaid lines.
package type1

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/google/uuid"

	"golang.org/x/sync/errgroup"

	"pets/internal/evaltree"
	"pets/internal/lang/syntax"
	"pets/internal/peers"
	"pets/internal/protocol"
	"pets/internal/rdf"
	"pets/internal/render"
	"pets/internal/result"
	"pets/internal/traverse"
)

const (
	atOnce   = 8
	maxBytes = 64 << 20 // of all the answers to one batch
)

// taskAnswer is what came of one task.
type taskAnswer struct {
	edges    []result.Edge
	problems []result.Problem
	failed   bool // the edges may not be all, and no problem says where
}

// batchOut is a batch on its way as one packet for each task.
type batchOut struct {
	protocol.Batch
	peer     Peer
	text     *pathText
	received atomic.Int64 // bytes
}

// Peer is a server that speaks type 1.
type Peer interface {
	Name() string
	// Ask sends one packet, and returns at most limit bytes of the answer.
	Ask(ctx context.Context, query uuid.UUID, ttl int, payload string, limit int64) (string, error)
}

// Send gets answers that hold only edges, so the batch is then walked again
// over those, which gives its matches, ends and cuts.
func Send(ctx context.Context, p Peer, batch protocol.Batch, receiver protocol.Receiver) error {
	path, err := evaltree.Parse(batch.Job.Path, syntax.Options{MaxNesting: evaltree.MaxLeaves})
	if err != nil {
		return err
	}
	earliest := slices.MinFunc(batch.Tasks, func(a, b protocol.Task) int { return a.Leaf - b.Leaf })
	answers, failure := (&batchOut{Batch: batch, peer: p, text: newPathText(path, earliest.Leaf)}).askAll(ctx)
	if ctx.Err() != nil {
		return ctx.Err()
	}
	var edges []result.Edge
	var answered []protocol.Task
	for i, answer := range answers {
		for _, problem := range answer.problems {
			problem.Server = cmp.Or(problem.Server, p.Name())
			for _, problem.Node = range answer.placesOf(problem, batch.Tasks[i]) {
				receiver.Problem(problem)
			}
		}
		if !answer.failed && (len(answer.problems) == 0 || len(answer.edges) > 0) {
			answered, edges = append(answered, batch.Tasks[i]), append(edges, answer.edges...)
		}
	}
	batch.Tasks = answered
	return cmp.Or(failure, replay(ctx, p.Name(), edges, batch, receiver))
}

// placesOf puts a problem with no node wherever it may have stopped the walk.
func (a taskAnswer) placesOf(problem result.Problem, task protocol.Task) []rdf.Term {
	if problem.Node != "" {
		return []rdf.Term{problem.Node}
	}
	places := []rdf.Term{task.Node}
	for _, edge := range a.edges {
		if edge.HandOver {
			places = append(places, edge.O)
		}
	}
	return places
}

// askAll stops at the first request that fails.
func (b *batchOut) askAll(ctx context.Context) ([]taskAnswer, error) {
	answers := make([]taskAnswer, len(b.Tasks))
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(atOnce)
	for i, task := range b.Tasks {
		group.Go(func() (err error) {
			if err = ctx.Err(); err == nil {
				answers[i], err = b.ask(ctx, task)
			}
			answers[i].failed = err != nil
			return err
		})
	}
	return answers, group.Wait()
}

func (b *batchOut) ask(ctx context.Context, task protocol.Task) (taskAnswer, error) {
	if task.Kind == protocol.TaskSuggest {
		return taskAnswer{}, nil
	}
	payload, err := b.text.payload(task)
	if err == nil && (b.Probe || task.Kind == protocol.TaskTake) {
		err = errors.New("it cannot share the judging of a node with other servers")
	}
	if err != nil {
		problem := result.Problem{Kind: result.ProblemUnsupported, Message: "it speaks only type 1: " + err.Error()}
		return taskAnswer{problems: []result.Problem{problem}}, nil
	}
	answer, err := b.exchange(ctx, task.TTL, payload)
	if err != nil || !slices.ContainsFunc(answer.problems, isTTL) || task.TTL == traverse.MaxTTL {
		return answer, err
	}

	// The peer reports the TTL even where no step was left. With one edge more,
	// the replay can see where one was.
	further, err := b.exchange(ctx, task.TTL+1, payload)
	atLimit := nodesAtDistance(ctx, task.Node, task.TTL, answer.edges)
	explained := func(problem result.Problem) bool { return isTTL(problem) && atLimit[problem.Node] }
	return taskAnswer{
		edges:    append(answer.edges, further.edges...),
		problems: append(slices.DeleteFunc(answer.problems, explained), slices.DeleteFunc(further.problems, isTTL)...),
	}, err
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

func (b *batchOut) exchange(ctx context.Context, ttl int, payload string) (taskAnswer, error) {
	trace, err := b.read(ctx, ttl, payload)
	answer := taskAnswer{edges: trace.Edges, problems: trace.Problems}
	for _, comment := range trace.Comments {
		answer.problems = append(answer.problems, result.Problem{Kind: result.ProblemPeer, Message: fmt.Sprintf("it answered: %.200s", comment)})
	}
	for _, edge := range trace.Edges {
		if edge.P == rdf.HiddenPath {
			answer.problems = append(answer.problems, result.Problem{
				Kind: result.ProblemUnsupported, Node: edge.S, Message: "type 1 does not say where in the path a hidden stretch ends",
			})
		}
	}
	return answer, err
}

func (b *batchOut) read(ctx context.Context, ttl int, payload string) (render.Trace, error) {
	text, err := b.peer.Ask(ctx, b.Job.Query, ttl, payload, maxBytes+1)
	if err != nil {
		return render.Trace{}, err
	}
	if b.received.Add(int64(len(text))) > maxBytes {
		return render.Trace{}, &peers.Error{Kind: result.ProblemLimit, Message: fmt.Sprintf("it sent more than %d bytes", maxBytes)}
	}
	trace, err := render.ReadMermaid(text)
	if err != nil {
		return trace, &peers.Error{Kind: result.ProblemPeer, Message: "its answer makes no sense: " + err.Error(), Delivered: true}
	}
	return trace, nil
}
