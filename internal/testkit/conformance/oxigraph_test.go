package conformance_test

import (
	"bytes"
	"encoding/json"
	"flag"
	"fmt"
	"math/rand/v2"
	"os/exec"
	"strings"
	"testing"

	"pets/internal/rdf"
	"pets/internal/testkit/nettest"
	"pets/internal/testkit/testenv"
)

var graphs = flag.Int("graphs", 30, "how many random graphs to compare with Oxigraph on")

const pathsPerGraph = 40

// trial is a graph with some questions, as SPARQL and as paths.
type trial struct {
	Data    string   `json:"data"`
	Queries []string `json:"queries"`

	graph []rdf.Triple
	paths []string
}

func TestOxigraphAgrees(t *testing.T) {
	node := testenv.Node(t, "oxigraph")
	trials := make([]trial, *graphs)
	for seed := range trials {
		trials[seed] = randomTrial(rand.New(rand.NewPCG(uint64(seed), 4)))
	}
	several := 0
	for seed, answers := range askOxigraph(t, node, trials) {
		t.Run(fmt.Sprint("seed", seed), func(t *testing.T) {
			servers := []int{3, 3, 1}[seed%3]
			network := nettest.Start(t, nettest.Deal(trials[seed].graph, servers), nettest.Options{})
			for i, path := range trials[seed].paths {
				nettest.Same(t, path, matches(t, network[nettest.ServerName(i%servers)], path), answers[i])
				if len(answers[i]) > 1 {
					several++
				}
			}
		})
	}
	total := *graphs * pathsPerGraph
	if t.Logf("%d paths, %d with several matches", total, several); several < total/4 {
		t.Error("too few had several matches to show anything")
	}
}

func askOxigraph(t *testing.T, node string, trials []trial) (answers [][][]rdf.Term) {
	t.Helper()
	input, err := json.Marshal(trials)
	if err != nil {
		t.Fatal(err)
	}
	command := exec.CommandContext(t.Context(), node, "testdata/oxigraph.js")
	command.Stdin, command.Stderr = bytes.NewReader(input), t.Output()
	output, err := command.Output()
	if err == nil {
		err = json.Unmarshal(output, &answers)
	}
	if err != nil || len(answers) != len(trials) {
		t.Fatalf("Oxigraph gave %d answers: %v", len(answers), err)
	}
	return answers
}

func randomTrial(random *rand.Rand) (tr trial) {
	tr.graph = nettest.RandomGraph(random, 3+random.IntN(8))
	for i, triple := range tr.graph {
		if triple.P == nettest.Name("r") {
			tr.graph[i].P = rdf.Type // so that "a" has edges to take
		}
		tr.Data += tr.graph[i].String() + "\n"
	}
	const prefix = "PREFIX : <" + nettest.Namespace + ">\n"
	nodes := nodesOf(tr.graph)
	for range pathsPerGraph {
		start, path := nodes[random.IntN(len(nodes))], sparqlWriter{random}.alternatives(3)
		tr.Queries = append(tr.Queries, fmt.Sprintf("%sSELECT DISTINCT ?x WHERE { %s %s ?x }", prefix, start, path))
		tr.paths = append(tr.paths, fmt.Sprintf("%s%s/%s", prefix, start, path))
	}
	return tr
}

// sparqlWriter follows SPARQL's grammar, so precedence is left to each reader.
type sparqlWriter struct{ *rand.Rand }

func (w sparqlWriter) pick(choices ...string) string { return choices[w.IntN(len(choices))] }

func (w sparqlWriter) several(separator string, part func() string) string {
	parts := []string{part()}
	for len(parts) < 3 && w.IntN(5) < 2 {
		parts = append(parts, part())
	}
	return strings.Join(parts, w.pick(separator, " "+separator+" "))
}

func (w sparqlWriter) alternatives(depth int) string {
	return w.several("|", func() string {
		return w.several("/", func() string {
			return w.pick("", "", "^") + w.primary(depth) + w.pick("", "", "*", "+", "?")
		})
	})
}

func (w sparqlWriter) primary(depth int) string {
	member := func() string { return w.pick("", "^") + w.predicate() }
	switch choice := w.IntN(10); {
	case choice < 3 && depth > 0:
		return "(" + w.alternatives(depth-1) + ")"
	case choice == 8:
		return "!" + member()
	case choice == 9:
		return "!(" + w.several("|", member) + ")"
	default:
		return w.predicate()
	}
}

func (w sparqlWriter) predicate() string {
	return w.pick(":p", string(nettest.Name("p")), ":q", ":q", "a")
}
