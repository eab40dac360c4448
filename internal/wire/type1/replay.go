package type1

import (
	"context"
	"slices"

	"pets/internal/protocol"
	"pets/internal/rdf"
	"pets/internal/result"
	"pets/internal/store"
	"pets/internal/traverse"
)

// replay answers a batch as a server would that held just these edges.
func replay(ctx context.Context, server string, edges []result.Edge, batch protocol.Batch, stream protocol.Stream) error {
	triples := make([]rdf.Triple, len(edges))
	marker := &handOverMarker{Stream: stream, dotted: map[rdf.Triple]bool{}, terms: []rdf.Term{""}}
	for i, edge := range edges {
		triples[i] = edge.Triple
		marker.dotted[edge.Triple] = marker.dotted[edge.Triple] || edge.HandOver
	}
	engine := traverse.NewEngine(traverse.Config{Name: server, Source: store.NewMemory(triples, nil)})
	defer engine.DropIdleRuns()
	batch.Job.Private = true // the peer has left out what it hides
	_, err := engine.Serve(ctx, batch, func() protocol.Stream { return marker })
	return err
}

// handOverMarker puts back what the replay cannot know: which edges were dotted.
type handOverMarker struct {
	protocol.Stream
	dotted map[rdf.Triple]bool
	terms  []rdf.Term
}

func (m *handOverMarker) Report(report protocol.Report) error {
	report.Events = slices.Clone(report.Events) // the receiver keeps them
	m.terms = append(m.terms, report.Terms...)
	for i, e := range report.Events {
		if e.Kind == protocol.EventEdge && m.dotted[rdf.Triple{S: m.terms[e.Node], P: m.terms[e.Predicate], O: m.terms[e.Other]}] {
			report.Events[i].Kind = protocol.EventHandOver
		}
	}
	return m.Stream.Report(report)
}
