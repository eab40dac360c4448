package report

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"pets/internal/query"
	"pets/internal/rdf"
	"pets/internal/rdf/gs1"
	"pets/internal/source"
	"pets/internal/walk/result"
)

// fewTexts is how many get look-ups of their own. For more, all that costs a scan or a walk is done once for all.
const fewTexts = 3

// search is that for one text.
type search struct {
	spelling
	typed, text string
	fits        []rdf.Term
	// isSettled is set once a name fits, so that no code or label is looked for.
	isSettled bool
	offers    []rdf.Term
	remarks   []string // on how the one that fits was come by
	doubt     string   // why that may be another thing
	unheard   []result.Problem
	cut       string // why not all of this server's data was searched
	hint      string // for a text that fits nothing
}

// newSearches takes each text once.
func (f finder) newSearches(texts []string) (searches []*search) {
	seen := map[string]bool{}
	for _, typed := range texts {
		scan := norm.NFC.String(strings.Trim(strings.TrimSpace(typed), "\x02\x03\x1D\uFEFF\u200B"))
		if !seen[scan] {
			text := gs1.WithoutSymbology(scan)
			seen[scan], searches = true, append(searches, &search{spelling: spelt(scan, text, f.reading), typed: typed, text: text})
		}
	}
	return searches
}

// searchAll goes from the surest way to name a thing to the least sure.
func (f finder) searchAll(ctx context.Context, searches []*search) error {
	if len(searches) == 0 {
		return nil
	}
	for _, stage := range []func(context.Context, []*search) error{
		f.searchOwnNames, f.doubtLots, f.searchOthersNames, f.searchLabels, f.searchCodes, f.searchGuesses, f.resolveAddresses, f.joinAliases, f.joinCodes,
	} {
		err := stage(ctx, searches)
		if ctx.Err() != nil {
			// A silent server has taken the time. That is told of each text that it may know.
			for _, s := range where(searches, func(s *search) bool { return !s.isSettled && len(s.unheard) == 0 }) {
				s.cut = "the time for the search ran out"
			}
			return nil
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func where(searches []*search, holds func(*search) bool) []*search {
	return slices.DeleteFunc(slices.Clone(searches), func(s *search) bool { return !holds(s) })
}

func isOpen(s *search) bool      { return !s.isSettled }
func fitsNothing(s *search) bool { return len(s.fits) == 0 }

func gatherNodes(searches []*search, of func(*search) []rdf.Term) (nodes []rdf.Term) {
	for _, s := range searches {
		nodes = append(nodes, of(s)...)
	}
	slices.Sort(nodes)
	return slices.Compact(nodes)
}

// fit leaves out a blank node, which has no name to ask other servers about.
func (s *search) fit(node rdf.Term) {
	if node.IsIRI() && !slices.Contains(s.fits, node) {
		s.fits = append(s.fits, node)
	}
}

func (s *search) fitKnown(known map[rdf.Term]bool) {
	for _, name := range s.names {
		// Turtle keeps a GS1 identifier as it is spelt. In <…> that spelling is meant, so that each candidate can be named.
		if known[name] && (len(s.fits) == 0 || !strings.HasPrefix(s.text, "<")) {
			s.fit(name)
		}
	}
}

func (s *search) miss(problems []result.Problem) {
	for _, problem := range problems {
		if !slices.Contains(s.unheard, problem.Cause()) {
			s.unheard = append(s.unheard, problem.Cause())
		}
	}
}

func causesOf(problems []result.Problem) []result.Problem {
	var s search
	s.miss(problems)
	return s.unheard
}

func (f finder) searchOwnNames(ctx context.Context, searches []*search) error {
	known, err := f.queries.Walker.HasNodes(ctx, gatherNodes(searches, func(s *search) []rdf.Term { return s.names }))
	for _, s := range searches {
		s.fitKnown(known)
		s.isSettled = len(s.fits) > 0
	}
	return err
}

// searchOthersNames asks only about a text that is no name on this server, since that question goes to them all.
func (f finder) searchOthersNames(ctx context.Context, searches []*search) error {
	searches = where(searches, isOpen)
	known, problems := f.lookUp(ctx, gatherNodes(searches, func(s *search) []rdf.Term { return s.names }))
	for _, s := range searches {
		if s.fitKnown(known); len(s.fits) == 0 && len(s.names) > 0 {
			s.miss(problems)
		}
		s.isSettled = len(s.fits) > 0 && (s.isExplicit || isGS1(s.fits[0]))
	}
	return nil
}

func (f finder) lookUp(ctx context.Context, names []rdf.Term) (known map[rdf.Term]bool, causes []result.Problem) {
	known, problems, stats := f.queries.LookUpAll(ctx, f.options, names)
	f.count(stats)
	return known, causesOf(problems)
}

// searchLabels asks all servers for a label as typed, and as this server's data spells it.
// A text that is a name on this server is only held against this server's labels, letter for letter.
func (f finder) searchLabels(ctx context.Context, searches []*search) error {
	searches = where(searches, func(s *search) bool { return !s.isExplicit || len(s.fits) == 0 })
	open := where(searches, isOpen)
	spellings := map[rdf.Term][]*search{}
	for _, s := range searches {
		spellings[rdf.Text(s.text)] = append(spellings[rdf.Text(s.text)], s)
	}
	labelled, err := f.queries.Walker.SubjectsOf(ctx, rdf.Label, slices.Collect(maps.Keys(spellings)))
	if err == nil {
		var numbered []rdf.Triple
		numbered, err = f.queries.Walker.SubjectsOf(ctx, rdf.ProductName, slices.Collect(maps.Keys(spellings)))
		labelled = append(labelled, numbered...)
	}
	for _, triple := range labelled {
		for _, s := range spellings[triple.O] {
			s.fit(triple.S)
		}
	}
	if err != nil || len(open) == 0 {
		return err
	}
	own, err := f.labels()
	if err != nil {
		return err
	}
	clear(spellings)
	folded := map[string][]*search{}
	for _, s := range open {
		folded[strings.ToLower(s.text)] = append(folded[strings.ToLower(s.text)], s)
		for _, label := range []rdf.Term{rdf.Text(s.text), rdf.Tagged(s.text, "en")} {
			spellings[label] = append(spellings[label], s)
		}
		if len(own) >= searchedLabels {
			s.cut = fmt.Sprintf("it has %d or more labels", searchedLabels)
		}
	}
	for _, triple := range own {
		if same := folded[strings.ToLower(triple.O.Value())]; len(same) > 0 && triple.O.IsLiteral() {
			spellings[triple.O] = same
			for _, s := range same {
				s.fit(triple.S)
			}
		}
	}
	f.askForLabels(ctx, open, spellings)
	return nil
}

func (f finder) askForLabels(ctx context.Context, searches []*search, spellings map[rdf.Term][]*search) {
	found := f.look(ctx, "^rdfs:label", slices.Sorted(maps.Keys(spellings)))
	for _, a := range found.Out.Arcs {
		for _, s := range spellings[found.Terms[a.To]] {
			s.fit(found.Terms[a.From])
		}
	}
	// A caller who may not search by label has been told all that it may know.
	causes := causesOf(slices.DeleteFunc(found.problems, isDenial))
	for _, s := range searches {
		s.miss(causes)
	}
}

// searchGuesses takes the best guess that some server knows, and says so.
func (f finder) searchGuesses(ctx context.Context, searches []*search) error {
	open := where(searches, fitsNothing)
	nodes := gatherNodes(open, func(s *search) (nodes []rdf.Term) {
		for _, guess := range s.guesses {
			if !guess.isKnown {
				nodes = append(nodes, guess.node)
			}
		}
		return append(nodes, s.places...)
	})
	known, err := f.queries.Walker.HasNodes(ctx, append(gatherNodes(searches, func(s *search) []rdf.Term { return s.places }), nodes...))
	if err != nil {
		return err
	}
	elsewhere, problems := f.lookUp(ctx, slices.DeleteFunc(nodes, func(node rdf.Term) bool { return known[node] }))
	maps.Copy(known, elsewhere)
	for _, s := range searches {
		for _, place := range slices.DeleteFunc(slices.Clone(s.places), func(place rdf.Term) bool { return !known[place] }) {
			if len(s.fits) == 0 || slices.Contains(s.places, s.fits[0]) {
				s.fit(place)
			} else {
				s.remarks = append(s.remarks, fmt.Sprintf("%s is also the number of a place or party; for that, ask for %s", s.text, Code(place)))
			}
		}
	}
	for _, s := range where(open, fitsNothing) {
		if s.takeGuesses(known); len(s.fits) == 0 && len(s.guesses) > 0 {
			s.miss(problems)
		}
	}
	return nil
}

// takeGuesses takes all of the first kind that fits.
func (s *search) takeGuesses(known map[rdf.Term]bool) {
	var first *guess
	for _, guess := range s.guesses {
		if (guess.isKnown || known[guess.node]) && (first == nil || first.why == guess.why) {
			first = &guess
			s.fit(guess.node)
		}
	}
	if first == nil {
		return
	}
	remark := fmt.Sprintf("%q is taken for %s", s.text, Code(first.node))
	if first.why != "" {
		remark += ": " + first.why
	}
	if s.remarks = append(s.remarks, remark); first.isDoubtful {
		s.doubt = "its name is shared with other things"
	}
}

// resolveAddresses puts a component in the place of its address in an SBOM, which only some of its holders use.
func (f finder) resolveAddresses(ctx context.Context, searches []*search) error {
	if hasAny, err := source.Has(ctx, f.catalog, rdf.Triple{P: rdf.Type, O: rdf.Address}); !hasAny {
		return err
	}
	nodes := gatherNodes(searches, func(s *search) []rdf.Term { return s.fits })
	types, err := f.queries.Walker.ObjectsOf(ctx, nodes, rdf.Type)
	if err != nil {
		return err
	}
	var addresses []rdf.Term
	for _, triple := range types {
		if triple.O == rdf.Address && !triple.S.IsPurl() {
			addresses = append(addresses, triple.S)
		}
	}
	aliases, err := f.queries.Walker.ObjectsOf(ctx, addresses, rdf.SameAs)
	for _, triple := range aliases {
		for _, s := range where(searches, func(s *search) bool { return slices.Contains(s.fits, triple.S) && triple.O != triple.S }) {
			s.fits = slices.DeleteFunc(s.fits, func(node rdf.Term) bool { return node == triple.S })
			s.fit(triple.O)
		}
	}
	return err
}

// joinAliases lets a text fit one thing under two names.
func (f finder) joinAliases(ctx context.Context, searches []*search) error {
	unclear := where(searches, func(s *search) bool { return len(s.fits) > 1 })
	found := f.look(ctx, "{owl:sameAs|^owl:sameAs}+/a?", gatherNodes(unclear, func(s *search) []rdf.Term { return s.fits }))
	chosen := chooseNames(found, found, nil)
	for _, s := range unclear {
		nodes := s.fits
		s.fits = nil
		for _, node := range nodes {
			s.fit(chosen.of(node))
		}
	}
	return nil
}

// offer finds what a text that fits nothing comes near to.
func (f finder) offer(ctx context.Context, searches []*search) error {
	unknown := where(searches, fitsNothing)
	for i, s := range unknown {
		if s.invalid != nil {
			s.hint = fmt.Sprintf("; it is no valid GS1 identifier: %v", s.invalid)
		}
		if i < fewTexts && len(s.text) <= longestName && len(s.unheard) == 0 {
			f.suggest(ctx, s)
		}
		if s.hint == "" && !s.isExplicit && hasDigit(s.text) {
			s.hint = fmt.Sprintf("; only server %s is searched for a lot number alone, so try the whole bar code or name", f.queries.Walker.Name())
		}
	}
	known, err := f.queries.Walker.HasNodes(ctx, gatherNodes(unknown, func(s *search) []rdf.Term { return s.near }))
	for _, s := range unknown {
		for _, node := range s.near {
			if known[node] && !slices.Contains(s.offers, node) {
				s.offers = append(s.offers, node)
			}
		}
	}
	if ctx.Err() != nil {
		return nil // offers are a courtesy
	}
	return err
}

// suggest asks all servers for names with a slip of the pen.
func (f finder) suggest(ctx context.Context, s *search) {
	if len(s.names) == 0 {
		s.near = source.NearNames(ctx, f.catalog, rdf.NameIn(rdf.NamespaceID, s.code))
		return
	}
	name := s.names[len(s.names)-1]
	_, found, stats := f.queries.LookUp(ctx, f.options, name, f.reading)
	f.count(stats)
	for _, warning := range found.Warnings {
		if query.IsOfUnknownStart(warning) && warning.Detail != "" && s.hint == "" {
			s.hint = "; did you mean " + warning.Detail + "?"
		}
	}
	s.near = append(source.NearNames(ctx, f.catalog, name), s.near...)
}
