package view

import (
	"context"
	"errors"
	"slices"

	"pets/internal/rdf"
	"pets/internal/refs"
	"pets/internal/source"
)

// Presence is how a server's data knows a node.
type Presence uint8

// The ways to know a node.
const (
	Absent Presence = iota
	AsObject
	AsSubject
)

// fewNodes is how many nodes are looked up one by one, which spares a source
// from listing all the edges of a large node just to show that it has one.
const fewNodes = 4

// Finder tells how the data knows nodes. A private one is absent.
type Finder struct {
	Data   source.Catalog
	Public source.Catalog // Data behind the veil
	Terms  *refs.Terms
	Veil   *Veil
}

// LookUp returns the presence of each node.
func (f Finder) LookUp(ctx context.Context, nodes []refs.Ref) ([]Presence, error) {
	if len(nodes) == 0 {
		return nil, nil
	}
	if err := f.Veil.Classify(ctx, nodes); err != nil {
		return nil, err
	}
	if len(nodes) > fewNodes {
		return f.lookUpMany(ctx, nodes)
	}
	found := make([]Presence, len(nodes))
	for i, node := range nodes {
		var err error
		if found[i], err = f.lookUpOne(ctx, node); err != nil {
			return nil, err
		}
	}
	return found, nil
}

func (f Finder) lookUpOne(ctx context.Context, node refs.Ref) (Presence, error) {
	term := f.Terms.Local(node)
	out, err := source.Has(ctx, f.Data, rdf.Triple{S: term})
	if err != nil || out && !f.Veil.Hides(node) {
		return AsSubject, err
	}
	in, err := source.Has(ctx, f.Public, rdf.Triple{O: term})
	if in {
		return AsObject, err
	}
	return Absent, err
}

// lookUpMany finds only subjects: objects matter to the warning for one start.
func (f Finder) lookUpMany(ctx context.Context, nodes []refs.Ref) (found []Presence, err error) {
	var arcs []source.Arc
	for chunk := range slices.Chunk(nodes, source.FrontierSize) {
		arcs, err = f.Terms.Reader().Arcs(ctx, source.Frontier{Nodes: f.Terms.IDsAt(chunk)}, arcs[:0])
		if err != nil && !errors.As(err, new(*source.UnreadableError)) {
			return nil, err
		}
		part := make([]Presence, len(chunk))
		for _, arc := range arcs {
			if !f.Veil.Hides(chunk[arc.At]) {
				part[arc.At] = AsSubject
			}
		}
		found = append(found, part...)
	}
	return found, nil
}
