package graphdb_test

import (
	"errors"
	"slices"
	"testing"
	"time"

	"pets/internal/base/budget"
	"pets/internal/graphdb"
	"pets/internal/rdf"
	"pets/internal/source/sourcetest"
	"pets/internal/testkit/storetest"
)

func testEachName(t *testing.T, load loader) {
	triples := slices.Concat(fan("hub", 3*rowCap), fan("é日本😀", 40), sourcetest.Turtle(t, `:a :q "text", [ :q :b ] .`))
	want := []rdf.Term{name("hub"), name("é日本😀"), name("a"), name("b")}
	for _, triple := range triples[:3*rowCap+40] {
		want = append(want, triple.O)
	}
	slices.Sort(want)
	endpoint := load(t, triples)
	capped := func(rows int) string {
		return tamper(t, endpoint, func(r *reply) {
			slices.SortStableFunc(r.rows, func(a, b map[string]map[string]string) int { return len(a["s"]) - len(b["s"]) })
			r.rows = r.rows[:min(len(r.rows), rows)]
		})
	}
	for behind, url := range map[string]string{"nothing": endpoint, "a silent cap that keeps the count": capped(150)} {
		data := storetest.Connect(t, graphdb.Config{URL: url, CacheLifetime: time.Hour})
		for range 2 {
			var got []rdf.Term
			ctx, cost := budget.WithCost(t.Context())
			err := data.EachName(ctx, func(name rdf.Term) error { got = append(got, name); return nil })
			slices.Sort(got)
			if requests := cost.Stats().StoreRequests; err != nil || !slices.Equal(got, want) || requests == 0 || requests > 20 {
				t.Errorf("behind %s: %d names of %d in %d requests; error %v", behind, len(got), len(want), requests, err)
			}
		}
	}
	wantError(t, connect(t, capped(0)).EachName(t.Context(), func(rdf.Term) error { return nil }), "cut its list of names")
	wantError(t, connect(t, endpoint).EachName(t.Context(), func(rdf.Term) error { return errors.New("enough") }), "enough")
	if err := connect(t, load(t, nil)).EachName(t.Context(), func(name rdf.Term) error { return errors.New(string(name)) }); err != nil {
		t.Errorf("with no data: %v", err)
	}
}
