package partners

import (
	"context"
	"io"
	"net/http"
	"slices"

	"pets/internal/rdf"
	"pets/internal/rdf/turtle"
	"pets/internal/walk/names"
)

const sampleBytes = 256 << 10

// Sample returns some of a partner's names, as far as it lets this server list
// them at its URL. They serve a hint, so a failure gives none.
func (r *Roster) Sample(ctx context.Context, name string) (sample []rdf.Term) {
	p := r.named(name)
	if p == nil || p.byURL == nil {
		return nil
	}
	ctx, cancel := context.WithTimeout(ctx, r.patience())
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, p.byURL.Location()+"/api/triples?limit=1000", nil)
	if err != nil {
		return nil
	}
	response, err := p.byURL.RoundTrip(request)
	if err != nil {
		return nil
	}
	defer response.Body.Close()
	_, _ = turtle.Read(io.LimitReader(response.Body, sampleBytes), turtle.Options{Dialect: turtle.NTriples}, func(triple rdf.Triple) error {
		for _, term := range []rdf.Term{triple.S, triple.O} {
			if term.IsIRI() && !names.IsVocabulary(term) && !slices.Contains(sample, term) {
				sample = append(sample, term)
			}
		}
		return nil
	})
	return sample
}
