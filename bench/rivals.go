package main

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"path/filepath"
	"time"
)

// oxigraph is a Node.js process that holds one file. It times itself, so no
// transport counts against it.
type oxigraph struct {
	url      string
	loadTime time.Duration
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

func (l *lab) oxigraph(file string) oxigraph {
	command := l.command("node", filepath.Join(peersFolder, "oxigraph.js"), file)
	output := must(command.StdoutPipe())
	l.start(command)
	ready := decode(output)
	return oxigraph{url: ready.URL, loadTime: ready.took()}
}

func decode(source io.Reader) (m measurement) {
	if err := json.NewDecoder(source).Decode(&m); err != nil {
		check(fmt.Errorf("a script in %s gave no measurement: %w", peersFolder, err))
	}
	return m
}

func (o oxigraph) measure(query closure) measurement {
	response, err := http.PostForm(o.url+"/time", map[string][]string{"query": {query.sparql()}})
	check(err)
	defer response.Body.Close()
	return decode(response.Body)
}

// timer checks the matches, and returns a function that times the query.
func (o oxigraph) timer(query closure, g graph) func() time.Duration {
	agree("Oxigraph", query, g, o.measure(query).Matches)
	return func() time.Duration { return o.measure(query).took() }
}

func (l *lab) comunica(query closure, endpoints []string) measurement {
	command := l.command("node", append([]string{filepath.Join(peersFolder, "comunica.js"), query.sparql()}, endpoints...)...)
	output := must(command.StdoutPipe())
	stop := l.start(command)
	defer stop()
	result := decode(output)
	agree("Comunica", query, l.debian, result.Matches)
	return result
}
