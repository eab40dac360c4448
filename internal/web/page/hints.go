package page

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"pets/internal/query/report"
	"pets/internal/rdf"
	"pets/internal/source"
)

const (
	sampleSize     = 5000 // triples that examples and predicates are drawn from
	candidateNames = 200
	maxNames       = 20
)

// Hints draws suggestions from the data that one caller may see.
type Hints struct {
	Server   string
	Catalog  source.Catalog
	Prefixes rdf.Prefixes
	// MayAnswer runs a query, and reports false if it is refused or finds nothing.
	MayAnswer func(ctx context.Context, query string) bool
	Labels    func(ctx context.Context, nodes []rdf.Term, along string) []report.Named
}

// Overview is what the page learns of a server when it opens.
type Overview struct {
	Server     string       `json:"server"`
	Prefixes   rdf.Prefixes `json:"prefixes"`
	Predicates []rdf.Term   `json:"predicates"`
	Examples   []Example    `json:"examples"`
	Things     []string     `json:"things"` // to trace, as someone would type them
}

// Overview costs one request for a sample of the data, and a few queries if it is to have examples.
func (h Hints) Overview(ctx context.Context, withExamples bool) (Overview, error) {
	triples, err := h.Catalog.Match(ctx, rdf.Triple{}, sampleSize)
	if err != nil {
		return Overview{}, err
	}
	triples = slices.SortedFunc(slices.Values(triples), rdf.Triple.Compare)
	predicates := make([]rdf.Term, len(triples))
	for i, triple := range triples {
		predicates[i] = triple.P
	}
	slices.Sort(predicates)
	overview := Overview{h.Server, h.Prefixes, slices.Compact(predicates), []Example{}, things(triples)}
	if withExamples {
		overview.Examples = h.examples(ctx, triples)
	}
	return overview, nil
}

// Names completes the start of a name as it is typed in a query: bare, with a
// prefix, or after "<". The best come first.
func (h Hints) Names(ctx context.Context, typed string, onlyPredicates bool) ([]rdf.Term, error) {
	namespace, fragment := h.split(typed)
	if namespace == "" && strings.Index(typed, ":") > 0 && typed[0] != '<' {
		return []rdf.Term{}, nil // a prefix that this server does not know
	}
	var names []rdf.Term
	// A short fragment is in most IRIs, so first ask for names that begin with it.
	for _, search := range slices.Compact([]string{namespace + fragment, fragment}) {
		found, err := h.Catalog.Names(ctx, source.Search{Fragment: search, Limit: candidateNames})
		if err != nil {
			return nil, err
		}
		names = append(names, found...)
	}
	if !strings.HasPrefix(typed, "<") {
		names = slices.DeleteFunc(names, func(name rdf.Term) bool {
			return position(name, fragment) < 0 || strings.Contains(typed, ":") && !strings.HasPrefix(name.Value(), namespace)
		})
	}
	slices.SortFunc(names, func(a, b rdf.Term) int {
		return cmp.Or(min(position(a, fragment), 1)-min(position(b, fragment), 1), len(a)-len(b), cmp.Compare(a, b))
	})
	names = append([]rdf.Term{}, head(slices.Compact(names), maxNames)...)
	if onlyPredicates {
		return h.keepPredicates(ctx, names)
	}
	return names, nil
}

func (h Hints) split(typed string) (namespace, fragment string) {
	if iri, bracketed := strings.CutPrefix(typed, "<"); bracketed {
		return "", iri
	}
	if prefix, local, prefixed := strings.Cut(typed, ":"); prefixed {
		return h.Prefixes[prefix], local
	}
	return h.Prefixes[""], typed
}

// position is where a fragment stands in the local name, in any case, or -1.
func position(name rdf.Term, fragment string) int {
	return strings.Index(strings.ToLower(name.LocalName()), strings.ToLower(fragment))
}

func (h Hints) keepPredicates(ctx context.Context, names []rdf.Term) ([]rdf.Term, error) {
	predicates := []rdf.Term{}
	for _, name := range names {
		used, err := source.Has(ctx, h.Catalog, rdf.Triple{P: name})
		if err != nil {
			return nil, err
		}
		if used {
			predicates = append(predicates, name)
		}
	}
	return predicates, nil
}
