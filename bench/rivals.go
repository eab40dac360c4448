package main

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"time"

	"pets/internal/rdf"
)

const wasmOxigraph, nativeOxigraph, kuzu = "Oxigraph, WebAssembly", "Oxigraph, native", "Kuzu"

// rivalNames is the order of their columns.
var rivalNames = []string{wasmOxigraph, nativeOxigraph, kuzu}

// rival is a process that holds a merged graph. It times itself, so no
// transport counts against it.
type rival struct {
	name, url string
	loadTime  time.Duration
	spell     func(closure) string
}

// measurement is what the scripts in the peers folder report.
type measurement struct {
	URL          string
	Milliseconds float64
	Matches      []string
	Requests     int
}

func (m measurement) took() time.Duration {
	return time.Duration(m.Milliseconds * float64(time.Millisecond))
}

func (l *lab) script(file string, args ...string) (first measurement, stop func()) {
	interpreter := "node"
	if filepath.Ext(file) == ".py" {
		interpreter = l.python
	}
	command := l.command(interpreter, append([]string{filepath.Join(peersFolder, file)}, args...)...)
	output := must(command.StdoutPipe())
	stop = l.start(command)
	return decode(output), stop
}

func (l *lab) oxigraph(file string) rival {
	ready, _ := l.script("oxigraph.js", file)
	return rival{name: wasmOxigraph, url: ready.URL, loadTime: ready.took(), spell: closure.sparql}
}

// oxigraphs returns the build for WebAssembly and, where it is installed, the native one.
func (l *lab) oxigraphs(g graph) []rival {
	file := l.files(g, 1)[0]
	found := []rival{l.oxigraph(file)}
	if l.python != "" {
		ready, _ := l.script("oxigraph.py", file)
		found = append(found, rival{name: nativeOxigraph, url: ready.URL, loadTime: ready.took(), spell: closure.sparql})
	}
	return found
}

func (l *lab) kuzu(g graph) rival {
	tables, known := map[string][]byte{}, map[rdf.Term]bool{}
	for _, triple := range g.triples {
		tables[triple.P.LocalName()] = fmt.Appendf(tables[triple.P.LocalName()], "%s,%s\n", triple.S, triple.O)
		for _, node := range []rdf.Term{triple.S, triple.O} {
			if !known[node] {
				known[node], tables["nodes"] = true, fmt.Appendln(tables["nodes"], node)
			}
		}
	}
	folder := must(os.MkdirTemp(l.dir, "kuzu"))
	for table, rows := range tables {
		check(os.WriteFile(filepath.Join(folder, table+".csv"), rows, 0o600))
	}
	ready, _ := l.script("kuzu.js", folder)
	return rival{name: kuzu, url: ready.URL, loadTime: ready.took(), spell: closure.cypher}
}

func decode(source io.Reader) (m measurement) {
	if err := json.NewDecoder(source).Decode(&m); err != nil {
		check(fmt.Errorf("a script in %s gave no measurement: %w", peersFolder, err))
	}
	return m
}

func (r rival) measure(query closure) measurement {
	response, err := http.PostForm(r.url+"/time", url.Values{"query": {r.spell(query)}, "runs": {fmt.Sprint(burst)}})
	check(err)
	defer response.Body.Close()
	return decode(response.Body)
}

// timer checks the matches, and returns a function that times a burst of the query.
func (r rival) timer(query closure, g graph) func() time.Duration {
	matches := r.measure(query).Matches
	if start := string(name(query.start)); !slices.Contains(matches, start) {
		matches = append(matches, start) // Kuzu is spared the path of no steps
	}
	agree(r.name, query, g, slices.DeleteFunc(matches, func(line string) bool { return line == "?x" }))
	return func() time.Duration { return r.measure(query).took() }
}

func (l *lab) comunica(query closure, endpoints []string) measurement {
	result, stop := l.script("comunica.js", append([]string{query.sparql()}, endpoints...)...)
	stop()
	agree("Comunica", query, l.debian, result.Matches)
	return result
}
