package wire

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"golang.org/x/sync/errgroup"

	"pets/internal/evaltree"
	"pets/internal/rdf"
	"pets/internal/render"
	"pets/internal/syntax"
	"pets/internal/traverse"
)

const (
	type1AtOnce    = 8
	maxType1Answer = 64 << 20
)

// type1Answer is what came of one task.
type type1Answer struct {
	edges    []traverse.Edge
	problems []traverse.Problem
}

// sendType1 sends a packet for each task. The answers hold only edges, so the
// batch is then walked again over those, which gives its matches, ends and cuts.
func (p *peer) sendType1(ctx context.Context, batch traverse.Batch, receiver traverse.Receiver) error {
	path, err := evaltree.Parse(batch.Job.Path, syntax.Options{MaxNesting: evaltree.MaxLeaves})
	if err != nil {
		return err
	}
	text := newType1Path(path)
	answers := make([]type1Answer, len(batch.Tasks))
	var group errgroup.Group
	group.SetLimit(type1AtOnce)
	for i, task := range batch.Tasks {
		group.Go(func() error {
			answers[i] = p.askType1(ctx, batch, text, task)
			return ctx.Err()
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}

	var edges []traverse.Edge
	var answered []traverse.Task
	for i, answer := range answers {
		for _, problem := range answer.problems {
			problem.Node, problem.Server = cmp.Or(problem.Node, batch.Tasks[i].Node), cmp.Or(problem.Server, p.name)
			receiver.Problem(problem)
		}
		if len(answer.problems) == 0 || len(answer.edges) > 0 {
			answered = append(answered, batch.Tasks[i])
		}
		edges = append(edges, answer.edges...)
	}
	batch.Tasks = answered
	return replay(ctx, p.name, edges, batch, receiver)
}

func (p *peer) askType1(ctx context.Context, batch traverse.Batch, text *type1Path, task traverse.Task) type1Answer {
	if task.Kind == traverse.TaskSuggest {
		return type1Answer{}
	}
	payload, err := text.payload(task)
	if err == nil && (batch.Probe || task.Kind == traverse.TaskTake) {
		err = errors.New("it cannot share the judging of a node with other servers")
	}
	if err != nil {
		problem := traverse.Problem{Kind: traverse.ProblemUnsupported, Message: "it speaks only type 1: " + err.Error()}
		return type1Answer{problems: []traverse.Problem{problem}}
	}
	header := Header{Type: TypeMermaid, TTL: uint16(task.TTL), Query: batch.Job.Query}
	answer := p.exchangeType1(ctx, header, payload)
	if !slices.ContainsFunc(answer.problems, isTTL) || task.TTL == traverse.MaxTTL {
		return answer
	}

	// The peer reports the TTL even where no step was left. With one edge more,
	// the replay can see where one was.
	header.TTL++
	further := p.exchangeType1(ctx, header, payload)
	atLimit := nodesAtDistance(task.Node, task.TTL, answer.edges)
	explained := func(problem traverse.Problem) bool { return isTTL(problem) && atLimit[problem.Node] }
	return type1Answer{
		edges:    append(answer.edges, further.edges...),
		problems: append(slices.DeleteFunc(answer.problems, explained), slices.DeleteFunc(further.problems, isTTL)...),
	}
}

func isTTL(problem traverse.Problem) bool { return problem.Kind == traverse.ProblemTTL }

// nodesAtDistance finds the nodes that some way of exactly so many edges ends at.
func nodesAtDistance(from rdf.Term, distance int, edges []traverse.Edge) map[rdf.Term]bool {
	nodes := map[rdf.Term]bool{from: true}
	for ; distance > 0 && len(nodes) > 0; distance-- {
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

func (p *peer) exchangeType1(ctx context.Context, header Header, payload string) type1Answer {
	trace, err := p.readType1(ctx, append(header.Append(nil), payload...))
	answer := type1Answer{edges: trace.Edges, problems: trace.Problems}
	if failure, failed := errors.AsType[*traverse.PeerError](err); failed {
		answer.problems = append(answer.problems, traverse.Problem{Kind: failure.Kind, Message: failure.Message})
	}
	for _, comment := range trace.Comments {
		answer.problems = append(answer.problems, traverse.Problem{Kind: traverse.ProblemPeer, Message: fmt.Sprintf("it answered: %.200s", comment)})
	}
	for _, edge := range trace.Edges {
		if edge.P == rdf.HiddenPath {
			answer.problems = append(answer.problems, traverse.Problem{
				Kind: traverse.ProblemUnsupported, Node: edge.S, Message: "type 1 does not say where in the path a hidden stretch ends",
			})
		}
	}
	return answer
}

func (p *peer) readType1(ctx context.Context, packet []byte) (render.Trace, error) {
	x, err := p.post(ctx, packet)
	if err != nil {
		return render.Trace{}, err
	}
	defer x.close()
	text, err := io.ReadAll(io.LimitReader(x, maxType1Answer+1))
	if err != nil {
		return render.Trace{}, x.failure(err)
	}
	if len(text) > maxType1Answer {
		return render.Trace{}, &traverse.PeerError{Kind: traverse.ProblemLimit, Message: fmt.Sprintf("it sent more than %d bytes", maxType1Answer)}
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
