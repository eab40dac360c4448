package walk

import (
	"context"
	"math/rand/v2"
	"slices"

	"pets/internal/evaltree"
	"pets/internal/walk/expand"
	"pets/internal/walk/peers"
	"pets/internal/walk/protocol"
	"pets/internal/walk/refs"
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
	probeLog   *probeLog
	expander   *expand.Expander
	router     *router
	dispatcher *dispatcher
	pending    []*inquiry
}

// open begins an inquiry, which conclude will end.
func (n *inquiries) open(ctx context.Context, states []expand.State) {
	if len(states) == 0 {
		return
	}
	i, cause := n.begin(ctx, states), protocol.Batch{Inquiry: rand.Uint64() | 1}
	n.probe(ctx, i, cause)
	n.pending = append(n.pending, i)
	n.conclude()
}

// answer returns the facts that another server's probe asks for.
func (n *inquiries) answer(ctx context.Context, states []expand.State, probe protocol.Batch) map[expand.Fact]bool {
	i := n.begin(ctx, states)
	// A probe that has come round a ring ends here. This server still gives its
	// facts: an older one leaves its own out when it begins a probe.
	if !slices.Contains(probe.Told, n.router.self) {
		n.probe(ctx, i, probe)
		n.dispatcher.waitForAll(ctx)
	}
	return i.facts
}

func (n *inquiries) begin(ctx context.Context, states []expand.State) *inquiry {
	i := &inquiry{states: states, facts: map[expand.Fact]bool{}, unjudged: map[refs.Ref]bool{}}
	facts, unread := n.expander.Facts(ctx, states)
	for _, fact := range facts {
		i.learn(fact)
	}
	for _, node := range unread {
		i.fail(node)
	}
	return i
}

// probe asks the homes of each node that the cause has not reached. Each server
// passes an inquiry on once, so it costs no more than the ties between them.
func (n *inquiries) probe(ctx context.Context, i *inquiry, cause protocol.Batch) {
	from := sender{linked: cause.Linked}
	if cause.Inquiry != 0 {
		from.told = cause.Told
	}
	byHome, homesOf := map[*peers.Home][]expand.Task{}, map[refs.Ref][]*peers.Home{}
	for _, s := range i.states {
		homes, err := n.router.choose(ctx, s.Node, peers.Forward)
		if err != nil {
			i.fail(s.Node)
			n.dispatcher.ledger.StoreProblem(ctx, []refs.Ref{s.Node}, err)
		}
		homes = slices.DeleteFunc(slices.Clone(homes), func(home *peers.Home) bool { return from.has(home, true) })
		if len(homes) == 0 || !n.probeLog.isNew(cause.Inquiry, n.dispatcher.job.Steps, n.dispatcher.terms.Local(s.Node), s.Leaf) {
			continue
		}
		homesOf[s.Node] = homes
		for _, home := range homes {
			byHome[home] = append(byHome[home], expand.Task{State: s, Kind: protocol.TaskReached})
		}
	}
	for home, tasks := range byHome {
		batch := n.router.batchFor(home, append(askedBeside(home, tasks, homesOf), cause.Told...))
		batch.Probe, batch.Inquiry = true, cause.Inquiry
		if cause.Inquiry == 0 { // only the list of those asked can end it
			batch.Told = append(batch.Told, cause.Told...)
		}
		for len(tasks) > 0 {
			tasks = n.dispatcher.sendSome(ctx, &request{line: n.dispatcher.lineTo(home), inquiry: i}, tasks, batch)
		}
	}
}

// askedBeside lists the other servers that are asked about all that one is.
func askedBeside(home *peers.Home, tasks []expand.Task, homesOf map[refs.Ref][]*peers.Home) (asked []protocol.Instance) {
	for _, other := range homesOf[tasks[0].Node] {
		if other != home && other.Peer != nil && other.Partner == nil && other.Peer.Instance() != 0 &&
			(home.Peer == nil || other.Peer.Instance() != home.Peer.Instance()) &&
			!slices.ContainsFunc(tasks, func(task expand.Task) bool { return !slices.Contains(homesOf[task.Node], other) }) {
			asked = append(asked, other.Peer.Instance())
		}
	}
	return asked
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
