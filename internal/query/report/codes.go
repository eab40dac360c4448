package report

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"pets/internal/rdf"
	"pets/internal/rdf/gs1"
	"pets/internal/source"
)

// codeSearch finds the names of this server that end in any of some codes:
// a lot number without its product, or a part in a supplier's namespace.
type codeSearch struct {
	byKey     map[string][]*search // by source.LooseKey
	byProduct map[string][]*search
	own       string // the namespace of bare names
	// depth is the most delimiters that a code has within it.
	depth int
}

// titleCode is the code in what a report calls a lot: its product's name, and then its code.
func (s *search) titleCode() string {
	if at := strings.LastIndex(s.text, ", "); at >= 0 {
		return strings.TrimPrefix(s.text[at+len(", "):], "lot ")
	}
	return ""
}

// codes lists what a name may end in, if it is the text's thing or is worth offering.
func (s *search) codes() []string {
	codes := []string{s.text, s.code, s.titleCode()}
	for _, name := range s.names {
		codes = append(codes, lotOf(name))
	}
	return slices.DeleteFunc(codes, func(code string) bool { return code == "" || strings.Contains(code, "://") })
}

func (f finder) searchCodes(ctx context.Context, searches []*search) error {
	if searches = where(searches, isOpen); len(searches) == 0 {
		return nil
	}
	c := codeSearch{byKey: map[string][]*search{}, byProduct: map[string][]*search{}, own: f.reading.Prefixes[""]}
	var sought []string
	keys := map[string]bool{}
	for _, s := range searches {
		for _, code := range s.codes() {
			c.byKey[source.LooseKey(code)], sought = append(c.byKey[source.LooseKey(code)], s), append(sought, code)
			for _, key := range source.KeysOfCode(code) {
				keys[key] = true
			}
			c.depth = max(c.depth, strings.Count(code, "/")+strings.Count(code, "#")+strings.Count(code, ":"))
		}
		for _, name := range s.names {
			if link := name.Value(); gs1.IsProduct(link) {
				c.byProduct[link], sought = append(c.byProduct[link], s), append(sought, link)
				keys[link] = true
			}
		}
	}
	if c.own != "" && !strings.ContainsAny(c.own[len(c.own)-1:], source.Delimiters) {
		keys = nil // an index cannot tell where the code of a bare name begins
	}
	names, cut := f.namesThatFit(ctx, sought, keys, searchedNames+maxCandidates*len(searches), func(name rdf.Term) bool { return len(c.searchesFor(name)) > 0 })
	isNode, err := f.queries.Walker.HasNodes(ctx, names)
	if err != nil {
		return err
	}
	stored, err := f.lotsInILMD(ctx, inAnyCase(sought))
	if err != nil {
		return err
	}
	names = slices.DeleteFunc(names, func(name rdf.Term) bool { return !isNode[name] })
	for _, triple := range stored {
		names = append(names, triple.O)
	}
	near := map[*search][]rdf.Term{}
	for _, name := range slices.Compact(slices.Sorted(slices.Values(names))) {
		for _, s := range c.searchesFor(name) {
			near[s] = append(near[s], name)
		}
	}
	for _, s := range searches {
		if near[s] = slices.Compact(near[s]); cut != "" {
			s.cut = cut
		}
		c.judge(s, near[s])
	}
	f.searchTitles(ctx, searches)
	return nil
}

// inAnyCase is for values, which no index has by key. Of codes with many letters, it gives only the capital and the small spelling too.
func inAnyCase(codes []string) (spellings []string) {
	const mostSpellings = 4096
	for _, code := range slices.Compact(slices.Sorted(slices.Values(codes))) {
		own := []string{""}
		for _, letter := range code {
			var longer []string
			for _, start := range own {
				for _, spelt := range slices.Compact([]rune{unicode.ToLower(letter), unicode.ToUpper(letter)}) {
					longer = append(longer, start+string(spelt))
				}
			}
			if own = longer; len(own)*len(codes) > mostSpellings || len(code) > longestName {
				own = nil
				break
			}
		}
		spellings = append(append(spellings, own...), code, strings.ToUpper(code), strings.ToLower(code))
	}
	return slices.Compact(slices.Sorted(slices.Values(spellings)))
}

var digitsOrLetters = regexp.MustCompile(`[1-9][0-9]*|[A-Za-z]+`)

// namesThatFit says why if it has not seen all. Each name that fits must hold one of the texts, but for punctuation,
// and have one of the keys, if there are any.
func (a *asker) namesThatFit(ctx context.Context, texts []string, keys map[string]bool, limit int, fits func(rdf.Term) bool) (names []rdf.Term, cut string) {
	if len(texts) == 0 {
		return nil, ""
	}
	// What all the texts have in common spares a database from listing all its names.
	var fragment string
	for _, run := range digitsOrLetters.FindAllString(texts[0], -1) {
		if len(run) > len(fragment) && !slices.ContainsFunc(texts, func(text string) bool { return !strings.Contains(text, run) }) {
			fragment = run
		}
	}
	ctx, cancel := context.WithTimeout(ctx, a.queries.Walker.Limits().Timeout/8) // leaves time for the rest
	defer cancel()
	names, err := a.queries.Walker.Catalog().Names(ctx, source.Search{Fragment: fragment, Keys: keys, Fits: fits, Limit: limit, Thorough: true})
	if err != nil {
		cut = err.Error()
	} else if len(names) >= limit {
		cut = fmt.Sprintf("%d or more names hold that text", limit)
	}
	return names, cut
}

// eachCode passes the codes that a name can be said to have.
func (c *codeSearch) eachCode(name rdf.Term, each func(code string)) {
	if code, _ := loggedCode(name); code != "" {
		if !slices.Contains(codeNames(c.own, code), name) { // it only stands for lots that have the code too
			each(code)
		}
		return
	}
	iri := name.Value()
	if strings.HasPrefix(iri, "urn:") {
		if name.Owner() != name {
			return
		}
		if lot := lotOf(name); lot != "" {
			each(lot)
		}
	}
	// In the server's own namespace the whole rest is the code: 32 is not HUB/32.
	if rest, isOwn := strings.CutPrefix(iri, c.own); isOwn && c.own != "" {
		each(unescaped(rest))
		return
	}
	iri = unescaped(iri)
	for depth, at := 0, strings.LastIndexAny(iri, source.Delimiters); at > 0 && depth <= c.depth; depth, at = depth+1, strings.LastIndexAny(iri[:at], source.Delimiters) {
		each(iri[at+1:])
	}
}

func (c *codeSearch) searchesFor(name rdf.Term) (searches []*search) {
	c.eachCode(name, func(code string) { searches = append(searches, c.byKey[source.LooseKey(code)]...) })
	if len(c.byProduct) > 0 {
		product, _ := gs1.Product(name.Value())
		searches = append(searches, c.byProduct[product]...)
	}
	return searches
}

// judge takes a name that ends in the text, guesses at one in another case, and offers the rest.
func (c *codeSearch) judge(s *search, names []rdf.Term) {
	spells := func(code, text string, equal func(a, b string) bool) bool {
		return equal(code, text) || equal(code, strings.Join(strings.Fields(text), "_"))
	}
	same := func(a, b string) bool { return a == b }
	var exact, folded []guess
	for _, name := range names {
		product, _ := gs1.Product(name.Value())
		if slices.Contains(s.names, rdf.IRI(product)) {
			s.fit(rdf.IRI(product)) // which only its lots tell of
			continue
		}
		c.eachCode(name, func(code string) {
			switch {
			case spells(code, s.text, same), slices.Contains(s.names, name):
				s.fit(name)
			case spells(code, s.code, same):
				exact = append(exact, guess{node: name, isKnown: true})
			case spells(code, s.code, strings.EqualFold), slices.ContainsFunc(s.names, func(n rdf.Term) bool { return strings.EqualFold(string(n), string(name)) }):
				folded = append(folded, guess{node: name, why: "they differ only in case", isKnown: true})
			}
		})
		s.offers = append(s.offers, name)
	}
	s.guesses = slices.Concat(exact, s.guesses, folded)
}

// searchTitles keeps of the lots with a title's code the one that has that title.
func (f finder) searchTitles(ctx context.Context, searches []*search) {
	searches = where(searches, func(s *search) bool { return len(s.fits) == 0 && s.titleCode() != "" })
	titles := map[rdf.Term]string{}
	for _, named := range f.named(ctx, gatherNodes(searches, func(s *search) []rdf.Term { return s.offers })) {
		titles[named.Node] = named.Label
	}
	for _, s := range searches {
		for _, node := range s.offers {
			if strings.EqualFold(titles[node], s.text) {
				s.fit(node)
			}
		}
	}
}
