package walk

import (
	"context"
	"math/rand/v2"
	"slices"

	"pets/internal/evaltree"
	"pets/internal/walk/expand"
	"pets/internal/walk/intime"
	"pets/internal/walk/peers"
	"pets/internal/walk/protocol"
	"pets/internal/walk/refs"
)

// inquiry gathers the facts of all the homes of some nodes, so that their guards
// can be judged. No single home could: one that lacks an edge does not know that
// another has it. Its requests are probes, which share no run and wait for no
// slot, so that waiting for them cannot deadlock. A walk in time gathers records in the same way.
type inquiry struct {
	tasks    []expand.Task
	facts    map[expand.Fact]bool
	unjudged map[refs.Ref]bool // a home was not heard
	open     int               // probes
	records  *recordsInquiry   // set in place of facts
}

func newInquiry(tasks []expand.Task) *inquiry {
	return &inquiry{tasks: tasks, facts: map[expand.Fact]bool{}, unjudged: map[refs.Ref]bool{}}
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
	keeper     *intime.Keeper
	router     *router
	dispatcher *dispatcher
	pending    []*inquiry
}

// open begins an inquiry, which conclude will end.
func (n *inquiries) open(ctx context.Context, states []expand.State) {
	if len(states) == 0 {
		return
	}
	n.pursue(ctx, n.begin(ctx, states))
}

func (n *inquiries) pursue(ctx context.Context, i *inquiry) {
	n.probe(ctx, i, protocol.Batch{Inquiry: rand.Uint64() | 1})
	n.pending = append(n.pending, i)
	n.conclude(ctx)
}

// answer returns the facts that another server's probe asks for.
func (n *inquiries) answer(ctx context.Context, states []expand.State, probe protocol.Batch) map[expand.Fact]bool {
	i := n.begin(ctx, states)
	n.passOn(ctx, i, probe)
	return i.facts
}

// passOn ends a probe that has come round a ring. This server still gives its
// facts: an older one leaves its own out when it begins a probe.
func (n *inquiries) passOn(ctx context.Context, i *inquiry, probe protocol.Batch) {
	if !slices.Contains(probe.Told, n.router.self) {
		n.probe(ctx, i, probe)
		n.dispatcher.waitForAll(ctx)
	}
}

func (n *inquiries) begin(ctx context.Context, states []expand.State) *inquiry {
	i := newInquiry(make([]expand.Task, len(states)))
	for at, s := range states {
		i.tasks[at] = expand.Task{State: s, Kind: protocol.TaskReached}
	}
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
	n.router.dealer.route(ctx, i.tasks, i.records != nil, func(home *peers.Home, task expand.Task) {
		asked := n.questionOf(task)
		if asked.partner, asked.times = home.Name, n.keeper.Spell(task.When); !(sender{told: cause.Told}).isFrom(home) && n.probeLog.isNew(cause.Inquiry, asked) {
			byHome[home] = append(byHome[home], task)
		}
	})
	for _, s := range i.tasks {
		purpose := peers.Forward
		if s.Kind == protocol.TaskSeek {
			purpose = peers.Records
		}
		homes, err := n.router.choose(ctx, s.Node, purpose)
		if err != nil {
			i.fail(s.Node)
			n.dispatcher.ledger.StoreProblem(ctx, []refs.Ref{s.Node}, err)
		}
		homes = slices.DeleteFunc(slices.Clone(homes), func(home *peers.Home) bool { return from.has(home, true) })
		if len(homes) == 0 || !n.probeLog.isNew(cause.Inquiry, n.questionOf(s)) {
			continue
		}
		homesOf[s.Node] = homes
		for _, home := range homes {
			byHome[home] = append(byHome[home], s)
		}
	}
	for home, tasks := range byHome {
		batch := n.router.batchFor(home, append(askedBeside(home, tasks, homesOf), cause.Told...))
		batch.Probe, batch.Inquiry = true, cause.Inquiry
		// Many who are asked for records lack the node, and an older server would warn of that.
		batch.ForRecords, batch.Blind = i.records != nil, i.records != nil
		if cause.Inquiry == 0 { // only the list of those asked can end it
			batch.Told = append(batch.Told, cause.Told...)
		}
		for len(tasks) > 0 {
			tasks = n.dispatcher.sendSome(ctx, &request{line: n.dispatcher.lineTo(home), inquiry: i}, tasks, batch)
		}
	}
}

func (n *inquiries) questionOf(task expand.Task) question {
	return question{steps: n.dispatcher.job.Steps, node: n.dispatcher.terms.Local(task.Node), leaf: task.Leaf}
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
func (n *inquiries) conclude(ctx context.Context) {
	n.pending = slices.DeleteFunc(n.pending, func(i *inquiry) bool {
		if i.open > 0 {
			return false
		}
		if i.records != nil {
			n.concludeRecords(ctx, i.records)
			return true
		}
		for _, task := range i.tasks {
			n.expander.Judge(task.State, i.outcomesAt(task.Node))
		}
		return true
	})
}

func (n *inquiries) undecided() (nodes []refs.Ref) {
	for _, i := range n.pending {
		if i.records == nil { // else its nodes need not be on the walk's way
			nodes = append(nodes, expand.NodesOf(i.tasks)...)
		}
	}
	return nodes
}
