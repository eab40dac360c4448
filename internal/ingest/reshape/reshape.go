// Package reshape runs READ scripts, which merge, filter and rewrite files of
// triples before they are published.
//
// A script is parsed twice: once to find its mistakes and its files, and again
// when those are loaded, since it may use their prefixes.
package reshape

import (
	"errors"
	"slices"
	"strings"

	"pets/internal/base/budget"
	"pets/internal/evaltree/syntax"
	"pets/internal/ingest"
	"pets/internal/rdf"
)

// Options is the setting in which a script runs.
type Options struct {
	// Dir is the folder that the script's file names start from.
	Dir string
	// Files says how to read them. Its base holds in the script too, and its
	// prefixes rank below the script's own and above those of the files.
	Files ingest.Options
	// Meter, if set, bounds the script's memory, and stops it with its caller.
	Meter *budget.Meter
}

// Result is what a script leaves.
type Result struct {
	Triples  []rdf.Triple // sorted and distinct
	Prefixes rdf.Prefixes // of the script and its files
	Warnings []*syntax.Error
}

// Run runs a script. A mistake in it, also one that only the data shows, is a
// *syntax.Error.
func Run(text string, options Options) (Result, error) {
	// A comment ends at \n only, and must not swallow the conditions after it.
	text = strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(strings.TrimPrefix(text, "\uFEFF"))
	draft, err := parse(text, options, nil)
	if err != nil {
		return Result{}, err
	}
	files, err := loadFiles(draft, options)
	if err != nil {
		return Result{}, err
	}
	return runOn(files, text, options)
}

func runOn(files map[string]*file, text string, options Options) (Result, error) {
	script, err := parse(text, options, files)
	if err != nil {
		return Result{}, err
	}
	run := &evaluator{meter: options.Meter}
	result := Result{Prefixes: script.prefixes, Warnings: append(script.warnings, warnOfAbsentNames(script)...)}
	for _, read := range script.reads {
		for _, kept := range run.read(read) {
			result.Triples = append(result.Triples, kept.triples...)
			result.Prefixes = result.Prefixes.Over(files[kept.path].prefixes)
		}
	}
	if run.failure != "" && !options.Meter.IsSpent() {
		return Result{}, syntax.ErrorAt(text, run.failedAt, "%s", run.failure)
	}
	if !budget.Sort(options.Meter, result.Triples, rdf.Triple.Compare) {
		return Result{}, errors.New(options.Meter.Why())
	}
	result.Triples, result.Prefixes = slices.Compact(result.Triples), result.Prefixes.Over(rdf.BuiltinPrefixes())
	return result, nil
}
