package report

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"pets/internal/evaltree"
	"pets/internal/evaltree/syntax"
	"pets/internal/query/fetched"
	"pets/internal/rdf"
	"pets/internal/walk"
	"pets/internal/walk/protocol"
	"pets/internal/walk/result"
)

// Following ties (ties.go) takes several more steps at every node, and most data has none. So beside a
// report's walks goes a scout, which brings back no edges. Only if it meets a tie are they walked again, wide.

// tiePaths are the steps that a wide walk adds.
type tiePaths struct {
	// across leads to what is as much affected as the node, and up to a class whose own records may be of the node.
	across, up *evaltree.Path
	// ofClass is what makes a product worth going up to, besides a step of the report.
	ofClass *evaltree.Path
	// anyTie is across, and the ties that are always worth going up.
	anyTie, product *evaltree.Path
}

const bothNames = "owl:sameAs|^owl:sameAs"

var tiePathsOf = map[Kind]*tiePaths{
	Trace:  newTiePaths("", ""),
	Recall: newTiePaths("|^trace:product", "|trace:event"),
}

func newTiePaths(moreAcross, moreOfClass string) *tiePaths {
	across := bothNames + "|^trace:lot|^trace:nearTwin" + moreAcross
	return &tiePaths{
		across:  standingPath(across),
		up:      standingPath("{trace:lot|trace:product|trace:nearTwin}/{trace:lot|trace:product|" + bothNames + "}*"),
		ofClass: standingPath(bothNames + moreOfClass),
		anyTie:  standingPath(across + "|trace:lot|trace:nearTwin"),
		product: standingPath("trace:product"),
	}
}

func (c *composer) whole(path *evaltree.Path) *evaltree.Node { return c.copy(path, path.Root, false) }

// steps is {step}*, or with ties {across|up?/step}*/up?.
func (c *composer) steps(step *evaltree.Path, ties *tiePaths) *evaltree.Node {
	op := fetched.Operation
	if ties == nil {
		return op(evaltree.OpStar, c.whole(step))
	}
	round := op(evaltree.OpEither, c.whole(ties.across), op(evaltree.OpSequence, op(evaltree.OpOptional, c.whole(ties.up)), c.whole(step)))
	return op(evaltree.OpSequence, op(evaltree.OpStar, round), op(evaltree.OpOptional, c.whole(ties.up)))
}

// scout is the sink of its walk.
type scout struct {
	result.Result
	found func() // is called at a tie that is sure to matter
	sure  bool
}

func (s *scout) Match(node rdf.Term) {
	if s.Result.Match(node); !s.sure && !node.IsLiteral() && !node.MayBeOfSBOM() { // an SBOM's ties are links too
		s.sure = true
		s.found()
	}
}

// walkAll takes the walks of a report, and takes them again for as long as ties lead to more.
func (a *asker) walkAll(ctx context.Context, g *gathered) (all *facts, err error) {
	all, s, err := a.walkAndScout(ctx, g)
	if err != nil {
		return nil, err
	}
	again := s.sure || ctx.Err() == nil && (g.mayHideTies(s.Warnings) || g.meetsPurls(all, s.Matches))
	if !again {
		g.scouted = g.takeTieRefusals(s.Problems)
	}
	for again || a.imply(ctx, g, all) {
		g.ties, g.scouted, again = tiePathsOf[g.Kind], nil, false
		if all, err = a.walkOnce(ctx, g); err != nil {
			return nil, err
		}
	}
	return all, nil
}

func (a *asker) walkAndScout(ctx context.Context, g *gathered) (all *facts, s *scout, err error) {
	var c composer
	op, ties := fetched.Operation, tiePathsOf[g.Kind]
	plan, err := c.Build(g.starts[0], nil, c.steps(g.step, nil), op(evaltree.OpEither,
		c.whole(ties.anyTie), op(evaltree.OpSequence, c.whole(ties.product), op(evaltree.OpEither, c.whole(ties.ofClass), c.whole(g.step)))))
	if err != nil {
		return nil, nil, syntax.ErrorAt(g.Along, 0, "along is too much for one path: %v", err)
	}
	asked := g.query(a.options, plan.Path)
	asked.Starts, asked.MatchesOnly, asked.TTL = g.starts, true, min(asked.TTL+len(g.step.Steps)+1, walk.MaxTTL)
	ctx, stopAll := context.WithCancel(ctx)
	defer stopAll()
	s = &scout{found: stopAll}
	scouting, stopScout := context.WithCancelCause(ctx)
	defer stopScout(nil)
	done := make(chan struct{})
	go func() { defer close(done); a.walk(scouting, asked, s) }()
	began := time.Now()
	all, err = a.walkOnce(ctx, g)
	// The scout may wait on a server that the rows do not need.
	timer := time.AfterFunc(time.Since(began)+a.queries.Walker.Limits().Timeout/8, func() { stopScout(context.DeadlineExceeded) })
	defer timer.Stop()
	<-done
	return all, s, err
}

// mayHideTies reports whether the scout met private nodes, at which it has no match.
// A trace that has met some itself says that inputs are private.
func (g *gathered) mayHideTies(warnings []result.Warning) bool {
	return slices.ContainsFunc(warnings, func(w result.Warning) bool {
		return w.Code == result.PrivateNodes && (g.Kind == Recall || !slices.Contains(g.links.warnings, w))
	})
}

// meetsPurls reports whether a tie leads to a purl that no link does, or that has its address's statements.
func (g *gathered) meetsPurls(all *facts, met []rdf.Term) bool {
	return slices.ContainsFunc(met, func(node rdf.Term) bool {
		return node.IsPurl() && (g.links.ID(node) == 0 || all.hasType(node, rdf.Address))
	})
}

func (f *facts) hasType(node, class rdf.Term) bool {
	return slices.ContainsFunc(f.Property(rdf.Type).OfTerm(node), func(a arc) bool { return f.Terms[a.To] == class })
}

// takeTieRefusals returns the problems that are not refusals of a tie.
func (g *gathered) takeTieRefusals(problems []result.Problem) []result.Problem {
	ties := tiePathsOf[g.Kind]
	own := stepsOf(g.step)
	isOwn := func(problem result.Problem) bool {
		return problem.Code == result.NotGranted && slices.ContainsFunc(own, func(step protocol.Step) bool { return step.String() == problem.Subject })
	}
	kept := slices.DeleteFunc(slices.Clone(problems), func(problem result.Problem) bool { return !isOwn(problem) })
	return append(kept, g.refusedTies.take(slices.DeleteFunc(problems, isOwn), []*need{{path: ties.across}, {path: ties.up}})...)
}

// tellOfScout notes who kept the scout from seeing all. A trace asks no more of a server that it does not lead to than it ever did.
func (a *asker) tellOfScout(g *gathered) {
	for _, problem := range causesOf(g.news(g.scouted)) {
		switch {
		case isDenial(problem), problem.Kind == result.ProblemTTL:
		case slices.ContainsFunc(a.problems, func(s shortfall) bool { return s.Server == problem.Server && s.Kind == problem.Kind }):
		case g.Kind == Recall && problem.Kind != result.ProblemUnsupported, problem.Server == g.asked && problem.Kind != result.ProblemUnsupported:
			a.fallShort("what is recorded under other names", problem)
		default:
			a.warn(fmt.Sprintf("what is recorded under other names may be missing: %s", headline(problem)))
		}
	}
}

// tellOfRefusedTies gives a gap where there is known to be something behind a refused tie. Else it warns:
// a grant refuses a step whatever the data.
func (a *asker) tellOfRefusedTies(g *gathered, things []*vertex) {
	var unseen []string
	for _, server := range g.refusedTies.servers() {
		refuses := func(predicate rdf.Term, backward bool) bool {
			return slices.Contains(g.refusedTies[server], protocol.Step{Predicate: predicate, Backward: backward})
		}
		miss := func(what, step string) {
			a.fallShort(what, result.Problem{Kind: result.ProblemDenied, Code: result.NotGranted, Server: server, Detail: "it does not grant " + step})
		}
		if refuses(rdf.Lot, true) && slices.ContainsFunc(things, func(v *vertex) bool { return g.hasHiddenSerials(v, server) }) {
			miss("a lot's serials", "^trace:lot")
		}
		if refuses(rdf.Product, true) && slices.ContainsFunc(things, func(v *vertex) bool { return v.level > 0 && !v.isClass && isProduct(v.node) }) {
			miss("a product's lots", "^trace:product")
		}
		if refuses(rdf.SameAs, false) || refuses(rdf.SameAs, true) || refuses(rdf.Lot, false) {
			unseen = append(unseen, server)
		}
	}
	if len(unseen) > 0 {
		a.warn(fmt.Sprintf("what is recorded under other names may be missing: not granted by %s (owl:sameAs, ^owl:sameAs or trace:lot)", strings.Join(unseen, ", ")))
	}
}

// hasHiddenSerials reports whether a server that refuses, or one behind it, says that a lot has serials.
func (g *gathered) hasHiddenSerials(lot *vertex, refuser string) bool {
	if lot.isClass || g.Kind == Trace && len(lot.links) > 0 {
		return false
	}
	kinds := g.about[g.kinds]
	return slices.ContainsFunc(kinds.Property(rdf.Type).OfTerm(lot.node), func(a arc) bool {
		return kinds.Terms[a.To] == rdf.LotWithSerials && (kinds.Servers[a.Server] != g.asked || refuser == g.asked)
	})
}
