package report

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	"golang.org/x/sync/errgroup"
	"golang.org/x/text/unicode/norm"

	"pets/internal/evaltree/syntax"
	"pets/internal/query/fetched"
	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/walk"
)

const (
	maxCandidates  = 50        // that an error lists
	searchedLabels = 1_000_000 // of this server, for one in another case or language
	searchedNames  = 10_000    // of those that hold the text
)

// ThingError says that a text fits no thing, or several.
type ThingError struct {
	Message    string  `json:"message"`
	Thing      string  `json:"thing"`
	Candidates []Named `json:"candidates"`
	Ambiguous  bool    `json:"ambiguous"`
}

func (e *ThingError) Error() string { return e.Message }

// finder turns what someone typed into nodes.
type finder struct {
	*asker
	catalog source.Catalog
	reading syntax.Options
	labels  func() ([]rdf.Triple, error)
}

// findAll leaves out a thing that only a server which failed may know, and notes that failure.
func (a *asker) findAll(ctx context.Context, things []string, reading syntax.Options) (starts []rdf.Term, err error) {
	// A silent server must leave time for the report itself.
	ctx, cancel := context.WithTimeout(ctx, a.queries.Walker.Limits().Timeout/2)
	defer cancel()
	f := finder{asker: a, catalog: a.queries.Walker.Catalog(), reading: reading}
	f.labels = sync.OnceValues(func() ([]rdf.Triple, error) { return f.catalog.Match(ctx, rdf.Triple{P: rdf.Label}, searchedLabels) })
	searches := make([]search, len(things))
	var group errgroup.Group
	group.SetLimit(walksAtOnce)
	for i, thing := range things {
		searches[i] = search{finder: f, text: norm.NFC.String(strings.TrimSpace(thing)), typed: thing, fits: map[rdf.Term]bool{}}
		group.Go(func() error {
			if err := searches[i].run(ctx); err != nil || ctx.Err() != nil {
				return err
			}
			return searches[i].resolveAddresses(ctx)
		})
	}
	if err := group.Wait(); err != nil {
		return nil, fmt.Errorf("the data source failed: %w", err)
	}
	for _, s := range searches {
		node, err := s.verdict(ctx)
		if err != nil {
			return nil, err
		}
		if node != "" && !slices.Contains(starts, node) {
			starts = append(starts, node)
		}
	}
	return starts, nil
}

func (s *search) verdict(ctx context.Context) (rdf.Term, error) {
	nodes := slices.Sorted(maps.Keys(s.fits))
	switch {
	case len(nodes) > 1:
		return "", s.ambiguity(ctx, nodes)
	case len(nodes) == 1:
		for _, problem := range s.unheard {
			s.warn(fmt.Sprintf("server %s did not answer, and may know another %q", problem.Server, s.text))
		}
		return nodes[0], nil
	case len(s.unheard) > 0 || s.isCut:
		for _, problem := range s.unheard {
			if !slices.Contains(s.problems, shortfall{Problem: problem.Cause()}) {
				s.fallShort("", problem.Cause())
			}
		}
		if len(s.unheard) > 0 {
			s.warn(fmt.Sprintf("no server that answered knows %q%s", s.text, s.hint))
		}
		return "", nil
	default:
		return "", &ThingError{Message: fmt.Sprintf("no server knows %q%s", s.text, s.hint), Thing: s.typed, Candidates: []Named{}}
	}
}

func (s *search) ambiguity(ctx context.Context, nodes []rdf.Term) error {
	message := fmt.Sprintf("%q fits %d things; name one of them", s.text, len(nodes))
	if len(nodes) > maxCandidates {
		nodes, message = nodes[:maxCandidates], fmt.Sprintf("%s, such as these %d", message, maxCandidates)
	}
	return &ThingError{Message: message, Thing: s.typed, Ambiguous: true, Candidates: s.named(ctx, nodes)}
}

func (f finder) named(ctx context.Context, nodes []rdf.Term) (named []Named) {
	if len(nodes) == 0 {
		return nil
	}
	asked := f.options.Walk(standingPath("trace:product?/rdfs:label"))
	asked.Starts, asked.TTL = nodes, walk.DefaultTTL
	found := newFacts(ctx, fetched.Plan{Path: asked.Path})
	f.walk(ctx, asked, found)
	found.Finish()
	names := newNamer(found, found, f.reading.Prefixes)
	for _, node := range nodes {
		named = append(named, Named{node, names.ofThing(node)})
	}
	return named
}
