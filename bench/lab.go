package main

import (
	"context"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"pets/internal/rdf"
	"pets/internal/testkit/nettest"
)

const peersFolder = "bench/peers"

// lab holds the data, the binary, and the processes of the section at work.
type lab struct {
	ctx       context.Context
	dir, pets string
	python    string // empty if it lacks pyoxigraph
	debian    graph
	year      yearOptions
	cleanups  []func()
}

func newLab(ctx context.Context, dir, python string, year yearOptions) *lab {
	l := &lab{ctx: ctx, dir: dir, python: python, year: year, pets: filepath.Join(dir, "pets")}
	l.output("go", "build", "-o", l.pets, "./cmd/pets")
	return l
}

// prepareDebian gets the graph and the peers that all sections but the year go by.
func (l *lab) prepareDebian(packagesFile string) {
	if _, err := os.Stat(filepath.Join(peersFolder, "node_modules", "kuzu")); err != nil {
		l.output("npm", "ci", "--prefix", peersFolder)
	}
	if packagesFile != "" {
		l.debian = debianGraph(must(os.ReadFile(packagesFile)))
	} else {
		l.debian = debianGraph(l.output("apt-cache", "dumpavail"))
	}
	if !slices.ContainsFunc(l.debian.triples, func(t rdf.Triple) bool { return t.O == name("libssl3") }) {
		check(fmt.Errorf("the package list lacks libssl3: run apt-get update on Debian 12, or give -packages"))
	}
	fmt.Printf("Debian's graph has %d nodes and %d edges\n", l.debian.nodes(), len(l.debian.triples))
	if exec.CommandContext(l.ctx, l.python, "-c", "import pyoxigraph").Run() != nil {
		fmt.Printf("Native Oxigraph, the fastest peer on small answers, is left out: %s lacks pyoxigraph. Name another with -python.\n", l.python)
		l.python = ""
	}
}

func (l *lab) section(run func(*lab)) {
	outer := l.cleanups
	l.cleanups = nil
	defer func() {
		for _, cleanup := range slices.Backward(l.cleanups) {
			cleanup()
		}
		l.cleanups = outer
	}()
	run(l)
}

func (l *lab) command(program string, args ...string) *exec.Cmd {
	command := exec.CommandContext(l.ctx, program, args...)
	command.Stderr = os.Stderr
	return command
}

func (l *lab) output(program string, args ...string) []byte {
	output, err := l.command(program, args...).Output()
	if err != nil {
		check(fmt.Errorf("%s: %w", program, err))
	}
	return output
}

// start runs a process until the section ends, or until stop is called.
func (l *lab) start(command *exec.Cmd) (stop func()) {
	check(command.Start())
	stop = func() {
		// Both fail only for a process that has been stopped before.
		_ = command.Process.Kill()
		_ = command.Wait()
	}
	l.cleanups = append(l.cleanups, stop)
	return stop
}

func (l *lab) await(what string, happened func() bool) {
	for deadline := time.Now().Add(5 * time.Minute); !happened(); time.Sleep(2 * time.Millisecond) {
		if check(l.ctx.Err()); time.Now().After(deadline) {
			check(fmt.Errorf("waited in vain for %s", what))
		}
	}
}

// files deals a graph by hash, and returns the Turtle file of each server.
func (l *lab) files(g graph, servers int) []string {
	paths := make([]string, servers)
	for i := range paths {
		paths[i] = filepath.Join(l.dir, fmt.Sprintf("%s-%d-of-%d.ttl", g.name, i, servers))
	}
	if _, err := os.Stat(paths[servers-1]); err == nil {
		return paths
	}
	data := nettest.Data{nettest.ServerName(0): g.triples}
	if servers > 1 {
		data = nettest.Deal(g.triples, servers)
	}
	for i, path := range paths {
		// Only a node that is in no edge of its home needs a mention there.
		triples, named := data[nettest.ServerName(i)], map[rdf.Term]bool{}
		for _, triple := range triples {
			named[triple.S] = true
		}
		writeTurtle(path, slices.DeleteFunc(slices.Clone(triples), func(t rdf.Triple) bool { return t == nettest.Mention(t.O) && named[t.O] }))
	}
	return paths
}

// agree ends the benchmark unless an engine gave the right matches, each once.
func agree(engine string, query closure, g graph, got []string) {
	want := slices.Sorted(maps.Keys(query.handOvers(g, 1)))
	if !slices.EqualFunc(slices.Sorted(slices.Values(got)), want, func(a string, b rdf.Term) bool { return a == string(b) }) {
		check(fmt.Errorf("%s on %s: %s has %d matches, and a plain search has %d others", query, g.name, engine, len(got), len(want)))
	}
}

// medians times some things in turns, so that a slow spell hits all alike.
func medians(rounds int, things ...func() time.Duration) []time.Duration {
	times := make([][]time.Duration, len(things))
	for round := -max(rounds/5, 1); round < rounds; round++ { // the first few warm up
		for i, thing := range things {
			if took := thing(); round >= 0 {
				times[i] = append(times[i], took)
			}
		}
	}
	middles := make([]time.Duration, len(things))
	for i := range things {
		middles[i] = slices.Sorted(slices.Values(times[i]))[rounds/2]
	}
	return middles
}

// An engine is at its best when it runs back to back, so each of its turns is a burst.
const turns, burst = 5, 9

func inBursts(thing func() time.Duration) func() time.Duration {
	return func() time.Duration { return medians(burst, thing)[0] }
}

func heading(title string, columns ...string) {
	fmt.Printf("\n### %s\n\n| %s |\n|%s\n", title, strings.Join(columns, " | "), strings.Repeat(" --- |", len(columns)))
}

func row(cells ...any) {
	for _, cell := range cells {
		switch value := cell.(type) {
		case time.Duration:
			cell = spell(value)
		case float64:
			cell = fmt.Sprintf("%.2f", value)
		}
		fmt.Print("| ", cell, " ")
	}
	fmt.Println("|")
}

func spell(d time.Duration) string {
	if d < 999*time.Millisecond {
		return fmt.Sprintf("%.3g ms", d.Seconds()*1000)
	}
	return fmt.Sprintf("%.3g s", d.Seconds())
}

func ratio(a, b time.Duration) float64 { return float64(a) / float64(b) }
