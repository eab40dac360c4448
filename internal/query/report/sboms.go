package report

import (
	"context"
	"fmt"
	"slices"

	"pets/internal/evaltree"
	"pets/internal/query/report/holding"
	"pets/internal/query/report/purls"
	"pets/internal/rdf"
	"pets/internal/walk/result"
)

// gatherBySBOM is gather, and for links between packages also finds out which SBOMs give them.
func (a *asker) gatherBySBOM(ctx context.Context, p *plan, starts []rdf.Term) (*gathered, error) {
	problems := len(a.problems)
	g, err := a.gather(ctx, p, starts)
	if err != nil || !p.goesDownSBOMs() || !slices.ContainsFunc(g.links.Terms, rdf.Term.IsPurl) {
		return g, err
	}
	wider, listed := *p, &need{path: standingPath("trace:listedIn")}
	step := fmt.Sprintf("{%s}|%s/%[2]s", p.Along, rdf.SameRelease)
	if p.Kind == Recall {
		step, listed.path = "^{"+step+"}", standingPath("^trace:lists")
	}
	if wider.step, err = parseSteps("along", step, p.reading); err != nil {
		return nil, err
	}
	listings, err := a.fetch(ctx, &gathered{plan: &wider, starts: starts, ties: g.ties, implied: g.implied, refused: refusals{}, refusedTies: refusals{}}, []*need{listed}, false)
	if err != nil {
		return nil, err
	}
	if hasRespellings(listings) {
		a.problems = a.problems[:problems]
		if g, err = a.gather(ctx, &wider, starts); err != nil {
			return nil, err
		}
	}
	g.listings = listings
	return g, nil
}

func (p *plan) goesDownSBOMs() bool {
	steps := p.down.Steps[1:]
	return slices.ContainsFunc(steps, func(step evaltree.Step) bool { return slices.Contains(step.Predicates, rdf.MadeFrom) }) &&
		!slices.ContainsFunc(steps, func(step evaltree.Step) bool { return step.Backward || step.Negated })
}

// hasRespellings reports whether a walk has met one release under two purls.
func hasRespellings(f *facts) bool {
	sameRelease, purlOf := f.ID(rdf.SameRelease), map[id]id{}
	for _, a := range f.Out.Arcs {
		if a.Predicate != sameRelease {
			continue
		}
		if f.Terms[a.To].IsRelease() {
			a = a.Reversed()
		}
		if other, met := purlOf[a.From]; met && other != a.To {
			return true
		}
		purlOf[a.From] = a.To
	}
	return false
}

// judgeHoldings works out which of the links count, if some are between packages.
func (a *asker) judgeHoldings(g *gathered, steps *follower) {
	if g.listings == nil {
		return
	}
	graph := holding.NewGraph(g.links.meter)
	starts := map[rdf.Term]bool{}
	for _, start := range g.starts {
		starts[start] = a.doubtedStarts[start] == ""
	}
	g.lent = map[[2]rdf.Term]bool{}
	var links stepper = steps
	if g.ties != nil {
		links = newTied(g, steps)
	}
	g.eachLink(links, func(whole, part id) {
		link, counts := g.holdingLink(whole, part)
		g.lent[[2]rdf.Term{link.Whole, link.Part}] = true
		// Two starts are both recalled as it is.
		if counts && (!link.IsRespelling || g.Kind == Trace || !starts[link.Whole]) {
			graph.Add(link)
		}
	})
	if g.listings != nil {
		graph.IsPartial = a.tellOfListings(g)
		for _, arc := range g.listings.Out.Arcs {
			switch terms := g.listings.Terms; terms[arc.Predicate] {
			case rdf.ListedIn:
				graph.List(terms[arc.From], terms[arc.To])
			case rdf.Lists:
				graph.List(terms[arc.To], terms[arc.From])
			}
		}
	}
	if g.Kind == Trace {
		g.holdings = new(graph.Below(g.starts))
	} else {
		g.holdings = new(graph.Above(starts))
	}
	for link := range g.holdings.Links {
		delete(g.lent, link)
	}
	if unlisted := g.holdings.Unlisted; len(unlisted) > 0 && g.listings != nil && !graph.IsPartial {
		a.warn(fmt.Sprintf("it is not recorded which SBOM gives the inputs of %s, %s; loading the SBOMs again mends that",
			someOf(codesOf(unlisted), len(unlisted), ", "), lentInputs))
	}
}

const lentInputs = "so a product may be shown with what only another's SBOM lists"

// tellOfListings reports whether some may be missing. The problems of the links are told already.
func (a *asker) tellOfListings(g *gathered) (isPartial bool) {
	for _, problem := range g.news(g.listings.problems) {
		switch {
		case problem.Kind == result.ProblemTTL:
		case problem.Code == result.NotGranted && isStepAlong(problem, rdf.SameRelease):
			a.warn(fmt.Sprintf("server %s does not show whether it has a package's SBOM under another purl", problem.Server))
		default:
			isPartial = true
			a.warn(fmt.Sprintf("server %s does not show which SBOM lists what, %s", problem.Server, lentInputs))
		}
	}
	return isPartial
}

func isStepAlong(problem result.Problem, predicate rdf.Term) bool {
	return problem.Subject == string(predicate) || problem.Subject == "^"+string(predicate)
}

// eachLink visits all that the starts lead to.
func (g *gathered) eachLink(steps stepper, visit func(whole, part id)) {
	var queue []id
	met := make([]bool, len(g.links.Terms))
	for _, start := range g.starts {
		queue, met[g.links.ID(start)] = append(queue, g.links.ID(start)), true
	}
	for ; len(queue) > 0; queue = queue[1:] {
		for _, arrival := range steps.from(queue[0]) {
			switch {
			case arrival.leaf < 0:
				continue
			case g.Kind == Trace:
				visit(queue[0], arrival.node)
			default:
				visit(arrival.node, queue[0])
			}
			if !met[arrival.node] {
				queue, met[arrival.node] = append(queue, arrival.node), true
			}
		}
	}
}

// holdingLink tells a link from a step to another spelling, which does not count if that is another build.
func (g *gathered) holdingLink(whole, part id) (link holding.Link, counts bool) {
	link = holding.Link{Whole: g.links.Terms[whole], Part: g.links.Terms[part]}
	isStated := func(a arc) bool { return a.To == part }
	if g.links.ID(rdf.SameRelease) == 0 || slices.ContainsFunc(g.links.Property(rdf.MadeFrom).Of(whole), isStated) {
		return link, true
	}
	listed, notPurl := rdf.ParsePackage(link.Whole.Value())
	described, err := rdf.ParsePackage(link.Part.Value())
	if notPurl != nil || err != nil || listed.Release() != described.Release() {
		return link, true
	}
	fits, doubt := purls.Fit(described, listed, nil)
	link.IsRespelling, link.Unsure = true, doubt != ""
	return link, fits && whole != part
}

// counts is false of a step that only another product's SBOM gives.
func (g *gathered) counts(from, to rdf.Term) bool {
	if g.Kind == Recall {
		from, to = to, from
	}
	return !g.lent[[2]rdf.Term{from, to}]
}

// fillHoldingDoubts marks the things that the SBOMs are not sure of.
func (g graph) fillHoldingDoubts(from *gathered, doubtedStarts map[rdf.Term]string) {
	if from.holdings == nil {
		return
	}
	for _, thing := range g.things {
		doubt := from.holdings.Doubts[thing.node]
		switch at := Code(doubt.At); doubt.Cause {
		case holding.InputsUnknown:
			thing.doubt("the inputs of " + at + " are taken from another product's SBOM")
		case holding.Unrecorded:
			thing.doubt("it is not known which SBOM gives the inputs of " + at)
		case holding.OtherBuild:
			thing.doubt("the inputs are those of " + at + ", which may be another build")
		case holding.NotItsOwn:
			thing.doubt("its own SBOM does not list it, but that of a product which holds this does")
		case holding.OfStart:
			thing.doubt(doubtedStarts[doubt.At])
		}
	}
}
