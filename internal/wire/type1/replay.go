package type1

import (
	"context"
	"slices"

	"pets/internal/rdf"
	"pets/internal/source/memory"
	"pets/internal/walk"
	"pets/internal/walk/protocol"
	"pets/internal/walk/refs"
	"pets/internal/walk/result"
	"pets/internal/walk/view"
)

// retelling turns a peer's edges into events, and adds what a walk over them cannot know.
type retelling struct {
	protocol.Stream
	triples []rdf.Triple
	dotted  map[rdf.Triple]bool
	endless bool // no node may be called a dead end

	terms []rdf.Term // by their numbers in the answer
	added protocol.Report
}

func newRetelling(stream protocol.Stream, edges []result.Edge, endless bool) *retelling {
	r := &retelling{Stream: stream, dotted: map[rdf.Triple]bool{}, endless: endless, terms: []rdf.Term{""}}
	for _, edge := range edges {
		r.triples = append(r.triples, edge.Triple)
		r.dotted[edge.Triple] = r.dotted[edge.Triple] || edge.HandOver
	}
	return r
}

// replay answers a batch as a server would that held just these edges.
func (r *retelling) replay(ctx context.Context, server string, batch protocol.Batch) error {
	engine := walk.NewEngine(walk.Config{Name: server})
	defer engine.DropIdleRuns()
	batch.Job.Private = true // the peer has left out what it hides
	_, err := engine.Over(view.Whole(memory.New(r.triples, nil))).Serve(ctx, batch, func() protocol.Stream { return r })
	return err
}

// Report implements protocol.Stream for the replay.
func (r *retelling) Report(report protocol.Report) error {
	report.Terms, report.Events = slices.Clone(report.Terms), slices.Clone(report.Events) // the receiver keeps them
	report.Events = slices.DeleteFunc(report.Events, func(e protocol.Event) bool { return r.endless && e.Kind == protocol.EventDeadEnd })
	r.terms = append(r.terms, report.Terms...)
	for i, e := range report.Events {
		if e.Kind == protocol.EventEdge && r.dotted[rdf.Triple{S: r.terms[e.Node], P: r.terms[e.Predicate], O: r.terms[e.Other]}] {
			report.Events[i].Kind = protocol.EventHandOver
		}
	}
	return r.Stream.Report(report)
}

// term numbers a term for an event that is added after the replay.
func (r *retelling) term(term rdf.Term) refs.Ref {
	r.added.Terms = append(r.added.Terms, term)
	return refs.Ref(len(r.terms) + len(r.added.Terms) - 1)
}

// OfText implements protocol.Texts.
func (r *retelling) OfText(text string) refs.Ref { return r.term(rdf.Text(text)) }

func (r *retelling) add(event protocol.Event) { r.added.Events = append(r.added.Events, event) }

func (r *retelling) flush() error { return r.Stream.Report(r.added) }
