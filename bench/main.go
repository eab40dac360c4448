// Command bench measures PETS against Oxigraph, Kuzu and Comunica on Debian's
// package graph, and prints medians and ratios from one run. docs/reference/performance.md says
// what each section does. Run it from the top of the repository.
package main

import (
	"context"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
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
	{"tight", (*lab).measureTightMemory},
	{"cases", (*lab).measureCases},
	{"year", (*lab).measureYear},
}

func main() {
	var names []string
	for _, s := range sections {
		names = append(names, s.name)
	}
	packages := flag.String("packages", "", "a Debian Packages `file` to use in place of apt's lists")
	keep := flag.String("keep", "", "a `folder` to leave the data in; the year uses what it finds there")
	python := flag.String("python", "python3", "a Python `program` that has the module pyoxigraph")
	year := yearFlags()
	flag.Usage = func() {
		fmt.Fprintf(os.Stderr, "usage: go run ./bench [flags] [%s]...\n", strings.Join(names, "|"))
		flag.PrintDefaults()
	}
	flag.Parse()
	if year.runs < 1 || slices.ContainsFunc(flag.Args(), func(name string) bool { return !slices.Contains(names, name) }) {
		flag.Usage()
		os.Exit(2)
	}
	if flag.NArg() > 0 {
		names = flag.Args()
	} else {
		names = slices.DeleteFunc(names, func(name string) bool { return name == "year" }) // it needs PostgreSQL, and gigabytes of disk
	}
	if err := measure(names, *packages, *keep, *python, *year); err != nil {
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

func measure(names []string, packagesFile, keep, python string, year yearOptions) (err error) {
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
		check(os.Chmod(dir, 0o711)) // PostgreSQL may run as another user
	}
	dir = must(filepath.Abs(dir))
	check(os.MkdirAll(dir, 0o755))

	check(os.Unsetenv("GOGC")) // the servers run as they come
	l := newLab(ctx, dir, python, year)
	fmt.Printf("%d cores, %s\n", runtime.NumCPU(), runtime.Version())
	if slices.ContainsFunc(names, func(name string) bool { return name != "year" && name != "cases" }) {
		l.prepareDebian(packagesFile)
	}
	for _, s := range sections {
		if slices.Contains(names, s.name) {
			l.section(s.run)
		}
	}
	return nil
}
