package graphdb_test

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"pets/internal/rdf"
	"pets/internal/source/sourcetest"
)

// testRowCap runs on Virtuoso's own cap.
func testRowCap(t *testing.T, load loader) {
	triples := fan("hub", 5000)
	for i := range 300 {
		triples = append(triples, rdf.Triple{S: name("hub"), P: name("q"), O: []rdf.Term{
			rdf.Text(fmt.Sprint(i)), rdf.Tagged(fmt.Sprint(i-1), "en"), rdf.Typed(fmt.Sprint(i), rdf.XSDInteger),
		}[i%3]})
	}
	// A result of just the cap's size is whole, though Virtuoso flags it.
	exact, oneLess := fan("exact", rowCap), fan("less", rowCap-1)
	oneMore := fan("more", rowCap+1)
	endpoint := load(t, slices.Concat(triples, exact, oneLess, oneMore))
	headless := connect(t, tamper(t, endpoint, func(*reply) {}))
	if got, _, err := read(t, headless, name("more")); err != nil || !slices.Equal(got, sorted(oneMore)) {
		t.Errorf("behind a proxy that drops the cap's header: %d edges; error %v", len(got), err)
	}
	source := connect(t, endpoint)
	for node, want := range map[string][]rdf.Triple{"hub": triples, "exact": exact, "less": oneLess} {
		got, requests, err := read(t, source, name(node))
		if err != nil || !slices.Equal(got, sorted(want)) || requests > len(want)/rowCap+6 {
			t.Errorf("%s: got %d edges of %d in %d requests; error %v", node, len(got), len(want), requests, err)
		}
		t.Logf("%s: %d edges in %d requests", node, len(got), requests)
	}
}

// testCuts puts a proxy that cuts results before a real engine.
func testCuts(t *testing.T, load loader) {
	triples := slices.Concat(fan("a", 70), fan("b", 3), fan("c", 25), fan("d", 10))
	endpoint := load(t, triples)
	keep := func(r *reply, rows int) { r.rows = r.rows[:min(len(r.rows), rows)] }
	for _, test := range []struct {
		name    string
		change  func(*reply)
		failure string
	}{
		{"a row cap with a header", func(r *reply) {
			if keep(r, 20); len(r.rows) == 20 {
				r.header.Set("X-SPARQL-MaxRows", "20")
			}
		}, ""},
		{"a silent row cap", func(r *reply) { endRowLast(r); keep(r, 20) }, ""},
		{"a partial result", func(r *reply) {
			if len(r.rows) > 20 {
				keep(r, 7)
				r.header.Set("X-SQL-State", "S1TAT")
			}
		}, ""},
		{"a broken body", func(r *reply) { r.cutAt = 5000 }, ""},
		{"a failure after the first rows", func(r *reply) {
			if len(r.rows) > 20 {
				r.status = http.StatusInternalServerError
			}
		}, ""},
		{"a limit on the query's size", func(r *reply) {
			if strings.Count(r.query, "test#") > 2 {
				r.status = http.StatusRequestEntityTooLarge
			}
		}, ""},
		{"always partial", func(r *reply) { r.status = http.StatusPartialContent }, "partial result, even when asked for 2 rows"},
		{"always broken", func(r *reply) { r.cutAt = 30 }, "broke off its answer"},
		{"a cap of one row", func(r *reply) { endRowLast(r); keep(r, 1) }, "its pages end after 1 rows"},
		{"a silent time limit that no sort meets", func(r *reply) {
			if endRowLast(r); len(r.rows) > 20 || strings.Contains(r.query, "ORDER BY") {
				keep(r, 0)
			}
		}, "its pages end after 0 rows"},
		{"a silent time limit that later pages meet", func(r *reply) {
			if endRowLast(r); strings.HasSuffix(r.query, "OFFSET 38") {
				keep(r, 1)
			}
			keep(r, 20)
		}, "its pages end after 39 rows"},
		{"data that shifts between pages", shifting(), "did the data change"},
	} {
		t.Run(test.name, func(t *testing.T) {
			source := connect(t, tamper(t, endpoint, test.change))
			got, _, err := read(t, source, name("a"), name("b"), name("c"), name("d"))
			if test.failure != "" {
				wantError(t, err, test.failure)
				return
			}
			matched, matchErr := source.Match(t.Context(), rdf.Triple{P: name("p")}, 0)
			if err != nil || matchErr != nil || !slices.Equal(got, sorted(triples)) || !slices.Equal(sorted(matched), got) {
				t.Errorf("got %d edges and %d matches of %d; errors %v, %v", len(got), len(matched), len(triples), err, matchErr)
			}
		})
	}
}

// endRowLast orders rows as an engine does that runs a UNION from left to right.
func endRowLast(r *reply) {
	slices.SortStableFunc(r.rows, func(a, b map[string]map[string]string) int { return len(a["end"]) - len(b["end"]) })
}

// shifting caps results, and loses a triple after the first page.
func shifting() func(*reply) {
	var pages atomic.Int32
	return func(r *reply) {
		if strings.Contains(r.query, "OFFSET") && pages.Add(1) > 1 {
			r.rows = r.rows[min(len(r.rows), 1):]
		}
		endRowLast(r)
		r.rows = r.rows[:min(len(r.rows), 20)]
	}
}

func testCutClusters(t *testing.T, load loader) {
	var text strings.Builder
	var nodes []rdf.Term
	for i := range 12 {
		fmt.Fprintf(&text, ":n%d :p [ :q %d ] . ", i, i)
		nodes = append(nodes, name(fmt.Sprint("n", i)))
	}
	text.WriteString(":long :p (1 2 3 4 5 6 7 8) .")
	source := connect(t, tamper(t, load(t, sourcetest.Turtle(t, text.String())), func(r *reply) {
		endRowLast(r)
		r.rows = r.rows[:min(len(r.rows), 10)]
		relabel(r)
	}))
	got, _, err := read(t, source, nodes...)
	blanks := map[rdf.Term]bool{}
	for _, edge := range got {
		blanks[edge.O] = true
	}
	if err != nil || len(got) != len(nodes) || len(blanks) != len(nodes) {
		t.Errorf("clusters that fit the cap one by one: got %v, %v", got, err)
	}
	_, _, err = read(t, source, name("long"))
	wantError(t, err, "blank nodes cannot be read in pages")
	_, err = source.Match(t.Context(), rdf.Triple{}, 0)
	wantError(t, err, "blank nodes cannot be read in pages")
}
