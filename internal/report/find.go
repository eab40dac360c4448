package report

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strings"
	"sync"

	"golang.org/x/sync/errgroup"
	"golang.org/x/text/unicode/norm"

	"pets/internal/evaltree"
	"pets/internal/gs1"
	"pets/internal/lang/syntax"
	"pets/internal/rdf"
	"pets/internal/rdf/turtle"
	"pets/internal/result"
	"pets/internal/source"
	"pets/internal/traverse"
)

const (
	maxCandidates  = 50      // that an error lists
	searchedLabels = 100_000 // of this server, for one in another case or language
	searchedNames  = 10_000  // of those that hold the text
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
	ctx, cancel := context.WithTimeout(ctx, a.queries.Engine.Limits().Timeout/2)
	defer cancel()
	f := finder{asker: a, catalog: a.queries.Catalog(a.options), reading: reading}
	f.labels = sync.OnceValues(func() ([]rdf.Triple, error) { return f.catalog.Match(ctx, rdf.Triple{P: rdf.Label}, searchedLabels) })
	searches := make([]search, len(things))
	var group errgroup.Group
	group.SetLimit(walksAtOnce)
	for i, thing := range things {
		searches[i] = search{finder: f, text: norm.NFC.String(strings.TrimSpace(thing)), typed: thing, fits: map[rdf.Term]bool{}}
		group.Go(func() error { return searches[i].run(ctx) })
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

// search is that for one text.
type search struct {
	finder
	typed, text string
	fits        map[rdf.Term]bool
	unheard     []result.Problem
	hint        string // for a text that fits nothing
}

// run asks other servers only about a text that is no name on this one, since that question goes to them all.
func (s *search) run(ctx context.Context) error {
	names, isExplicit := s.readings()
	for _, name := range names {
		for _, pattern := range []rdf.Triple{{S: name}, {O: name}} {
			if has, err := source.Has(ctx, s.catalog, pattern); err != nil {
				return err
			} else if has {
				s.fits[name] = true
			}
		}
		// Turtle keeps a GS1 identifier as it is spelt. In <…> that spelling is meant, so that each candidate can be named.
		if len(s.fits) > 0 && strings.HasPrefix(s.text, "<") {
			return nil
		}
	}
	isOwnName := len(s.fits) > 0
	for _, name := range names {
		if !isOwnName && s.isKnownElsewhere(ctx, name) {
			s.fits[name] = true
		}
	}
	if isExplicit && len(s.fits) > 0 {
		return nil
	}
	labelled, err := s.catalog.Match(ctx, rdf.Triple{P: rdf.Label, O: rdf.Text(s.text)}, 0)
	for _, triple := range labelled {
		s.fit(triple.S)
	}
	if err == nil {
		err = s.searchCodes(ctx)
	}
	if err != nil || isOwnName {
		return err
	}
	return s.searchLabels(ctx)
}

// fit leaves out a blank node, which has no name to ask other servers about.
func (s *search) fit(node rdf.Term) {
	if node.IsIRI() {
		s.fits[node] = true
	}
}

// readings lists the names that the text spells. It is explicit unless it is a bare word.
func (s *search) readings() (names []rdf.Term, isExplicit bool) {
	add := func(name rdf.Term) {
		if !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	spelling := s.text
	name, err := syntax.ParseTerm(s.text, s.reading)
	switch {
	case err == nil && name.IsIRI():
		spelling, isExplicit = name.Value(), strings.Contains(s.text, ":")
		add(name)
	case turtle.IsAbsolute(s.text):
		isExplicit = true
		add(rdf.IRI(s.text))
	}
	if link, err := gs1.Canonical(spelling); err == nil {
		add(rdf.IRI(link))
		isExplicit = true
	} else if !errors.Is(err, gs1.ErrNotIdentifier) {
		s.hint = fmt.Sprintf("; it is no valid GS1 identifier: %v", err)
	}
	if namespace := s.reading.Prefixes[""]; namespace != "" && len(names) == 0 {
		add(rdf.IRI(namespace + url.PathEscape(strings.Join(strings.Fields(s.text), "_"))))
	}
	return names, isExplicit
}

// isKnownElsewhere walks the path that is only the name, which warns if no server knows it.
func (s *search) isKnownElsewhere(ctx context.Context, name rdf.Term) bool {
	path, err := evaltree.Parse(string(name), s.reading)
	if err != nil {
		return false
	}
	var found result.Result
	s.walk(ctx, s.options.Walk(path), &found)
	for _, warning := range found.Warnings {
		if strings.HasPrefix(warning, "no server") {
			if _, offers, some := strings.Cut(warning, "; did you mean"); some && s.hint == "" {
				s.hint = "; did you mean" + offers
			}
			s.unheard = append(s.unheard, found.Problems...)
			return false
		}
	}
	return true
}

// searchCodes finds the names that end in the text: a lot number without its product, or a part in another namespace.
func (s *search) searchCodes(ctx context.Context) error {
	words := strings.FieldsFunc(s.text, func(r rune) bool { return !rdf.IsNameChar(r) })
	if len(words) == 0 {
		return nil
	}
	longest := slices.MaxFunc(words, func(a, b string) int { return len(a) - len(b) })
	names, err := s.catalog.Names(ctx, longest, searchedNames)
	for _, name := range names {
		if local := localName(name); local == s.text || local == strings.Join(strings.Fields(s.text), "_") {
			s.fit(name)
		}
	}
	return err
}

// searchLabels asks all servers for the label as typed, and as this server's data spells it.
func (s *search) searchLabels(ctx context.Context) error {
	own, err := s.labels()
	if err != nil {
		return err
	}
	spellings := map[rdf.Term]bool{rdf.Text(s.text): true, rdf.Tagged(s.text, "en"): true}
	for _, triple := range own {
		if triple.O.IsLiteral() && strings.EqualFold(triple.O.Value(), s.text) {
			s.fit(triple.S)
			spellings[triple.O] = true
		}
	}
	walk := s.options.Walk(standingPath("^rdfs:label"))
	walk.Starts, walk.MatchesOnly, walk.TTL = slices.Sorted(maps.Keys(spellings)), true, traverse.DefaultTTL
	var found result.Result
	s.walk(ctx, walk, &found)
	for _, node := range found.Matches {
		s.fit(node)
	}
	// A caller who may not search by label has been told all that it may know.
	s.unheard = append(s.unheard, slices.DeleteFunc(found.Problems, isDenial)...)
	return nil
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
	case len(s.unheard) > 0:
		for _, problem := range s.unheard {
			if problem.Node = ""; !slices.Contains(s.problems, problem) {
				s.problems = append(s.problems, problem)
			}
		}
		s.warn(fmt.Sprintf("no server that answered knows %q%s", s.text, s.hint))
		return "", nil
	default:
		return "", &ThingError{Message: fmt.Sprintf("no server knows %q%s", s.text, s.hint), Thing: s.typed, Candidates: []Named{}}
	}
}

func (s *search) ambiguity(ctx context.Context, nodes []rdf.Term) error {
	e := &ThingError{Message: fmt.Sprintf("%q fits %d things; name one of them", s.text, len(nodes)), Thing: s.typed, Ambiguous: true}
	if len(nodes) > maxCandidates {
		nodes, e.Message = nodes[:maxCandidates], fmt.Sprintf("%s, such as these %d", e.Message, maxCandidates)
	}
	walk := s.options.Walk(standingPath("trace:product?/rdfs:label"))
	walk.Starts, walk.TTL = nodes, traverse.DefaultTTL
	found := newFacts(walk.Path, nil)
	s.walk(ctx, walk, found)
	found.finish()
	names := newNamer(found, found)
	for _, node := range nodes {
		e.Candidates = append(e.Candidates, Named{node, names.ofThing(node)})
	}
	return e
}
