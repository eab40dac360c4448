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

// inquiry gathers the facts of all the homes of some nodes, so that their guards
// can be judged. No single home could: one that lacks an edge does not know that
// another has it. Its requests are probes, which share no run and wait for no
// slot, so that waiting for them cannot deadlock.
type inquiry struct {
	states   []expand.State
	facts    map[expand.Fact]bool
	unjudged map[refs.Ref]bool // a home was not heard
	open     int               // probes
}

func (i *inquiry) learn(fact expand.Fact) {
	if i != nil {
		i.facts[fact] = true
	}
}

func (i *inquiry) fail(node refs.Ref) {
	if i != nil {
		i.unjudged[node] = true
	}
}

func (i *inquiry) outcomesAt(node refs.Ref) func(test int) evaltree.Truth {
	if i.unjudged[node] {
		return nil
	}
	return func(test int) evaltree.Truth {
		if i.facts[expand.Fact{Node: node, Test: test}] {
			return evaltree.Yes
		}
		return evaltree.No
	}
}

// inquiries are those of one run.
type inquiries struct {
	self      protocol.Instance
	directory *peers.Directory
	expander  *expand.Expander
	courier   *courier
	pending   []*inquiry
}

// open begins an inquiry, which conclude will end.
func (n *inquiries) open(ctx context.Context, states []expand.State) {
	if len(states) == 0 {
		return
	}
	// A server that only points to a node has no say in it.
	i := n.begin(ctx, states, slices.DeleteFunc(slices.Clone(states), func(s expand.State) bool { return !s.Pointed }))
	n.probe(ctx, i, nil)
	n.pending = append(n.pending, i)
	n.conclude()
}

// answer returns the facts that another server's probe asks for.
func (n *inquiries) answer(ctx context.Context, states []expand.State, probe protocol.Batch) map[expand.Fact]bool {
	i := n.begin(ctx, states, states)
	// A probe that has come round a ring ends here. This server still gives its
	// facts: it may have begun the probe as a server that only points.
	if !slices.Contains(probe.Told, n.self) {
		n.probe(ctx, i, probe.Told)
		n.courier.waitForAll()
	}
	return i.facts
}

func (n *inquiries) begin(ctx context.Context, states, own []expand.State) *inquiry {
	i := &inquiry{states: states, facts: map[expand.Fact]bool{}, unjudged: map[refs.Ref]bool{}}
	facts, unread := n.expander.Facts(ctx, own)
	for _, fact := range facts {
		i.learn(fact)
	}
	for _, node := range unread {
		i.fail(node)
	}
	return i
}

func (n *inquiries) probe(ctx context.Context, i *inquiry, asked []protocol.Instance) {
	byHome := map[*peers.Home][]expand.Task{}
	for _, s := range i.states {
		for _, home := range n.directory.Of(s.Node) {
			byHome[home] = append(byHome[home], expand.Task{State: s, Kind: protocol.TaskReached})
		}
	}
	batch := protocol.Batch{Probe: true, Told: append(slices.Clip(asked), n.self)}
	for home, tasks := range byHome {
		for len(tasks) > 0 {
			tasks = n.courier.sendSome(ctx, &request{line: n.courier.lineTo(home), inquiry: i}, tasks, batch)
		}
	}
}

// conclude judges the nodes of each inquiry that has all its answers.
func (n *inquiries) conclude() {
	n.pending = slices.DeleteFunc(n.pending, func(i *inquiry) bool {
		if i.open > 0 {
			return false
		}
		for _, s := range i.states {
			n.expander.Judge(s, i.outcomesAt(s.Node))
		}
		return true
	})
}

func (n *inquiries) undecided() (nodes []refs.Ref) {
	for _, i := range n.pending {
		nodes = append(nodes, expand.NodesOf(i.states)...)
	}
	return nodes
}
