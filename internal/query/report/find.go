package report

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"pets/internal/base/plaintext"
	"pets/internal/evaltree/syntax"
	"pets/internal/query/fetched"
	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/walk"
	"pets/internal/walk/result"
)

const (
	maxCandidates  = 50      // that an error lists
	searchedLabels = 100_000 // of this server, for one in another case or language
	searchedNames  = 10_000  // of those that end in a text
)

// ThingError says that a text fits no thing, or several.
type ThingError struct {
	Message string `json:"message"`
	Thing   string `json:"thing"`
	// Candidates are the things that it fits, or if none, those that it nearly does.
	Candidates []Named `json:"candidates"`
	Ambiguous  bool    `json:"ambiguous"`
}

func (e *ThingError) Error() string { return e.Message }

// finder turns what someone typed into nodes.
type finder struct {
	*asker
	catalog source.Catalog
	kind    Kind
	reading syntax.Options
	labels  func() ([]rdf.Triple, error)
}

func (a *asker) newFinder(ctx context.Context, kind Kind, reading syntax.Options) finder {
	f := finder{asker: a, catalog: a.queries.Walker.Catalog(), kind: kind, reading: reading}
	f.labels = sync.OnceValues(func() ([]rdf.Triple, error) { return f.catalog.Match(ctx, rdf.Triple{P: rdf.Label}, searchedLabels) })
	return f
}

// findAll leaves out a thing that no server knows, or that only one which failed may know, and notes that gap.
func (a *asker) findAll(ctx context.Context, things []string, p *plan) (starts []rdf.Term, err error) {
	// A silent server must leave time for the report itself.
	ctx, cancel := context.WithTimeout(ctx, a.queries.Walker.Limits().Timeout/2)
	defer cancel()
	f := a.newFinder(ctx, p.Kind, p.reading)
	searches, err := f.searchLists(ctx, things)
	if err != nil {
		return nil, fmt.Errorf("the data source failed: %w", err)
	}
	if p.Kind == Recall {
		f.searchSuppliers(ctx, searches)
	}
	var unknown []*search
	isStart, mayBeKnown := map[rdf.Term]bool{}, false
	for _, s := range searches {
		switch f.tellOfSearch(s); {
		case len(s.fits) > 1:
			return nil, f.ambiguity(ctx, s.typed, fitsSeveral(s.text, len(s.fits)), s.fits)
		case len(s.fits) == 1 && !isStart[s.fits[0]]:
			isStart[s.fits[0]], starts = true, append(starts, s.fits[0])
		case len(s.fits) == 1:
		case len(s.unheard) > 0 || s.cut != "":
			mayBeKnown = true
		default:
			unknown = append(unknown, s)
		}
	}
	f.tellOfCuts(searches)
	refusals := f.refusalsOf(ctx, unknown)
	if len(starts) == 0 && !mayBeKnown {
		return nil, joinRefusals(refusals)
	}
	if p.Kind == Trace && len(starts) > 1 {
		return nil, f.ambiguity(ctx, things[0], fmt.Sprintf("a trace is of one thing, not %d; name one of them", len(starts)), starts)
	}
	for _, refusal := range refusals {
		a.missThing(refusal)
	}
	return starts, nil
}

// tellOfSearch warns of what was assumed, and of who was not heard.
func (f finder) tellOfSearch(s *search) {
	if len(s.fits) == 1 {
		f.warn(s.remarks...)
		if s.doubt != "" {
			f.doubtStart(s.fits[0], s.doubt)
		}
	}
	for _, problem := range s.unheard {
		switch {
		case len(s.fits) > 0 && problem.Code == result.Stale:
			f.warn(fmt.Sprintf("the data of server %s is stale, and may lack another %q", problem.Server, s.text))
		case len(s.fits) > 0:
			f.warn(fmt.Sprintf("server %s did not answer, and may know another %q", problem.Server, s.text))
		case !slices.Contains(f.problems, shortfall{Problem: problem}):
			f.fallShort("", problem)
		}
	}
	if len(s.fits) == 0 && len(s.unheard) > 0 {
		f.warn(fmt.Sprintf("no server that answered knows %q%s", s.text, s.hint))
	}
}

// tellOfCuts notes that the thing which is meant may lie in what was not searched.
func (f finder) tellOfCuts(searches []*search) {
	for _, s := range searches {
		if s.cut != "" {
			f.fallShort("", result.Problem{Kind: result.ProblemLimit, Code: result.NotSearched, Server: f.queries.Walker.Name(), Subject: s.text, Detail: s.cut})
		}
	}
}

func fitsSeveral(text string, things int) string {
	return fmt.Sprintf("%q fits %d things; name one of them", text, things)
}

func (f finder) ambiguity(ctx context.Context, typed, message string, nodes []rdf.Term) error {
	if slices.Sort(nodes); len(nodes) > maxCandidates {
		nodes, message = nodes[:maxCandidates], fmt.Sprintf("%s, such as these %d", message, maxCandidates)
	}
	return &ThingError{Message: message, Thing: typed, Ambiguous: true, Candidates: f.named(ctx, nodes)}
}

func (f finder) refusalsOf(ctx context.Context, unknown []*search) (refusals []*ThingError) {
	var offers []rdf.Term
	for _, s := range unknown {
		s.offers = s.offers[:min(len(s.offers), maxCandidates)]
		offers = append(offers, s.offers...)
	}
	named := f.named(ctx, offers)
	for _, s := range unknown {
		message := fmt.Sprintf("no server knows %q%s", s.text, s.hint)
		refusals = append(refusals, &ThingError{Message: message, Thing: s.typed, Candidates: append([]Named{}, named[:len(s.offers)]...)})
		named = named[len(s.offers):]
	}
	return refusals
}

func joinRefusals(refusals []*ThingError) *ThingError {
	first := refusals[0]
	for _, other := range refusals[1:] {
		first.Candidates = append(first.Candidates, other.Candidates[:min(len(other.Candidates), maxCandidates-len(first.Candidates))]...)
	}
	if len(refusals) > 1 {
		first.Message += fmt.Sprintf(" (nor the %s)", plaintext.Count(len(refusals)-1, "other thing"))
	}
	return first
}

func (f finder) named(ctx context.Context, nodes []rdf.Term) (named []Named) {
	if len(nodes) == 0 {
		return nil
	}
	found := f.look(ctx, "a|trace:product?/rdfs:label", slices.Compact(slices.Sorted(slices.Values(nodes))))
	names := newNamer(found, found, f.reading.Prefixes)
	for _, node := range nodes {
		named = append(named, Named{node, names.ofThing(node)})
	}
	return named
}

// look walks a path from some nodes, beside the walks that give the rows.
func (a *asker) look(ctx context.Context, path string, from []rdf.Term) *facts {
	asked := a.options.Walk(standingPath(path))
	asked.Starts, asked.TTL = from, walk.DefaultTTL
	found := newFacts(ctx, fetched.Plan{Path: asked.Path})
	if len(from) > 0 {
		a.walk(ctx, asked, found)
	}
	found.Finish()
	return found
}
