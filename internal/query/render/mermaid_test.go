package render_test

import (
	"bytes"
	"cmp"
	"encoding/json"
	"math/rand/v2"
	"os"
	"os/exec"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pets/internal/query/render"
	"pets/internal/rdf"
	"pets/internal/testkit/testenv"
	"pets/internal/walk/result"
	"pets/internal/walk/result/mermaid"
)

var (
	awkwardWords = strings.Fields(`end graph style class classDef click call href default linkStyle subgraph flowchart
		interpolate accTitle accDescr swimlane-beta o x v _self direction TB LR 4 0 A b - . _ -- fa-user é 木 www.`)
	awkwardMarks = []string{
		`"`, "#", "#35;", "#quot;", "<", "<b>", `<a b="`, ">", "`", "\n", "\r\n", " ", "  ", "\t", "\x00", "\u2028", "\u00a0", `\`, "|",
		"-->", "-.->", "]", "[", "(", ")", "{", "}", `" }`, "@", "@{", "%%", "%%{init: {'theme':'dark'}}%%", ";", ":", ": ", ":::",
		"&", "&amp;", "=", "*", "$$", "direction TB", "direction\nLR", "http://x.org/a_b", "ﬂ°°60¶ß", "😀", "'", ",",
	}
)

func sorted[T cmp.Ordered](items []T) []T { return slices.Sorted(slices.Values(items)) }

// awkwardResult has every trap on its own, and then random mixtures of them.
func awkwardResult(seed uint64) result.Result {
	random := rand.New(rand.NewPCG(seed, 0))
	pieces := slices.Concat(awkwardWords, awkwardMarks)
	mix := func(from []string) (text string) {
		for range 1 + random.IntN(4) {
			text += from[random.IntN(len(from))]
		}
		return text
	}
	var names, objects []rdf.Term
	for _, piece := range pieces {
		names = append(names, name(piece), name(mix(awkwardWords)), name(mix(awkwardWords)), rdf.IRI("x:"+mix(awkwardWords)))
		objects = append(objects, rdf.Text(piece), rdf.Text(mix(pieces)), rdf.Tagged(mix(pieces), "en"), rdf.Typed(mix(pieces), name(piece)))
	}
	objects = slices.Compact(sorted(slices.Concat(objects, names, []rdf.Term{rdf.Blank("b1"), rdf.Text("")})))
	found := result.Result{Matches: objects}
	for i, object := range objects {
		next := edge(names[i%len(names)], names[random.IntN(len(names))], object)
		next.HandOver = random.IntN(2) == 0
		found.Edges = append(found.Edges, next)
	}
	random.Shuffle(len(found.Edges), reflect.Swapper(found.Edges))
	for i, piece := range pieces {
		found.Warnings = append(found.Warnings, result.ReadWarning("w"+mix(pieces)+piece+"."))
		found.Problems = append(found.Problems,
			result.Problem{Kind: result.ProblemPeer, Node: objects[i*5], Server: piece, Detail: mix(pieces)},
			result.Problem{Kind: result.ProblemTTL, Node: names[i], Detail: strconv.Itoa(i) + piece})
	}
	found.Problems = append(found.Problems, result.Problem{Kind: result.ProblemLimit, Server: "c", Detail: "no node"})
	return found
}

type diagram struct {
	Direction string
	Settings  int
	Nodes     []string
	Edges     [][5]string
}

func parseWithMermaid(t *testing.T, sources []string) (diagrams []diagram) {
	t.Helper()
	input, _ := json.Marshal(sources)
	node := exec.CommandContext(t.Context(), testenv.Node(t, "mermaid", "jsdom"), "testdata/parse-mermaid.js")
	node.Stdin, node.Stderr = bytes.NewReader(input), os.Stderr
	output, err := node.Output()
	if err = cmp.Or(err, json.Unmarshal(output, &diagrams)); err != nil || len(diagrams) != len(sources) {
		t.Fatalf("%d diagrams: %v", len(diagrams), err)
	}
	return diagrams
}

func TestRealMermaidFindsExactlyOurEdges(t *testing.T) {
	prefixSets := []rdf.Prefixes{
		rdf.BuiltinPrefixes(),
		{"": rdf.NamespaceMinecraft, "end": "x:"},
		{"TB": rdf.NamespaceMinecraft, "x": "x:"},
		{"fa": rdf.NamespaceMinecraft, "accTitle": "x:"},
	}
	var sources []string
	for seed, prefixes := range prefixSets {
		sources = append(sources, written(t, render.Mermaid, render.Header{Prefixes: prefixes}, awkwardResult(uint64(seed))))
	}
	for seed, got := range parseWithMermaid(t, sources) {
		checkDiagram(t, got, awkwardResult(uint64(seed)), prefixSets[seed].Shortener().Shorten)
	}
}

func checkDiagram(t *testing.T, got diagram, found result.Result, short func(rdf.Term) string) {
	t.Helper()
	if got.Direction != "TB" || got.Settings != 0 {
		t.Errorf("data changed the diagram: direction %s, %d settings", got.Direction, got.Settings)
	}
	if want := len(found.Matches) + len(found.Problems); len(got.Nodes) != want {
		t.Errorf("%d nodes, want %d", len(got.Nodes), want)
	}
	if want := len(found.Edges) + len(found.Problems) - 1; len(got.Edges) != want {
		t.Fatalf("%d edges, want %d", len(got.Edges), want)
	}
	stroke := map[bool]string{false: "normal", true: "dotted"}
	for i, e := range found.Edges {
		if want := [5]string{short(e.S), short(e.P), short(e.O), stroke[e.HandOver], "arrow_point"}; got.Edges[i] != want {
			t.Errorf("edge %q, want %q", got.Edges[i], want)
		}
	}
	for i, arrow := range got.Edges[len(found.Edges):] {
		problem := found.Problems[i]
		if arrow[0] != short(problem.Node) || !strings.HasPrefix(arrow[2], string(problem.Kind)) ||
			!strings.HasSuffix(arrow[2], ": "+problem.Message()) || !slices.Contains(got.Nodes, "{} "+arrow[2]) {
			t.Errorf("error %q, want %q", arrow, problem)
		}
	}
}

func TestReadMermaidUndoesOurLines(t *testing.T) {
	for seed := range uint64(10) {
		found := awkwardResult(seed)
		var lines strings.Builder
		if err := replay(found, render.NewMermaidLines(&lines, render.Header{Prefixes: rdf.BuiltinPrefixes()})); err != nil {
			t.Fatal(err)
		}
		got, err := mermaid.Read(lines.String())
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		sameItems(t, got.Edges, found.Edges)
		sameItems(t, got.Problems, found.Problems)
		sameItems(t, got.Warnings, found.Warnings)
		sameItems(t, got.Comments, nil)
	}
}

func sameItems[T comparable](t *testing.T, got, want []T) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("%d items, want %d", len(got), len(want))
	}
	for i := range want {
		if got[i] != want[i] {
			t.Errorf("got %#v, want %#v", got[i], want[i])
		}
	}
}

const firstImplementation = `minecraft:A-->|minecraft:p|minecraft:B
minecraft:A-.->|minecraft:p|minecraft:B
minecraft:A-->|minecraft:p|minecraft:B
minecraft:B-->|nodeOntology:hasID|4
minecraft:B-->|rdfs:label|Oak | plank
minecraft:B-->|rdfs:label|true story
minecraft:B-->|http://x.org/p|http://x.org/a_b#c
minecraft:B -->|TTL err| 4812776395909906358@{ shape: braces, label: "Time to live expired
in minecraft:B-->|x|y
" }
minecraft:A -->|error| 17@{ shape: braces, label: "dial "b": refused" }
%% Bad magic
`

func TestReadMermaidOfTheFirstImplementation(t *testing.T) {
	label := rdf.IRI(rdf.NamespaceRDFS + "label")
	for _, text := range []string{firstImplementation, strings.ReplaceAll(firstImplementation, "\n", "\r\n")} {
		got, err := mermaid.Read(text)
		if err != nil {
			t.Fatal(err)
		}
		sameItems(t, got.Edges, []result.Edge{
			{Triple: rdf.Triple{S: name("A"), P: name("p"), O: name("B")}, HandOver: true},
			edge(name("B"), rdf.HasID, rdf.Typed("4", rdf.XSDInteger)),
			edge(name("B"), label, rdf.Text("Oak | plank")),
			edge(name("B"), label, rdf.Text("true story")),
			edge(name("B"), rdf.IRI("http://x.org/p"), rdf.IRI("http://x.org/a_b#c")),
		})
		sameItems(t, got.Problems, []result.Problem{
			{Kind: result.ProblemTTL, Node: name("B"), Detail: "Time to live expired in minecraft:B-->|x|y"},
			{Kind: result.ProblemPeer, Node: name("A"), Detail: `dial "b": refused`},
		})
		sameItems(t, got.Comments, []string{"Bad magic"})
	}
}

func TestReadMermaidRefusesOtherText(t *testing.T) {
	for _, text := range []string{
		"<html><!-- x --></html>", "404 page not found", "OK", "error:unknown", `{"message":""}`, "\xff",
		"minecraft:A-->|minecraft:p", "4-->|minecraft:p|minecraft:A", "minecraft:A-->|p|minecraft:B",
		`minecraft:A -->|TTL err| 1@{ shape: braces, label: "cut short`,
		"minecraft:A-->|minecraft:p|n_0123456789ABCDEF", `n_0123456789ABCDEF["no term"]`,
	} {
		if trace, err := mermaid.Read(text); err == nil {
			t.Errorf("%q was read as %v", text, trace)
		}
	}
}

func FuzzReadMermaid(f *testing.F) {
	f.Add(firstImplementation)
	f.Add(`n_0123456789ABCDEF["_:b"]` + "\n" + `n_0123456789ABCDEF-->|"#60;x:p#62;"|2020-01-01`)
	f.Fuzz(func(t *testing.T, text string) {
		trace, _ := mermaid.Read(text)
		for _, e := range trace.Edges {
			for _, term := range []rdf.Term{e.S, e.P, e.O} {
				if parsed, err := rdf.ParseTerm(string(term)); parsed != term {
					t.Errorf("%q is no term: %v", term, err)
				}
			}
		}
	})
}
