package query

import (
	"fmt"
	"slices"

	"pets/internal/base/budget"
	"pets/internal/base/plaintext"
	"pets/internal/rdf"
	"pets/internal/walk/result"
)

const maxNotes = 5

// Outcome is how a query went, in brief.
type Outcome struct {
	Stats    budget.Stats
	Problems result.Tally
	// Edges and Matches count what was given.
	Edges, Matches int

	names  rdf.Prefixes
	causes []cause
	worded []string // the notes that follow those of the causes
}

// cause is one of the problems that differ only in their nodes.
type cause struct {
	result.Problem
	others int
}

// OutcomeOf sums up an answer that was put together from several walks, and has worded its own gaps.
func OutcomeOf(problems result.Tally, gaps, warnings []string, stats budget.Stats) Outcome {
	outcome := Outcome{Stats: stats, Problems: problems, worded: slices.Clone(gaps[:min(len(gaps), maxNotes)])}
	for _, warning := range warnings[:min(len(warnings), maxNotes)] {
		outcome.worded = append(outcome.worded, "warning: "+warning)
	}
	return outcome
}

// Complete reports whether nothing cut the query short.
func (o Outcome) Complete() bool { return o.Problems.Complete() }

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
		notes = append(notes, plaintext.Printable(fmt.Sprintf("%s, server %s: %s", note, c.Server, c.Message())))
	}
	for _, note := range o.worded {
		notes = append(notes, plaintext.Printable(note))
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
	o.Problems.Add(problem)
	known := slices.IndexFunc(o.causes, func(c cause) bool { return c.Cause() == problem.Cause() })
	if known >= 0 {
		o.causes[known].others++
		o.causes[known].Node = min(o.causes[known].Node, problem.Node) // servers answer in any order
	} else if len(o.causes) < maxNotes {
		o.causes = append(o.causes, cause{Problem: problem})
	}
}

func (w *watcher) Warning(warning result.Warning) {
	w.RouteSink.Warning(warning)
	if len(w.outcome.worded) < maxNotes {
		w.outcome.worded = append(w.outcome.worded, "warning: "+warning.Message())
	}
}
