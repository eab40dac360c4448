package walk

import (
	"context"
	"slices"

	"pets/internal/source"
	"pets/internal/walk/expand"
	"pets/internal/walk/peers"
	"pets/internal/walk/protocol"
	"pets/internal/walk/refs"
	"pets/internal/walk/result"
	"pets/internal/walk/view"
)

// startFinder finds the servers that describe a start, or names like one that none has.
type startFinder struct {
	self      string
	job       protocol.Job
	finder    view.Finder
	directory *peers.Directory
	terms     *refs.Terms
	ledger    *expand.Ledger
	expander  *expand.Expander
	router    *router
	suggested map[refs.Ref]bool
	unknown   int // nodes that were handed over in vain
}

// seek asks all servers for the starts that need it, and returns those.
func (k *startFinder) seek(ctx context.Context, starts []expand.State) (sought []expand.Task) {
	for i, presence := range k.lookUp(ctx, expand.NodesOf(starts)) {
		start := starts[i]
		if presence == view.AsSubject || presence == view.AsObject && !k.expander.StartNeedsHome() || k.terms.Local(start.Node).IsBlank() {
			continue
		}
		k.reportKnown(start.Node, presence)
		k.expander.Seek(start)
		if presence == view.Absent {
			k.router.noteAbsent(start.Node)
		}
		sought = append(sought, expand.Task{State: start, Kind: protocol.TaskSeek})
	}
	k.router.route(ctx, sought)
	return sought
}

// answer starts the walk at each sought node that this server describes.
func (k *startFinder) answer(ctx context.Context, seeks []expand.Task) {
	for i, presence := range k.lookUp(ctx, expand.NodesOf(seeks)) {
		k.reportKnown(seeks[i].Node, presence)
		if presence == view.AsSubject {
			k.expander.Visit(expand.State{Node: seeks[i].Node, TTL: seeks[i].TTL, When: seeks[i].When})
		}
	}
}

// withoutAbsent leaves out the tasks at names that this server does not have, unless they are for all.
func (k *startFinder) withoutAbsent(ctx context.Context, tasks []expand.Task) (kept []expand.Task) {
	for i, presence := range k.lookUp(ctx, expand.NodesOf(tasks)) {
		if presence != view.Absent || k.job.Everywhere || tasks[i].Kind > protocol.TaskTake || !k.terms.Local(tasks[i].Node).IsIRI() {
			kept = append(kept, tasks[i])
		}
	}
	return kept
}

// mostNamed is how many unknown nodes get a warning of their own.
const mostNamed = 10

func (k *startFinder) checkStrays(ctx context.Context) { k.checkUnknown(ctx, k.expander.Strays()) }

// checkUnknown keeps a false node that its home does not know from passing as an end.
func (k *startFinder) checkUnknown(ctx context.Context, nodes []refs.Ref) {
	if len(nodes) == 0 || k.job.Everywhere || k.directory.IsAlone() {
		return
	}
	has := func(node refs.Ref) bool { return k.directory.Has(k.terms.Local(node)) }
	if k.terms.KnowsAll() && k.finder.Grant == nil && k.finder.Filter.Prepare(ctx) == nil && !k.finder.Filter.HasMarks() {
		has = func(node refs.Ref) bool { return !k.terms.IsLacking(node) }
	}
	nodes = slices.DeleteFunc(nodes, func(node refs.Ref) bool { return has(node) || !k.terms.Local(node).IsIRI() })
	for i, presence := range k.lookUp(ctx, nodes) {
		if presence != view.Absent {
			continue
		}
		k.ledger.LeaveUndone(nodes[i])
		if k.unknown++; k.unknown <= mostNamed {
			k.ledger.Warn(result.Warning{Code: result.UnknownAtHome, Server: k.self, Subject: string(k.terms.Local(nodes[i]))})
		} else {
			k.ledger.WarnOfSelf(result.UnknownAtHome)
		}
	}
}

// lookUp returns nothing if the source fails.
func (k *startFinder) lookUp(ctx context.Context, nodes []refs.Ref) []view.Presence {
	found, err := k.finder.LookUp(ctx, nodes)
	if err != nil {
		k.ledger.StoreProblem(ctx, nodes, err)
	}
	return found
}

func (k *startFinder) reportKnown(node refs.Ref, presence view.Presence) {
	if presence != view.Absent {
		k.ledger.Emit(protocol.Event{Kind: protocol.EventKnown, Node: node, Detail: uint32(presence - view.AsObject)})
	}
}

// suggest offers this server's names that are like one which no server knows,
// and asks the others for theirs.
func (k *startFinder) suggest(ctx context.Context, s expand.State) {
	node := s.Node
	unknown := k.terms.Local(node)
	if !unknown.IsIRI() || k.suggested[node] {
		return
	}
	if k.suggested == nil {
		k.suggested = map[refs.Ref]bool{}
	}
	k.suggested[node] = true
	k.router.route(ctx, []expand.Task{{State: expand.State{Node: node, From: s.From}, Kind: protocol.TaskSuggest}})
	for _, near := range source.NearNames(ctx, k.finder.Public, unknown) {
		k.ledger.Emit(protocol.Event{Kind: protocol.EventNear, Node: k.terms.OfLocal(near)})
	}
}
