package walk

import (
	"context"

	"pets/internal/walk/expand"
	"pets/internal/walk/intime"
	"pets/internal/walk/protocol"
	"pets/internal/walk/refs"
	"pets/internal/walk/result"
	"pets/internal/walk/timing"
)

// recordsInquiry gathers what other servers know to have happened to some containers and
// vessels: the DELETE is often at another firm than the ADD. It names only those, and no goods.
type recordsInquiry struct {
	questions []intime.Question // none if another server has asked
	answers   map[refs.Ref][]string
	problems  []protocol.Event
}

func (i *inquiry) learnRecords(node refs.Ref, records string) {
	if i != nil && i.records != nil {
		i.records.answers[node] = append(i.records.answers[node], records)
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
	i.records = &recordsInquiry{questions: questions, answers: map[refs.Ref][]string{}}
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
	for node, texts := range i.answers {
		for _, text := range texts {
			answers[node] = timing.AppendRecords(answers[node], text)
		}
	}
	n.expander.Learn(ctx, i.questions, answers)
	for _, problem := range i.problems {
		if n.keeper.KeepsToTime(problem.Node) {
			n.dispatcher.ledger.Warn(result.Warning{Code: result.RecordsUnheard, Server: n.dispatcher.terms.Text(problem.Server)})
		}
	}
}

// answerForRecords reports this server's records, and those of the servers behind it.
func (n *inquiries) answerForRecords(ctx context.Context, tasks []expand.Task, probe protocol.Batch) {
	ledger, terms, nodes := n.dispatcher.ledger, n.dispatcher.terms, expand.NodesOf(tasks)
	i := newRecordsInquiry(tasks, nil)
	for node, records := range n.keeper.Records(ctx, nodes) {
		i.learnRecords(node, timing.SpellRecords(records))
	}
	if err := n.keeper.Err(); err != nil {
		ledger.StoreProblem(ctx, nodes, err)
	}
	n.expander.Inspect(ctx, nodes)
	n.passOn(ctx, i, probe)
	for node, texts := range i.records.answers {
		for _, text := range texts {
			ledger.Emit(protocol.Event{Kind: protocol.EventRecords, Node: node, Other: terms.OfText(text)})
		}
	}
	for _, problem := range i.records.problems {
		ledger.Emit(problem)
	}
}
