package traverse

import (
	"context"

	"pets/internal/protocol"
	"pets/internal/refs"
	"pets/internal/source"
	"pets/internal/traverse/expand"
	"pets/internal/view"
)

// seeker finds the servers that describe a start, or names like one that none has.
type seeker struct {
	finder    view.Finder
	terms     *refs.Terms
	ledger    *expand.Ledger
	expander  *expand.Expander
	router    *router
	suggested map[refs.Ref]bool
}

// seek asks all servers for the starts that need it, and returns those.
func (k *seeker) seek(ctx context.Context, starts []expand.State) (sought []expand.Task) {
	for i, presence := range k.lookUp(ctx, expand.NodesOf(starts)) {
		start := starts[i]
		if presence == view.AsSubject || presence == view.AsObject && !k.expander.StartNeedsHome() || k.terms.Local(start.Node).IsBlank() {
			continue
		}
		k.reportKnown(start.Node, presence)
		k.expander.Seek(start)
		sought = append(sought, expand.Task{State: start, Kind: protocol.TaskSeek})
	}
	k.router.route(ctx, sought, nil)
	return sought
}

// answer starts the walk at each sought node that this server describes.
func (k *seeker) answer(ctx context.Context, seeks []expand.Task) {
	for i, presence := range k.lookUp(ctx, expand.NodesOf(seeks)) {
		k.reportKnown(seeks[i].Node, presence)
		if presence == view.AsSubject {
			k.expander.Visit(expand.State{Node: seeks[i].Node, TTL: seeks[i].TTL})
		}
	}
}

// lookUp returns nothing if the source fails.
func (k *seeker) lookUp(ctx context.Context, nodes []refs.Ref) []view.Presence {
	found, err := k.finder.LookUp(ctx, nodes)
	if err != nil {
		k.ledger.StoreProblem(ctx, nodes, err)
	}
	return found
}

func (k *seeker) reportKnown(node refs.Ref, presence view.Presence) {
	if presence != view.Absent {
		k.ledger.Emit(protocol.Event{Kind: protocol.EventKnown, Node: node, Detail: uint32(presence - view.AsObject)})
	}
}

// suggest offers this server's names that are like one which no server knows,
// and asks the others for theirs.
func (k *seeker) suggest(ctx context.Context, node refs.Ref, told []protocol.Instance) {
	unknown := k.terms.Local(node)
	if !unknown.IsIRI() || k.suggested[node] {
		return
	}
	if k.suggested == nil {
		k.suggested = map[refs.Ref]bool{}
	}
	k.suggested[node] = true
	k.router.route(ctx, []expand.Task{{State: expand.State{Node: node}, Kind: protocol.TaskSuggest}}, told)
	for _, near := range source.NearNames(ctx, k.finder.Public, unknown) {
		k.ledger.Emit(protocol.Event{Kind: protocol.EventNear, Node: k.terms.OfLocal(near)})
	}
}
