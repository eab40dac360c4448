package wire

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"sync/atomic"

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
	type1AtOnce   = 8
	maxType1Bytes = 64 << 20 // of all the answers to one batch
)

// type1Answer is what came of one task.
type type1Answer struct {
	edges    []result.Edge
	problems []result.Problem
	failed   bool // the edges may not be all, and no problem says where
}

// type1Batch is a batch on its way as one packet for each task.
type type1Batch struct {
	protocol.Batch
	peer     *peer
	text     *type1Path
	received atomic.Int64 // bytes
}

// sendType1 gets answers that hold only edges, so the batch is then walked again
// over those, which gives its matches, ends and cuts.
func (p *peer) sendType1(ctx context.Context, batch protocol.Batch, receiver protocol.Receiver) error {
	path, err := evaltree.Parse(batch.Job.Path, syntax.Options{MaxNesting: evaltree.MaxLeaves})
	if err != nil {
		return err
	}
	earliest := slices.MinFunc(batch.Tasks, func(a, b protocol.Task) int { return a.Leaf - b.Leaf })
	answers, failure := (&type1Batch{Batch: batch, peer: p, text: newType1Path(path, earliest.Leaf)}).askAll(ctx)
	if ctx.Err() != nil {
		return ctx.Err()
	}
	var edges []result.Edge
	var answered []protocol.Task
	for i, answer := range answers {
		for _, problem := range answer.problems {
			problem.Server = cmp.Or(problem.Server, p.name)
			for _, problem.Node = range answer.placesOf(problem, batch.Tasks[i]) {
				receiver.Problem(problem)
			}
		}
		if !answer.failed && (len(answer.problems) == 0 || len(answer.edges) > 0) {
			answered, edges = append(answered, batch.Tasks[i]), append(edges, answer.edges...)
		}
	}
	batch.Tasks = answered
	return cmp.Or(failure, replay(ctx, p.name, edges, batch, receiver))
}

// placesOf puts a problem with no node wherever it may have stopped the walk.
func (a type1Answer) placesOf(problem result.Problem, task protocol.Task) []rdf.Term {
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
func (b *type1Batch) askAll(ctx context.Context) ([]type1Answer, error) {
	answers := make([]type1Answer, len(b.Tasks))
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(type1AtOnce)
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

func (b *type1Batch) ask(ctx context.Context, task protocol.Task) (type1Answer, error) {
	if task.Kind == protocol.TaskSuggest {
		return type1Answer{}, nil
	}
	payload, err := b.text.payload(task)
	if err == nil && (b.Probe || task.Kind == protocol.TaskTake) {
		err = errors.New("it cannot share the judging of a node with other servers")
	}
	if err != nil {
		problem := result.Problem{Kind: result.ProblemUnsupported, Message: "it speaks only type 1: " + err.Error()}
		return type1Answer{problems: []result.Problem{problem}}, nil
	}
	header := Header{Type: TypeMermaid, TTL: uint16(task.TTL), Query: b.Job.Query}
	answer, err := b.exchange(ctx, header, payload)
	if err != nil || !slices.ContainsFunc(answer.problems, isTTL) || task.TTL == traverse.MaxTTL {
		return answer, err
	}

	// The peer reports the TTL even where no step was left. With one edge more,
	// the replay can see where one was.
	header.TTL++
	further, err := b.exchange(ctx, header, payload)
	atLimit := nodesAtDistance(ctx, task.Node, task.TTL, answer.edges)
	explained := func(problem result.Problem) bool { return isTTL(problem) && atLimit[problem.Node] }
	return type1Answer{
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

func (b *type1Batch) exchange(ctx context.Context, header Header, payload string) (type1Answer, error) {
	trace, err := b.read(ctx, append(header.Append(nil), payload...))
	answer := type1Answer{edges: trace.Edges, problems: trace.Problems}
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

func (b *type1Batch) read(ctx context.Context, packet []byte) (render.Trace, error) {
	x, err := b.peer.post(ctx, packet)
	if err != nil {
		return render.Trace{}, err
	}
	defer x.close()
	text, err := io.ReadAll(io.LimitReader(x, maxType1Bytes+1))
	if err != nil {
		return render.Trace{}, x.failure(err)
	}
	if b.received.Add(int64(len(text))) > maxType1Bytes {
		return render.Trace{}, &peers.Error{Kind: result.ProblemLimit, Message: fmt.Sprintf("it sent more than %d bytes", maxType1Bytes)}
	}
	trace, err := render.ReadMermaid(string(text))
	if err != nil {
		return trace, x.failure(fmt.Errorf("%w: %w", errNonsense, err))
	}
	return trace, nil
}

// Read takes any bytes as a sign of life, since type 1 has no heartbeat.
func (x *exchange) Read(buffer []byte) (int, error) {
	x.watchdog.Reset(x.patience)
	return x.response.Body.Read(buffer)
}
