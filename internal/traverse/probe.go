package traverse

import (
	"context"
	"slices"

	"pets/internal/evaltree"
	"pets/internal/result"
	"pets/internal/source"
)

// fact says that a test holds at a node.
type fact struct {
	node Ref
	test int
}

// judgeByProbe judges nodes on the facts of all their homes together. No single
// home could: one that lacks an edge does not know that another has it.
func (r *run) judgeByProbe(ctx context.Context, position *positionPlan, states []state) {
	r.probe(ctx, states, nil)
	for _, s := range states {
		outlook := position.Plain
		if !r.has(s.node, isUnjudged) {
			outlook = position.Judge(func(test int) evaltree.Truth {
				if r.facts[fact{s.node, test}] {
					return evaltree.Yes
				}
				return evaltree.No
			})
		}
		r.pursue(s, position, outlook)
	}
}

// probe gathers facts from the homes of each node, and waits for them. A probe
// shares no run and waits for no slot, so the waiting cannot deadlock.
func (r *run) probe(ctx context.Context, states []state, asked []Instance) {
	if len(states) == 0 {
		return
	}
	byHome := map[*link][]task{}
	for _, s := range states {
		for _, home := range r.homesOf(s.node) {
			byHome[home] = append(byHome[home], task{state: s, kind: TaskReached})
		}
	}
	asked = append(slices.Clip(asked), r.engine.instance)
	for home, tasks := range byHome {
		for len(tasks) > 0 {
			size := r.batchSize(tasks)
			r.send(ctx, &request{link: home, tasks: tasks[:size], probe: true}, asked)
			tasks = tasks[size:]
		}
	}
	for r.openProbes > 0 {
		r.takeReply(<-r.replies)
	}
}

// answerProbe reports this server's facts, and those of the servers it points to.
func (r *run) answerProbe(ctx context.Context, batch Batch) {
	defer r.borrowScratch()()
	for _, task := range batch.Tasks {
		r.states.add(r.plan.after[task.Leaf].Leaf, state{node: r.terms.ofLocal(task.Node), leaf: int16(task.Leaf)})
	}
	for leaf, states := range r.states.drain() {
		position := r.plan.after[leaf]
		r.fetch(ctx, states, false, position.fetch, func(s state, arcs []source.Arc) { r.noteFacts(s.node, position, arcs) })
		// A probe that has come round a ring ends here. This server still gives
		// its facts: it may have begun the probe as a server that only points.
		if !slices.Contains(batch.Told, r.engine.instance) {
			r.probe(ctx, states, batch.Told)
		}
	}
	for _, node := range r.abandoned {
		r.ownProblem(node, result.ProblemLimit, 0, "the query was stopped")
	}
	for found := range r.facts {
		r.out.emit(Event{Kind: EventFact, Node: found.node, Detail: uint32(found.test)})
	}
	r.out.flush(false)
}

func (r *run) noteFacts(node Ref, position *positionPlan, arcs []source.Arc) {
	for _, test := range position.Tests {
		if r.test(node, test, arcs) == evaltree.Yes {
			r.noteFact(fact{node, test})
		}
	}
}

func (r *run) noteFact(found fact) {
	if r.facts == nil {
		r.facts = map[fact]bool{}
	}
	r.facts[found] = true
}
