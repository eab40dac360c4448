package walk

import (
	"context"
	"slices"
	"strconv"

	"pets/internal/rdf"
	"pets/internal/walk/expand"
	"pets/internal/walk/intime"
	"pets/internal/walk/names"
	"pets/internal/walk/peers"
	"pets/internal/walk/protocol"
	"pets/internal/walk/refs"
	"pets/internal/walk/result"
	"pets/internal/walk/timing"
)

// recordsInquiry gathers what other servers know to have happened to some containers and
// vessels: the DELETE is often at another firm than the ADD. It names only those, and no goods.
type recordsInquiry struct {
	questions []intime.Question // none if another server has asked
	answers   map[refs.Ref][]recordsAnswer
	problems  []protocol.Event
}

// recordsAnswer is one server's records of one thing.
type recordsAnswer struct {
	text string
	from *peers.Home // nil for this server's own
	// isRelayed is set if they are those of a server behind that one.
	isRelayed bool
	author    uint32
}

// authorTag lets only those who know a server's instance tell that it gave some records.
func (n *inquiries) authorTag(container refs.Ref, server protocol.Instance) uint32 {
	return uint32(timing.DigestOf(n.dispatcher.terms.Shared(container), rdf.Text(strconv.FormatUint(uint64(server), 16))))
}

func (i *inquiry) learnRecords(node refs.Ref, answer recordsAnswer) {
	if i != nil && i.records != nil {
		i.records.answers[node] = append(i.records.answers[node], answer)
	}
}

// keeps takes a problem that only widens the answer. If the walk needs that server, it meets the problem itself.
func (i *inquiry) keeps(problem protocol.Event) bool {
	if i == nil || i.records == nil {
		return false
	}
	i.records.problems = append(i.records.problems, problem)
	return true
}

func newRecordsInquiry(tasks []expand.Task, questions []intime.Question) *inquiry {
	i := newInquiry(tasks)
	i.records = &recordsInquiry{questions: questions, answers: map[refs.Ref][]recordsAnswer{}}
	return i
}

// askForRecords begins an inquiry, which conclude will end.
func (n *inquiries) askForRecords(ctx context.Context, questions []intime.Question) {
	if len(questions) == 0 {
		return
	}
	tasks := make([]expand.Task, len(questions))
	for i, q := range questions {
		if tasks[i] = (expand.Task{State: expand.State{Node: q.Node}, Kind: protocol.TaskReached}); q.Reach == intime.All {
			tasks[i].Kind = protocol.TaskSeek
		}
	}
	n.pursue(ctx, newRecordsInquiry(tasks, questions))
}

func (n *inquiries) concludeRecords(ctx context.Context, i *recordsInquiry) {
	answers := make(map[refs.Ref][]timing.Record, len(i.answers))
	for node, heard := range i.answers {
		var records []timing.Record
		ends := make([]int, len(heard))
		for at, answer := range heard {
			records = timing.AppendRecords(records, answer.text)
			ends[at] = len(records)
		}
		answers[node] = records
		n.noteRoutes(node, heard, records, ends)
	}
	n.expander.Learn(ctx, i.questions, answers)
	for _, problem := range i.problems {
		if n.keeper.KeepsToTime(problem.Node) {
			n.dispatcher.ledger.Warn(result.Warning{Code: result.RecordsUnheard, Server: n.dispatcher.terms.Text(problem.Server)})
		}
	}
}

// noteRoutes is for a container that was unpacked behind a partner. Its children are handed
// only to the partners that list them, which one that passed it on unopened does not.
func (n *inquiries) noteRoutes(container refs.Ref, heard []recordsAnswer, records []timing.Record, ends []int) {
	isFar := func(answer recordsAnswer) bool {
		// Under grants, this server and its partners may show more of their records to another than to this walk.
		isAuthor := func(server protocol.Instance) bool { return n.authorTag(container, server) == answer.author }
		return answer.isRelayed && answer.from.Partner != nil && !answer.from.Partner.Guest && !answer.from.IsTrader && !isAuthor(n.router.self) && !n.router.directory.HasPartner(isAuthor)
	}
	if n.dispatcher.job.Everywhere || !slices.ContainsFunc(heard, isFar) {
		return
	}
	routes, start := make([]intime.Route, len(heard)), 0
	for i, answer := range heard {
		if routes[i].Records, start = slices.Clone(records[start:ends[i]]), ends[i]; isFar(answer) {
			routes[i].Partner = answer.from.Name
			routes[i].Lists = func(child rdf.Term) bool { return answer.from.Partner.List.Has(names.Of(child)) }
		}
	}
	n.keeper.NoteRoutes(container, routes)
}

// answerForRecords reports this server's records, and those of the servers behind it.
func (n *inquiries) answerForRecords(ctx context.Context, tasks []expand.Task, probe protocol.Batch) {
	ledger, terms, nodes := n.dispatcher.ledger, n.dispatcher.terms, expand.NodesOf(tasks)
	i := newRecordsInquiry(tasks, nil)
	if n.router.dealer.hasScope() {
		n.answerInScope(ctx, i, probe)
		return
	}
	for node, records := range n.keeper.Records(ctx, nodes) {
		i.learnRecords(node, recordsAnswer{text: timing.SpellRecords(records), author: n.authorTag(node, n.router.self)})
	}
	if err := n.keeper.Err(); err != nil {
		ledger.StoreProblem(ctx, nodes, err)
	}
	n.expander.Inspect(ctx, nodes)
	n.passOn(ctx, i, probe)
	for node, heard := range i.records.answers {
		for _, answer := range heard {
			event := protocol.Event{Kind: protocol.EventRecords, Node: node, Other: terms.OfText(answer.text), Leaf: answer.author}
			if answer.from != nil {
				event.Detail = 1
			}
			ledger.Emit(event)
		}
	}
	for _, problem := range i.records.problems {
		ledger.Emit(problem)
	}
}

// answerInScope gives all as this server's own, since a role does not tell who else knows of a container.
func (n *inquiries) answerInScope(ctx context.Context, i *inquiry, probe protocol.Batch) {
	ledger, terms, dealer := n.dispatcher.ledger, n.dispatcher.terms, n.router.dealer
	n.passOn(ctx, i, probe)
	for _, task := range i.tasks {
		var heard []timing.Record
		for _, answer := range i.records.answers[task.Node] {
			heard = timing.AppendRecords(heard, answer.text)
		}
		if records := dealer.trade.Records(ctx, terms.Local(task.Node), heard); len(records) > 0 {
			ledger.Emit(protocol.Event{Kind: protocol.EventRecords, Node: task.Node, Other: terms.OfText(timing.SpellRecords(records))})
		}
	}
	dealer.tell()
	for _, problem := range i.records.problems {
		ledger.Emit(protocol.ProblemEvent(terms, result.Problem{Kind: result.ProblemPeer, Code: result.BehindIt, Server: n.dispatcher.self}, 0).At(problem.Node))
	}
}
