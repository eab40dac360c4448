package report

import (
	"context"
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strings"

	"pets/internal/query"
	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/walk"
	"pets/internal/walk/result"
)

// search is that for one text.
type search struct {
	finder
	typed, text string
	fits        map[rdf.Term]bool
	unheard     []result.Problem
	isCut       bool
	hint        string // for a text that fits nothing
}

// run asks other servers only about a text that is no name on this one, since that question goes to them all.
func (s *search) run(ctx context.Context) error {
	names, isExplicit, invalid := spelt(s.text, s.reading)
	if invalid != nil {
		s.hint = fmt.Sprintf("; it is no valid GS1 identifier: %v", invalid)
	}
	for _, name := range names {
		if has, err := s.queries.HasNode(ctx, name); err != nil {
			return err
		} else if has {
			s.fit(name)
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
	if err != nil || isOwnName {
		return err
	}
	if s.hint == "" && !isExplicit && strings.ContainsAny(s.text, "0123456789") {
		s.hint = fmt.Sprintf("; only server %s is searched for a lot number alone, so try the whole bar code or name", s.queries.Walker.Name())
	}
	if err := s.searchCodes(ctx, s.text); err != nil {
		return err
	}
	if err := s.searchLabels(ctx); err != nil {
		return err
	}
	return s.searchTitles(ctx)
}

// fit leaves out a blank node, which has no name to ask other servers about.
func (s *search) fit(node rdf.Term) {
	if node.IsIRI() {
		s.fits[node] = true
	}
}

func (s *search) isKnownElsewhere(ctx context.Context, name rdf.Term) bool {
	isKnown, found, stats := s.queries.LookUp(ctx, s.options, name, s.reading)
	s.count(stats)
	if isKnown {
		return true
	}
	s.unheard = append(s.unheard, found.Problems...)
	for _, warning := range found.Warnings {
		if query.IsOfUnknownStart(warning) && warning.Detail != "" && s.hint == "" {
			s.hint = "; did you mean " + warning.Detail + "?"
		}
	}
	return false
}

// namesHolding leaves time for the rest of the search.
func (s *search) namesHolding(ctx context.Context, fragment string) []rdf.Term {
	ctx, cancel := context.WithTimeout(ctx, s.queries.Walker.Limits().Timeout/8)
	defer cancel()
	names, err := s.catalog.Names(ctx, source.Search{Fragment: fragment, Limit: searchedNames, Thorough: true})
	if err != nil {
		s.cut(err.Error())
	} else if len(names) >= searchedNames {
		s.cut(fmt.Sprintf("%d or more names hold that text", searchedNames))
	}
	return names
}

// cut notes that the thing which is meant may lie in what was not searched.
func (s *search) cut(why string) {
	s.isCut = true
	s.fallShort("", result.Problem{Kind: result.ProblemLimit, Code: result.NotSearched, Server: s.queries.Walker.Name(), Subject: s.text, Detail: why})
}

// searchCodes finds the names that end in the text: a lot number without its product, or a part in a supplier's namespace.
func (s *search) searchCodes(ctx context.Context, code string) error {
	var names []rdf.Term
	for _, ending := range slices.Compact([]string{rdf.NameIn("", code).Value(), url.PathEscape(code)}) {
		names = append(names, s.namesHolding(ctx, ending)...)
	}
	own := s.reading.Prefixes[""]
	for _, name := range names {
		// In the server's own namespace the whole rest is the code: 32 is not HUB/32.
		if !endsIn(name, code) && lotOf(name) != code || own != "" && strings.HasPrefix(name.Value(), own) {
			continue
		}
		if isNode, err := s.queries.HasNode(ctx, name); err != nil {
			return err
		} else if isNode {
			s.fit(name)
		}
	}
	return nil
}

// resolveAddresses puts a component in the place of its address in an SBOM, which only some of its holders use.
func (s *search) resolveAddresses(ctx context.Context) error {
	for _, node := range slices.Collect(maps.Keys(s.fits)) {
		if isAddress, err := source.Has(ctx, s.catalog, rdf.Triple{S: node, P: rdf.Type, O: rdf.Address}); err != nil {
			return err
		} else if !isAddress {
			continue
		}
		components, err := s.catalog.Match(ctx, rdf.Triple{S: node, P: rdf.MadeFrom}, 0)
		if err != nil {
			return err
		}
		for _, triple := range components {
			delete(s.fits, node)
			s.fit(triple.O)
		}
	}
	return nil
}

// searchTitles finds a lot by what a report calls it: its product's name, and then its code.
func (s *search) searchTitles(ctx context.Context) error {
	at := strings.LastIndex(s.text, ", ")
	if at < 0 || len(s.fits) > 0 {
		return nil
	}
	err := s.searchCodes(ctx, strings.TrimPrefix(s.text[at+len(", "):], "lot "))
	for _, named := range s.named(ctx, slices.Collect(maps.Keys(s.fits))) {
		if !strings.EqualFold(named.Label, s.text) {
			delete(s.fits, named.Node)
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
	if len(own) >= searchedLabels {
		s.cut(fmt.Sprintf("it has %d or more labels", searchedLabels))
	}
	spellings := map[rdf.Term]bool{rdf.Text(s.text): true, rdf.Tagged(s.text, "en"): true}
	for _, triple := range own {
		if triple.O.IsLiteral() && strings.EqualFold(triple.O.Value(), s.text) {
			s.fit(triple.S)
			spellings[triple.O] = true
		}
	}
	asked := s.options.Walk(standingPath("^rdfs:label"))
	asked.Starts, asked.MatchesOnly, asked.TTL = slices.Sorted(maps.Keys(spellings)), true, walk.DefaultTTL
	var found result.Result
	s.walk(ctx, asked, &found)
	for _, node := range found.Matches {
		s.fit(node)
	}
	// A caller who may not search by label has been told all that it may know.
	s.unheard = append(s.unheard, slices.DeleteFunc(found.Problems, isDenial)...)
	return nil
}
