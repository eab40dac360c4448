package render_test

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"pets/internal/query/render"
	"pets/internal/rdf"
	"pets/internal/testkit/nettest"
	"pets/internal/walk/result"
)

func TestNoFormatSteersATerminal(t *testing.T) {
	const controls = "\x1b\x7f\u0085\u009b\u200f\u2028\u202e\u2066"
	text := `é€\` + controls
	inIRI := controls[1:]
	odd := edge(name("a"+inIRI), name("p"+inIRI), rdf.Typed(text, name(inIRI)))
	odd.Server = text
	header := render.Header{Server: text, Start: odd.S, Prefixes: rdf.Prefixes{"odd": odd.S.Value()}}
	found := result.Result{
		Edges: []result.Edge{odd}, Matches: []rdf.Term{odd.O}, Warnings: []result.Warning{result.ReadWarning(text)},
		Problems: []result.Problem{{Kind: result.ProblemPeer, Node: odd.O, Server: text, Detail: text}},
	}
	in := map[render.Format]string{}
	for _, format := range allFormats {
		if in[format] = written(t, format, header, found); strings.ContainsAny(in[format], controls) || !strings.Contains(in[format], "é€") {
			t.Errorf("%s: %q", format, in[format])
		}
	}

	var document struct{ Edges []rdf.Triple }
	if err := json.Unmarshal([]byte(in[render.JSON]), &document); err != nil || !slices.Equal(document.Edges, []rdf.Triple{odd.Triple}) {
		t.Errorf("json reads back as %q, %v", document.Edges, err)
	}
	if got := nettest.Turtle(t, in[render.Turtle]); !slices.Equal(got, []rdf.Triple{odd.Triple}) {
		t.Errorf("turtle reads back as %q", got)
	}
	if got, err := rdf.ParseTerm(strings.TrimSpace(in[render.Nodes])); got != odd.O {
		t.Errorf("nodes reads back as %q, %v", got, err)
	}
	if !strings.Contains(in[render.DOT], `\\u202E`) {
		t.Errorf("Graphviz would drop the backslash of an escape in %s", in[render.DOT])
	}
}
