// Command bench measures PETS against Oxigraph, Kuzu and Comunica on Debian's
// package graph, and prints medians and ratios from one run. docs/reference/performance.md says
// what each section does. Run it from the top of the repository.
package main

import (
	"context"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"runtime"
	"slices"
	"strings"
)

type section struct {
	name string
	run  func(*lab)
}

var sections = []section{
	{"queries", (*lab).measureQueries},
	{"release", (*lab).measureRelease},
	{"recalls", (*lab).measureRecalls},
	{"time", (*lab).measureTime},
	{"lists", (*lab).measureLists},
	{"formats", (*lab).measureFormats},
	{"latency", (*lab).measureLatency},
	{"loading", (*lab).measureLoading},
	{"shapes", (*lab).measureShapes},
	{"scale", (*lab).measureScale},
	{"sparql", (*lab).measureSPARQL},
	{"overload", (*lab).measureOverload},
	{"memory", (*lab).measureMemory},
}

func main() {
	var names []string
	for _, s := range sections {
		names = append(names, s.name)
	}
	packages := flag.String("packages", "", "a Debian Packages `file` to use in place of apt's lists")
	keep := flag.String("keep", "", "a `folder` to write the data to and leave it in")
	python := flag.String("python", "python3", "a Python `program` that has the module pyoxigraph")
	flag.Usage = func() {
		fmt.Fprintf(os.Stderr, "usage: go run ./bench [flags] [%s]...\n", strings.Join(names, "|"))
		flag.PrintDefaults()
	}
	flag.Parse()
	if slices.ContainsFunc(flag.Args(), func(name string) bool { return !slices.Contains(names, name) }) {
		flag.Usage()
		os.Exit(2)
	}
	if flag.NArg() > 0 {
		names = flag.Args()
	}
	if err := measure(names, *packages, *keep, *python); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

// failure ends the benchmark from any depth: no figure is worth anything after one.
type failure struct{ error }

func check(err error) {
	if err != nil {
		panic(failure{err})
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

func measure(names []string, packagesFile, keep, python string) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			failed, expected := cause.(failure)
			if !expected {
				panic(cause)
			}
			err = failed.error
		}
	}()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	dir := keep
	if dir == "" {
		dir = must(os.MkdirTemp("", "pets-bench-"))
		defer os.RemoveAll(dir)
	}
	check(os.MkdirAll(dir, 0o755))

	l := newLab(ctx, dir, packagesFile, python)
	fmt.Printf("%d cores, %s; Debian's graph has %d nodes and %d edges\n", runtime.NumCPU(), runtime.Version(), l.debian.nodes(), len(l.debian.triples))
	if exec.CommandContext(ctx, python, "-c", "import pyoxigraph").Run() != nil {
		l.python = ""
		fmt.Printf("Native Oxigraph, the fastest peer on small answers, is left out: %s lacks pyoxigraph. Name another with -python.\n", python)
	}
	for _, s := range sections {
		if slices.Contains(names, s.name) {
			l.section(s.run)
		}
	}
	return nil
}
