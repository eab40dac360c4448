package render_test

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/unicode"

	"pets/internal/base/budget"
	"pets/internal/evaltree/syntax"
	"pets/internal/ingest"
	"pets/internal/query/render"
	"pets/internal/rdf"
	"pets/internal/walk/result"
)

var allFormats = []render.Format{render.Mermaid, render.NDJSON, render.JSON, render.Nodes, render.CSV, render.DOT, render.Turtle}

func name(local string) rdf.Term { return rdf.IRI(rdf.NamespaceMinecraft + local) }

func edge(s, p, o rdf.Term) result.Edge {
	return result.Edge{Triple: rdf.Triple{S: s, P: p, O: o}}
}

var sampleStats = budget.Stats{PeerRequests: 4, StoreRequests: 9, Elapsed: 2100 * time.Microsecond}

func replay(found result.Result, w render.Writer) error {
	return render.Document{Result: found, Stats: sampleStats}.Replay(w)
}

func written(t *testing.T, format render.Format, header render.Header, found result.Result) string {
	t.Helper()
	var out strings.Builder
	if err := replay(found, render.New(format, &out, header)); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func sample() (render.Header, result.Result) {
	x := func(local string) rdf.Term { return rdf.IRI("x:" + local) }
	first := result.Edge{Triple: rdf.Triple{S: x("B"), P: x("p"), O: x("A")}, Server: "c", HandOver: true}
	second := result.Edge{Triple: rdf.Triple{S: x("A"), P: x("p"), O: rdf.Text("4")}, Server: "b"}
	return render.Header{ID: "id", Server: "c", Start: x("B"), Prefixes: rdf.Prefixes{"ex": "x:"}}, result.Result{
		Edges:    []result.Edge{first, second},
		Matches:  []rdf.Term{x("B"), x("A")},
		Ends:     []rdf.Term{rdf.Text("4")},
		Homes:    map[rdf.Term]string{rdf.Text("4"): "b"},
		Problems: []result.Problem{{Kind: result.ProblemPeer, Node: x("A"), Server: "a", Detail: "no\nanswer"}},
		Warnings: []result.Warning{result.ReadWarning("take care")},
	}
}

func TestFormats(t *testing.T) {
	want := map[render.Format]string{
		render.Mermaid: `graph TD
ex:B-.->|ex:p|ex:A
n_5FONBUB5BPTREDBR["#quot;4#quot;"]
ex:A-->|ex:p|n_5FONBUB5BPTREDBR
ex:A -->|peer err| e_0EVG8UNVOMQ4H5U9@{ shape: braces, label: "peer error, server a: no#10;answer" }
%% warning: take care
%% incomplete: peer error, server a: no#10;answer (at ex:A)
`,
		render.NDJSON: `{"type":"start","id":"id","server":"c","node":"<x:B>","prefixes":{"ex":"x:"}}
{"type":"edge","s":"<x:B>","p":"<x:p>","o":"<x:A>","server":"c","handover":true}
{"type":"edge","s":"<x:A>","p":"<x:p>","o":"\"4\"","server":"b"}
{"type":"match","node":"<x:B>"}
{"type":"match","node":"<x:A>"}
{"type":"end","node":"\"4\"","server":"b"}
{"type":"error","kind":"peer","node":"<x:A>","server":"a","message":"no\nanswer","code":"down"}
{"type":"warning","message":"take care","code":"hint"}
{"type":"summary","id":"id","complete":false,"counts":{"edges":2,"matches":2,"ends":1,"paths":0,"errors":1,"warnings":1},"stats":{"peer_requests":4,"store_requests":9,"elapsed_ms":2.1}}
`,
		render.JSON: `{"id":"id","complete":false,
 "matches":[
  "<x:A>",
  "<x:B>"],
 "ends":[
  "\"4\""],
 "edges":[
  {"s":"<x:A>","p":"<x:p>","o":"\"4\"","server":"b"},
  {"s":"<x:B>","p":"<x:p>","o":"<x:A>","server":"c","handover":true}],
 "errors":[
  {"kind":"peer","node":"<x:A>","server":"a","message":"no\nanswer","code":"down"}],
 "warnings":[
  "take care"],
 "prefixes":{"ex":"x:"},
 "stats":{"peer_requests":4,"store_requests":9,"elapsed_ms":2.1}}
`,
		render.Nodes: "<x:B>\n<x:A>\n",
		render.CSV: `subject,predicate,object,server
ex:B,ex:p,ex:A,c
ex:A,ex:p,"""4""",b
`,
		render.DOT: `digraph trace {
  node [shape=box];
  "ex:B" -> "ex:A" [label="ex:p", style=dotted];
  "ex:A" -> "\"4\"" [label="ex:p"];
  "ex:B" [peripheries=2];
  "ex:A" [peripheries=2];
  "\"4\"" [style=filled];
  error1 [shape=note, color=red, label="peer error, server a: no answer"];
  "ex:A" -> error1 [color=red];
  // warning: take care
  // incomplete: peer error, server a: no answer (at ex:A)
}
`,
		render.Turtle: `@prefix ex: <x:> .

ex:B ex:p ex:A .
ex:A ex:p "4" .
# warning: take care
# incomplete: peer error, server a: no answer (at ex:A)
`,
	}
	header, found := sample()
	for _, format := range allFormats {
		if got := written(t, format, header, found); got != want[format] {
			t.Errorf("%s:\n%s\nwant:\n%s", format, got, want[format])
		}
	}
}

func TestRoutes(t *testing.T) {
	header, found := sample()
	header.Routes = true
	walked := found.Edges[0].Triple
	found.Routes = []result.Route{
		{Nodes: []rdf.Term{walked.O, walked.S, walked.O}, Edges: []rdf.Triple{walked, walked}},
		{Nodes: []rdf.Term{walked.S}},
	}
	const comment = "path 1: ex:A -[^ex:p]-> ex:B -[ex:p]-> ex:A\n"
	for format, want := range map[render.Format]string{
		render.Mermaid: "%% " + comment + "%% path 2: ex:B\n",
		render.DOT:     "// " + comment,
		render.Turtle:  "# " + comment,
		render.CSV:     "server,path,step\nex:B,ex:p,ex:A,c,1,1\nex:B,ex:p,ex:A,c,1,2\nex:B,,,,2,0\n",
		render.NDJSON:  `{"type":"path","nodes":["<x:B>"],"edges":[]}`,
		render.JSON:    `"paths":[` + "\n" + `  {"nodes":["<x:A>","<x:B>","<x:A>"],"edges":[{"s":"<x:B>","p":"<x:p>","o":"<x:A>"},`,
	} {
		if got := written(t, format, header, found); !strings.Contains(got, want) {
			t.Errorf("%s lacks %q:\n%s", format, want, got)
		}
	}
}

func TestResultWithoutEdges(t *testing.T) {
	header := render.Header{Start: name("S"), Prefixes: rdf.BuiltinPrefixes()}
	matches := result.Result{Matches: []rdf.Term{name("A"), name("B")}}
	if got := written(t, render.Mermaid, header, matches); got != "graph TD\nminecraft:A\nminecraft:B\n" {
		t.Errorf("matches: %q", got)
	}
	if got := written(t, render.Mermaid, header, result.Result{}); got != "graph TD\nminecraft:S\n" {
		t.Errorf("nothing but the start: %q", got)
	}
	if got := written(t, render.Turtle, header, matches); !strings.HasSuffix(got, "# match: minecraft:B\n") {
		t.Errorf("turtle: %q", got)
	}
}

func TestOneCommentForEachCause(t *testing.T) {
	var found result.Result
	for i := range 1000 {
		found.Problems = append(found.Problems, result.Problem{Kind: "ttl", Node: name(fmt.Sprint(i)), Detail: "cut"})
	}
	got := written(t, render.Turtle, render.Header{Prefixes: rdf.BuiltinPrefixes()}, found)
	if !strings.HasSuffix(got, "\n\n# incomplete: ttl error: cut (at minecraft:0 and 999 more)\n") {
		t.Error(got)
	}
}

func TestJSONKeepsAwkwardText(t *testing.T) {
	found := awkwardResult(1)
	var got struct {
		Matches  []rdf.Term
		Warnings []string
	}
	if err := json.Unmarshal([]byte(written(t, render.JSON, render.Header{}, found)), &got); err != nil {
		t.Fatal(err)
	}
	if !reflect.DeepEqual(got.Matches, sorted(found.Matches)) || !reflect.DeepEqual(got.Warnings, sorted(messagesOf(found.Warnings))) {
		t.Errorf("got %q", got)
	}
}

func TestReadNDJSONUndoesTheFormat(t *testing.T) {
	header, _ := sample()
	header.Routes = true
	found := awkwardResult(3)
	first := found.Edges[0].Triple
	found.Ends = found.Matches[:9]
	found.Routes = []result.Route{{Nodes: []rdf.Term{first.S, first.O}, Edges: []rdf.Triple{first}}}
	got, err := render.ReadNDJSON(strings.NewReader(written(t, render.NDJSON, header, found)))
	if want := (render.Document{Header: header, Result: found, Stats: sampleStats}); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("the result changed; error: %v", err)
	}
}

func TestReadNDJSONSavedOnWindows(t *testing.T) {
	header, found := sample()
	text := strings.ReplaceAll(written(t, render.NDJSON, header, found), "\n", "\r\n")
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
	for _, saved := range []string{"\uFEFF" + text, wide} {
		if got, err := render.ReadNDJSON(strings.NewReader(saved)); err != nil || !reflect.DeepEqual(got.Result, found) {
			t.Errorf("got %v, %v", got, err)
		}
	}
}

func TestTurtleReadsBack(t *testing.T) {
	found := awkwardResult(4)
	found.Edges = slices.DeleteFunc(found.Edges, func(e result.Edge) bool {
		// Turtle has no way to spell an IRI with a space or the like, and renames blank nodes.
		return strings.Contains(string(e.S+e.P+e.O.Datatype()), `\`) || !e.O.IsLiteral() && strings.Contains(string(e.O), `\`) || e.O.IsBlank()
	})
	text := written(t, render.Turtle, render.Header{Prefixes: rdf.BuiltinPrefixes()}, found)
	var got []result.Edge
	_, err := ingest.Read("trace.ttl", strings.NewReader(text), ingest.Options{}, func(triple rdf.Triple) error {
		got = append(got, result.Edge{Triple: triple})
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	for i := range found.Edges {
		found.Edges[i].HandOver = false
	}
	sameItems(t, got, found.Edges)
}

func TestReadNDJSONRefusesBadEvents(t *testing.T) {
	const summary = `{"type":"summary"}`
	for text, want := range map[string]string{
		`{"type":"EDGE"} {"type":"summary","counts":{"edges":1}}`: "counts 1 edges, but 0",
		`{"type":"start"}`:                      "without a summary",
		`{"type":"start"} {"type":`:             "event 2",
		`{"type":"match","node":"A"}` + summary: "not an N-Triples term",
		`{"type":"end"}` + summary:              "no node",
		`{"type":"edge","s":"<x:a>"}` + summary: "s, p and o",
		`{"type":"path","nodes":[]}` + summary:  "one more node",
	} {
		if _, err := render.ReadNDJSON(strings.NewReader(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v, want %q", text, err, want)
		}
	}
}

func TestCSVHoldsNoFormula(t *testing.T) {
	found := awkwardResult(2)
	for _, text := range []string{"=1+1", "+1", "-1", "@A1", "\t=1", "\r=1", " =1", "a;=1", `a;"=1`, "a; @A1", "a,=1"} {
		formula := edge(name("A"), rdf.IRI("x:"+text), rdf.Text(text))
		formula.Server = text
		found.Edges = append(found.Edges, formula)
	}
	text := written(t, render.CSV, render.Header{Prefixes: rdf.BuiltinPrefixes()}, found)
	rows, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for i, row := range rows[1:] {
		for _, cell := range strings.Split(strings.Join(row, ";"), ";") {
			if strings.IndexAny(strings.TrimSpace(cell), "=+-@") == 0 {
				t.Errorf("%q begins a formula", cell)
			}
		}
		want := found.Edges[i].O
		if got, _ := syntax.ParseTerm(row[2], syntax.Options{Prefixes: rdf.BuiltinPrefixes()}); got != want && !want.IsBlank() {
			t.Errorf("cell %q reads back as %s, want %s", row[2], got, want)
		}
	}
}

type writerFunc func([]byte) (int, error)

func (f writerFunc) Write(p []byte) (int, error) { return f(p) }

func TestWritesWholeLinesAndStopsAtAnError(t *testing.T) {
	header, found := sample()
	for _, format := range allFormats {
		writes := 0
		out := writerFunc(func(p []byte) (int, error) {
			if !bytes.HasSuffix(p, []byte("\n")) {
				t.Errorf("%s wrote %q", format, p)
			}
			if writes++; writes == 2 {
				return 0, io.ErrClosedPipe
			}
			return len(p), nil
		})
		if err := replay(found, render.New(format, out, header)); !errors.Is(err, io.ErrClosedPipe) || writes != 2 {
			t.Errorf("%s: %v after %d writes", format, err, writes)
		}
	}
}

func TestChoosingAFormat(t *testing.T) {
	for accept, want := range map[string]render.Format{
		"":                                    render.Mermaid,
		"*/*":                                 render.Mermaid,
		"text/html,application/xml;q=0.9":     render.Mermaid,
		"application/json, text/plain, */*":   render.JSON,
		"text/csv;q=0.2, Text/Turtle ; q=0.8": render.Turtle,
		"application/json;q=0":                render.Mermaid,
	} {
		if got := render.Negotiate(accept); got != want {
			t.Errorf("Negotiate(%q) = %s, want %s", accept, got, want)
		}
	}
	for _, format := range allFormats {
		if got, err := render.ParseFormat(strings.ToUpper(string(format))); got != format || err != nil {
			t.Errorf("ParseFormat(%s) = %s, %v", format, got, err)
		}
		if got := render.Negotiate(format.ContentType()); got != format && !format.MatchesOnly() {
			t.Errorf("the content type of %s picks %s", format, got)
		}
	}
	if _, err := render.ParseFormat("xml"); err == nil || !strings.Contains(err.Error(), "ndjson") {
		t.Errorf("an unknown format: %v", err)
	}
}

func BenchmarkEdges(b *testing.B) {
	const edges, nodes = 150_000, 25_000
	terms := make([]rdf.Term, nodes)
	for i := range terms {
		terms[i] = name(fmt.Sprint("libpackage-", i))
	}
	found := result.Result{Matches: terms}
	depends := name("depends")
	for i := range edges {
		found.Edges = append(found.Edges, edge(terms[i*7919%nodes], depends, terms[i/6]))
	}
	for _, format := range allFormats {
		b.Run(string(format), func(b *testing.B) {
			for b.Loop() {
				_ = replay(found, render.New(format, io.Discard, render.Header{Prefixes: rdf.BuiltinPrefixes()}))
			}
		})
	}
}

func messagesOf(warnings []result.Warning) (messages []string) {
	for _, warning := range warnings {
		messages = append(messages, warning.Message())
	}
	return messages
}
