package walk

import (
	"cmp"
	"context"
	"slices"

	"pets/internal/walk/expand"
	"pets/internal/walk/intime"
	"pets/internal/walk/peers"
	"pets/internal/walk/protocol"
	"pets/internal/walk/refs"
	"pets/internal/walk/timing"
	"pets/internal/walk/view"
)

// dealer is a run's use of its view.Trade. A nil one is for a server with no roles.
type dealer struct {
	trade     view.Trade
	scope     view.Scope // nil unless the caller has a role
	terms     *refs.Terms
	ledger    *expand.Ledger
	keeper    *intime.Keeper
	directory *peers.Directory
	// isForRows is set for the one walk of a report that gives its rows. No other has a use for warnings and summaries.
	isForRows bool
	// admitted are the batches to walk again if the scope grows where they have been.
	admitted []protocol.Batch
}

func scopeOf(trade view.Trade) view.Scope {
	if trade == nil {
		return nil
	}
	return trade.Scope()
}

func (d *dealer) hasScope() bool { return d != nil && d.scope != nil }

// within returns a caller's view for one walk.
func within(shown *view.CallerView, scope view.Scope) *view.CallerView {
	if scope == nil {
		return shown
	}
	own, grant := *shown, *shown.Grant
	own.Data, own.Grant, grant.Holds = scope, &grant, scope.Holds
	return &own
}

// admit widens the scope by a batch, and leaves out the tasks that still lie outside. It reports what view.Trade does.
func (d *dealer) admit(ctx context.Context, batch *protocol.Batch) (hasRegrown bool) {
	batch.Tasks = slices.DeleteFunc(slices.Clone(batch.Tasks), func(task protocol.Task) bool { return task.Kind == protocol.TaskSuggest })
	things := make([]view.Thing, len(batch.Tasks))
	for i, task := range batch.Tasks {
		things[i] = view.Thing{Node: task.Node, Times: timing.ReadTimes(task.Times)}
	}
	hasRegrown = d.trade.Admit(ctx, batch.Caller, things)
	batch.Tasks, batch.Blind = slices.DeleteFunc(batch.Tasks, func(task protocol.Task) bool { return !d.scope.Holds(task.Node) }), false
	d.tell()
	return hasRegrown
}

func (d *dealer) admitStarts(ctx context.Context, starts []expand.State) {
	if d != nil {
		things := make([]view.Thing, len(starts))
		for i, start := range starts {
			things[i] = d.thingOf(start)
		}
		d.trade.Admit(ctx, "", things)
		d.tell()
	}
}

func (d *dealer) thingOf(s expand.State) view.Thing {
	thing := view.Thing{Node: d.terms.Local(s.Node), Times: timing.AllTimes}
	if s.When != 0 {
		thing.Times = d.keeper.Times(s.When)
	}
	return thing
}

// route passes each of some tasks to each partner that had its node.
func (d *dealer) route(ctx context.Context, tasks []expand.Task, forRecords bool, take func(*peers.Home, expand.Task)) {
	if d == nil || len(tasks) == 0 {
		return
	}
	things := make([]view.Thing, len(tasks))
	for i, task := range tasks {
		if task.Kind != protocol.TaskSuggest && d.terms.Original(task.Node) == task.Node {
			things[i] = d.thingOf(task.State)
		}
	}
	for _, h := range d.trade.Route(ctx, things, forRecords) {
		task, times := tasks[h.At], things[h.At].Times
		if h.Times != nil && !slices.Equal(h.Times, times.Held) {
			times.Held = h.Times
			task.When = d.keeper.Number(times)
		}
		if home := d.directory.Trader(h.Partner); home != nil {
			take(home, task)
		}
	}
	d.tell()
}

// tell enters the trade's findings in the ledger.
func (d *dealer) tell() {
	problems, warnings := d.trade.Findings()
	for _, problem := range problems {
		node := d.terms.OfLocal(cmp.Or(problem.Node, protocol.Nowhere))
		d.ledger.Problem(protocol.ProblemEvent(d.terms, problem, 0).At(node))
	}
	for i := 0; d.isForRows && i < len(warnings); i++ {
		d.ledger.Warn(warnings[i])
	}
}

func (d *dealer) summarize(ctx context.Context) {
	if d.hasScope() && d.isForRows {
		d.trade.Summarize(ctx)
		d.tell()
	}
}
