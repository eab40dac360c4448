package report

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"

	"golang.org/x/sync/errgroup"

	"pets/internal/base/budget"
	"pets/internal/evaltree/syntax"
	"pets/internal/query"
	"pets/internal/query/report/holding"
	"pets/internal/rdf"
	"pets/internal/walk"
	"pets/internal/walk/result"
	"pets/internal/walk/view"
)

// walksAtOnce bounds what one report asks of the network at a time.
const walksAtOnce = 4

// asker walks on behalf of one caller, and keeps what a reader must be told.
type asker struct {
	queries *query.Service
	options query.Options
	// named are the things that were asked for, and doubtedStarts has why some may be others.
	named         []rdf.Term
	doubtedStarts map[rdf.Term]string
	holders       map[rdf.Term][]view.Holder // of some of those, by the suppliers' word

	mutex    sync.Mutex
	problems []shortfall
	warnings []string
	loaded   map[string]string // by server
	stats    budget.Stats
}

func (a *asker) walk(ctx context.Context, asked walk.Query, sink result.Sink) {
	a.count(a.queries.Walker.Walk(ctx, asked, sink))
}

func (a *asker) count(stats budget.Stats) {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	a.stats.PeerRequests += stats.PeerRequests
	a.stats.StoreRequests += stats.StoreRequests
}

func (a *asker) warn(messages ...string) {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	for _, message := range messages {
		if !slices.Contains(a.warnings, message) {
			a.warnings = append(a.warnings, message)
		}
	}
}

func (a *asker) passOn(warnings []result.Warning) {
	for _, warning := range warnings {
		if warning.Code == result.LoadedAt {
			a.noteAge(warning.Server, warning.Subject)
		} else if !isOfRole(warning) {
			a.warn(warning.Message())
		}
	}
}

// fallShort notes problems that may have cost some facts, or with none named, links.
func (a *asker) fallShort(missing string, problems ...result.Problem) {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	for _, problem := range problems {
		a.problems = append(a.problems, shortfall{Problem: problem, missing: missing})
	}
}

// gathered is all that the network said for one report.
type gathered struct {
	*plan
	starts []rdf.Term
	links  *facts // of the step alone, so that its problems and ends are those of the rows
	about  map[*need]*facts
	below  result.Result // one step down from the starts of a recall, which tells their servers
	// doubts are the problems that may have cost a link or a quantity.
	doubts   []result.Problem
	refused  refusals
	asked    string // the server
	hasRoles bool   // some partner of that has one
	ownCodes map[rdf.Term]bool

	ties         *tiePaths // if the walks were wide
	scouted      []result.Problem
	refusedTies  refusals
	implied      map[rdf.Triple]bool
	examined     map[rdf.Term]bool // for implied ties
	names        aliases
	isSurelyHeld map[[2]rdf.Term]bool // for each tie that is a supplier's word, by holder and goods
	// linkSteps are trace:madeFrom and trace:contains among the links, once they are needed.
	linkSteps [2]id

	// Where links are between packages: which SBOMs list each, and what follows from that.
	listings *facts
	holdings *holding.Verdict
	lent     map[[2]rdf.Term]bool // links that do not count, by whole and part
}

// gather takes its walks at once, and they are as many whatever the number of rows and columns.
func (a *asker) gather(ctx context.Context, p *plan, starts []rdf.Term) (*gathered, error) {
	g := &gathered{plan: p, starts: starts, about: map[*need]*facts{}, refused: refusals{}, asked: a.queries.Walker.Name()}
	g.refusedTies, g.implied, g.examined = refusals{}, map[rdf.Triple]bool{}, map[rdf.Term]bool{}
	g.isSurelyHeld, g.hasRoles = map[[2]rdf.Term]bool{}, a.queries.Walker.NewTrade != nil
	all, err := a.walkAll(ctx, g)
	if err != nil {
		return nil, err
	}
	if g.hasRoles {
		if g.ownCodes, err = a.findOwnCodes(ctx, g.links, all); err != nil {
			return nil, err
		}
	}
	// Servers answer in any order, and the first problem is the one that totals name.
	slices.SortStableFunc(g.links.problems, func(a, b result.Problem) int { return strings.Compare(a.Server, b.Server) })
	// A role stops short only at the far end of a delivery, so what leads there is all known.
	g.doubts = slices.DeleteFunc(slices.Clone(g.links.problems), func(p result.Problem) bool { return p.Code == result.ShowsOwn || p.Code == result.Unconfirmed })
	a.fallShort("", g.links.problems...)
	a.passOn(g.links.warnings)
	a.missStaleLists(g)
	defer a.tellOfRefusals(g)
	if slices.ContainsFunc(g.news(all.problems), isDenial) {
		return g, a.gatherApart(ctx, g)
	}
	for _, need := range p.needs() {
		g.about[need] = all
	}
	a.takeNews(g, all, nil)
	return g, nil
}

// missStaleLists is for a recall. A partner that cannot be reached may have taken the goods since it last gave its list.
func (a *asker) missStaleLists(g *gathered) {
	for _, warning := range g.links.warnings {
		if warning.Code != result.StaleList || g.Kind != Recall {
			continue
		}
		problem := result.Problem{Kind: result.ProblemPeer, Code: result.LateList, Server: warning.Subject}
		if warning.Subject == "" {
			problem.Code, problem.Server = result.BehindIt, warning.Server
		}
		if !slices.ContainsFunc(g.links.problems, func(met result.Problem) bool { return met.Server == problem.Server }) {
			a.fallShort("", problem)
		}
	}
}

func (a *asker) walkOnce(ctx context.Context, g *gathered) (all *facts, err error) {
	var walks errgroup.Group
	walks.Go(func() (err error) { g.links, err = a.fetch(ctx, g, nil, false); return err })
	walks.Go(func() (err error) { all, err = a.fetch(ctx, g, g.needs(), true); return err })
	if g.below = (result.Result{}); g.Kind == Recall {
		asked := a.options.Walk(g.down)
		asked.Starts, asked.TTL = g.starts, 1
		walks.Go(func() error { a.walk(ctx, asked, &g.below); return nil })
	}
	err = walks.Wait()
	return all, err
}

func isDenial(problem result.Problem) bool { return problem.Kind == result.ProblemDenied }

// gatherApart finds out which needs a closed server or a private node stands in the way of, with a walk for each.
func (a *asker) gatherApart(ctx context.Context, g *gathered) (err error) {
	needs := g.needs()
	found := make([]*facts, len(needs))
	if found[0], err = a.fetch(ctx, g, []*need{g.labels}, false); err != nil {
		return err
	}
	withLabels := !slices.ContainsFunc(g.news(found[0].problems), isDenial)
	var walks errgroup.Group
	walks.SetLimit(walksAtOnce)
	for i := 1; i < len(needs); i++ {
		walks.Go(func() (err error) { found[i], err = a.fetch(ctx, g, needs[i:i+1], withLabels); return err })
	}
	if err := walks.Wait(); err != nil {
		return err
	}
	for i, need := range needs {
		g.about[need] = found[i]
		a.takeNews(g, found[i], need)
	}
	return nil
}

func (a *asker) fetch(ctx context.Context, g *gathered, needs []*need, withLabels bool) (*facts, error) {
	composed, err := compose(g.starts[0], g.step, g.ties, needs, withLabels)
	if err != nil {
		return nil, syntax.ErrorAt(g.Along, 0, "along and the columns are too much for one path: %v", err)
	}
	asked := g.query(a.options, composed.Path)
	asked.Starts, asked.EachLeaf, asked.WantsOneState, asked.WantsTimes = g.walkedFrom(), true, len(needs) == 0, len(needs) == 0
	asked.WantsAges = len(needs) == 0
	// The TTL is for the way to a thing, and its facts lie a little farther.
	for _, need := range needs {
		asked.TTL = min(max(asked.TTL, a.options.TTL+len(need.path.Steps)+1), walk.MaxTTL)
	}
	found := newFacts(ctx, composed)
	a.walk(ctx, asked, found)
	for tie := range g.implied {
		found.Edge(result.Edge{Triple: tie, Server: g.asked})
	}
	found.Finish()
	a.mutex.Lock()
	defer a.mutex.Unlock()
	if len(needs) > 0 {
		found.problems = g.refused.take(found.problems, g.needs())
	}
	if g.ties != nil {
		found.problems = g.takeTieRefusals(found.problems)
	}
	return found, nil
}

// news leaves out the problems whose cause the walk of the links has met too.
func (g *gathered) news(problems []result.Problem) []result.Problem {
	causeOf := func(problem result.Problem) result.Problem {
		switch problem.Node = ""; problem.Kind {
		case result.ProblemTTL:
			problem = result.Problem{Kind: problem.Kind}
		case result.ProblemPeer:
			problem = result.Problem{Kind: problem.Kind, Server: problem.Server}
		default:
		}
		return problem
	}
	met := map[result.Problem]bool{}
	for _, problem := range g.links.problems {
		met[causeOf(problem)] = true
	}
	return slices.DeleteFunc(slices.Clone(problems), func(problem result.Problem) bool { return met[causeOf(problem)] })
}

// takeNews notes what a walk for one need has met, or with no need, one for all.
func (a *asker) takeNews(g *gathered, f *facts, of *need) {
	a.passOn(f.warnings)
	for _, problem := range g.news(f.problems) {
		if problem.Kind != result.ProblemTTL && (of == nil || of == g.quantities) {
			g.doubts = append(g.doubts, problem)
		}
		switch {
		case of == nil:
			a.fallShort("", problem)
		case isDenial(problem) && g.isMoot(of, problem.Server):
		case !of.essential && isDenial(problem):
			a.warn(fmt.Sprintf("%s are missing: server %s does not show them", of.name, problem.Server))
		default:
			a.fallShort(of.name, problem)
		}
	}
}
