package query

import (
	"fmt"
	"slices"

	"pets/internal/base/budget"
	"pets/internal/base/plaintext"
	"pets/internal/rdf"
	"pets/internal/walk/result"
)

const (
	maxNotes = 5
)

// Outcome is how a query went, in brief.
type Outcome struct {
	Stats    budget.Stats
	Problems map[result.ProblemKind]int
	// Edges and Matches count what was given.
	Edges, Matches int

	names    rdf.Prefixes
	causes   []cause
	warnings []string
}

// cause is the first of the problems that differ only in their nodes.
type cause struct {
	result.Problem
	others int
}

// OutcomeOf sums up an answer that was put together from several walks.
func OutcomeOf(names rdf.Prefixes, problems []result.Problem, warnings []string, stats budget.Stats) Outcome {
	outcome := Outcome{Stats: stats, names: names, warnings: warnings[:min(len(warnings), maxNotes)]}
	for _, problem := range problems {
		outcome.addProblem(problem)
	}
	return outcome
}

// Complete reports whether nothing cut the query short.
func (o Outcome) Complete() bool { return len(o.Problems) == 0 }

// Notes returns the first few errors and warnings as lines fit for a terminal,
// for whoever asked for a format that has no place for them.
func (o Outcome) Notes() (notes []string) {
	for _, c := range o.causes {
		note := fmt.Sprintf("%s error", c.Kind)
		if c.Node != "" {
			note += " at " + o.names.Shortener().Shorten(c.Node)
		}
		if c.others > 0 {
			note += fmt.Sprintf(" and %d more", c.others)
		}
		notes = append(notes, plaintext.Printable(fmt.Sprintf("%s, server %s: %s", note, c.Server, c.Message)))
	}
	for _, warning := range o.warnings {
		notes = append(notes, plaintext.Printable("warning: "+warning))
	}
	return notes
}

// watcher passes a result on, and notes its outcome.
type watcher struct {
	result.RouteSink
	parts     result.PartSink // the same sink
	start     rdf.Term
	leftStart bool // some other node matched
	outcome   Outcome
}

func (w *watcher) Part(part *result.Part) {
	w.outcome.Edges += len(part.Edges)
	w.outcome.Matches += len(part.Matches)
	w.leftStart = w.leftStart || slices.ContainsFunc(part.Matches, func(match result.Numbered) bool { return match.Term != w.start })
	w.parts.Part(part)
}

func (w *watcher) Edge(edge result.Edge) {
	w.outcome.Edges++
	w.RouteSink.Edge(edge)
}

func (w *watcher) Match(node rdf.Term) {
	w.outcome.Matches++
	w.RouteSink.Match(node)
	w.leftStart = w.leftStart || node != w.start
}

func (w *watcher) Problem(problem result.Problem) {
	w.RouteSink.Problem(problem)
	w.outcome.addProblem(problem)
}

func (o *Outcome) addProblem(problem result.Problem) {
	if o.Problems == nil {
		o.Problems = map[result.ProblemKind]int{}
	}
	o.Problems[problem.Kind]++
	known := slices.IndexFunc(o.causes, func(c cause) bool { return c.Server == problem.Server && c.Message == problem.Message })
	if known >= 0 {
		o.causes[known].others++
	} else if len(o.causes) < maxNotes {
		o.causes = append(o.causes, cause{Problem: problem})
	}
}

func (w *watcher) Warning(message string) {
	w.RouteSink.Warning(message)
	if len(w.outcome.warnings) < maxNotes {
		w.outcome.warnings = append(w.outcome.warnings, message)
	}
}
