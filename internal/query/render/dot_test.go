package render_test

import (
	"os/exec"
	"strings"
	"testing"

	"pets/internal/query/render"
	"pets/internal/rdf"
	"pets/internal/testkit/testenv"
	"pets/internal/walk/result"
)

func TestGraphvizTakesLongText(t *testing.T) {
	long := strings.Repeat("é&x", 6000)
	first, second := rdf.Text(long+"1"), rdf.Text(long+"2")
	text := written(t, render.DOT, render.Header{}, result.Result{
		Edges:    []result.Edge{edge(name("a"), name(long), first), edge(name("a"), name("p"), second)},
		Matches:  []rdf.Term{first},
		Warnings: []result.Warning{result.ReadWarning(long)},
		Problems: []result.Problem{{Kind: result.ProblemPeer, Node: second, Detail: long}},
	})
	for line := range strings.Lines(text) {
		if len(line) > 5000 {
			t.Errorf("a line has %d bytes: %.80s", len(line), line)
		}
	}
	dot := exec.Command(testenv.Program(t, "dot"), "-Tplain")
	dot.Stdin = strings.NewReader(text)
	output, err := dot.CombinedOutput()
	layout := string(output)
	if err != nil || strings.Count(layout, "\nnode ") != 4 || strings.Count(layout, "\nedge ") != 3 || strings.Count(layout, "…") != 4 {
		t.Errorf("%v: %s", err, layout)
	}
}
