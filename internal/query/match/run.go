package match

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/google/uuid"

	"pets/internal/base/budget"
	"pets/internal/evaltree"
	"pets/internal/evaltree/syntax"
	"pets/internal/query/fetched"
	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/walk"
	"pets/internal/walk/result"
)

// Server is the entry server. A *walk.Walker is one.
type Server interface {
	Name() string
	Walk(ctx context.Context, query walk.Query, sink result.Sink) budget.Stats
	Catalog() source.Catalog
}

// Options says how a query is asked.
type Options struct {
	ID         uuid.UUID // made up if zero
	TTL        int       // the most edges in a route
	Everywhere bool      // put every step to every server
	Limits     Limits
}

// Run gives the sink the routes that the query selects, with their edges, and
// their last nodes as matches. Whatever goes wrong reaches it as a Problem.
func (q *Query) Run(ctx context.Context, server Server, options Options, sink result.RouteSink) budget.Stats {
	ctx, cost := budget.WithCost(ctx)
	r := run{Query: q, server: server, options: options, sink: sink}
	switch found, starts, err := r.fetchGraph(ctx); {
	case err == nil:
		r.listRoutes(ctx, found, starts)
	case ctx.Err() != nil:
		r.problem(result.ProblemLimit, "", budget.Why(ctx))
	default:
		r.problem(result.ProblemStore, "", err.Error())
	}
	return cost.Stats()
}

type run struct {
	*Query
	server  Server
	options Options
	sink    result.RouteSink
}

func (r *run) problem(kind result.ProblemKind, node rdf.Term, message string) {
	r.sink.Problem(result.Problem{Kind: kind, Node: node, Server: r.server.Name(), Detail: message})
}

func (r *run) walk(ctx context.Context, query walk.Query, sink result.Sink) {
	query.ID, query.Everywhere, query.EachLeaf = r.options.ID, r.options.Everywhere, true
	budget.CountRequests(ctx, r.server.Walk(ctx, query, sink))
}

// fetchGraph also returns the nodes that the walk began at.
func (r *run) fetchGraph(ctx context.Context) (found *fetched.Graph, starts []rdf.Term, err error) {
	found, starts = fetched.NewGraph(r.fetch.Plan, budget.NewMeter(ctx)), []rdf.Term{r.fetch.Path.Start}
	query := walk.Query{Path: r.fetch.Path, TTL: r.options.TTL}
	if r.fetch.readsProperties {
		query.TTL = min(query.TTL+1, math.MaxUint16)
	}
	if r.unanchored() {
		if query.Starts, err = r.ownNodes(ctx); err != nil || len(query.Starts) == 0 {
			return found, nil, err
		}
		starts = r.asReported(ctx, query.Starts)
	}
	for _, start := range starts {
		found.Add(start)
	}
	r.walk(ctx, query, fetchSink{r.sink, found, &r.fetch, r.options.TTL})
	return found, starts, nil
}

// ownNodes lists the entry server's nodes. Literals count only where the pattern
// can leave one, and what only ties servers together does not count.
func (r *run) ownNodes(ctx context.Context) ([]rdf.Term, error) {
	triples, err := r.server.Catalog().Match(ctx, rdf.Triple{}, 0)
	leavesLiterals := slices.ContainsFunc(compile(r.Query, r.expression, anyWalk).follow[0], func(t transition) bool {
		return r.steps[t.leaf].Backward
	})
	meter, met := budget.NewMeter(ctx), map[rdf.Term]bool{}
	for i := 0; i < len(triples) && meter.Work(1); i++ {
		t := triples[i]
		if t.P == rdf.HasIP {
			continue
		}
		met[t.S] = true
		if t.P != rdf.PointsToServer && (leavesLiterals || !t.O.IsLiteral()) {
			met[t.O] = true
		}
	}
	nodes := slices.Collect(maps.Keys(met))
	if !budget.Sort(meter, nodes, cmp.Compare) {
		return nil, ctx.Err()
	}
	return nodes, err
}

// asReported spells the entry server's blank nodes as a walk's result does, by
// a walk of no steps from them.
func (r *run) asReported(ctx context.Context, nodes []rdf.Term) (reported []rdf.Term) {
	var blanks []rdf.Term
	for _, node := range nodes {
		if node.IsBlank() {
			blanks = append(blanks, node)
		} else {
			reported = append(reported, node)
		}
	}
	if blanks == nil {
		return reported
	}
	found := r.stay(ctx, nowhere, blanks)
	for _, problem := range found.Problems {
		r.sink.Problem(problem)
	}
	return append(reported, found.Matches...)
}

// stay is a walk of no steps, from a node or else from several.
func (r *run) stay(ctx context.Context, node rdf.Term, several []rdf.Term) (found result.Result) {
	path, _ := evaltree.Parse(string(node), syntax.Options{Prefixes: r.Prefixes}) // any term but a blank node is a path
	r.walk(ctx, walk.Query{Path: path, Starts: several, MatchesOnly: true}, &found)
	return found
}

// lookForFarEnd warns if no server knows the named end that the walk did not
// begin at. No route to a mistyped batch would read as "not affected".
func (r *run) lookForFarEnd(ctx context.Context, g *graph) {
	far := r.target.name
	if r.fetch.backward {
		far = r.source.name
	}
	if far != "" && far != r.fetch.Path.Start && !g.hasEdgeAt(far) {
		for _, warning := range r.stay(ctx, far, nil).Warnings {
			r.sink.Warning(warning)
		}
	}
}

func (r *run) listRoutes(ctx context.Context, found *fetched.Graph, starts []rdf.Term) {
	limits := newLimiter(ctx, r.options.Limits)
	g := newGraph(r.Query, found, limits)
	if g == nil || limits.meter.IsSpent() {
		r.problem(result.ProblemLimit, "", budget.Why(ctx))
		return
	}
	l := r.newLister(g, limits)
	l.list(r.ends(g, starts))
	r.report(g, l.selection.routes())
	r.lookForFarEnd(ctx, g)
	if limits.spent != "" {
		r.problem(result.ProblemLimit, "", limits.spent)
	} else if l.tooLong != nil {
		node := l.tooLong.source
		if node == anyNode {
			node = l.tooLong.target
		}
		r.problem(result.ProblemTTL, g.Terms[node], fmt.Sprintf("paths longer than the TTL of %d were not listed", r.options.TTL))
	}
}

func (r *run) newLister(g *graph, limits *limiter) *lister {
	covered := r.restrictor
	if covered == shortest && !r.condition.readsOnlyEnds() {
		// The shortest path that passes the condition need not be made of shortest parts.
		covered = anyWalk
	}
	return &lister{
		search:     &search{query: r.Query, graph: g, budget: limits, ttl: r.options.TTL, lengths: map[scopeAt]*shortestLengths{}},
		automaton:  compile(r.Query, r.expression, covered),
		restrictor: r.restrictor,
		condition:  r.condition,
		closed:     r.closed(),
		unanchored: r.unanchored(),
		selection:  newSelection(r.selector),
		keep:       func(kept route) bool { return limits.route(len(kept.edges)) },
	}
}

// ends returns the nodes at which a route may begin and end.
func (r *run) ends(g *graph, starts []rdf.Term) (sources, targets []nodeID) {
	switch {
	case r.source.name != "":
		sources = g.known(r.source.name)
	case r.target.name != "":
		sources = g.everyNode()
	default:
		sources = g.known(starts...)
	}
	if r.target.name != "" {
		return sources, g.known(r.target.name)
	}
	return sources, g.everyNode()
}

func (r *run) report(g *graph, routes []route) {
	shown, matched := map[edgeID]bool{}, map[nodeID]bool{}
	for _, found := range routes {
		whole := result.Route{Nodes: make([]rdf.Term, len(found.nodes)), Edges: make([]rdf.Triple, len(found.edges))}
		for i, node := range found.nodes {
			whole.Nodes[i] = g.Terms[node]
		}
		for i, id := range found.edges {
			edge := g.EdgeOf(g.edges[id])
			whole.Edges[i] = edge.Triple
			if !shown[id] {
				shown[id] = true
				r.sink.Edge(edge)
			}
		}
		if last := found.nodes[len(found.edges)]; !matched[last] {
			matched[last] = true
			r.sink.Match(g.Terms[last])
		}
		r.sink.Route(whole)
	}
}
