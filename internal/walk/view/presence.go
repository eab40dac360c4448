package view

import (
	"context"
	"errors"
	"slices"

	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/walk/refs"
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
	Public source.Catalog // Data behind the filter
	Terms  *refs.Terms
	Filter PrivacyFilter
	Grant  *Grant // if Data is the view of one
}

// LookUp returns the presence of each node.
func (f Finder) LookUp(ctx context.Context, nodes []refs.Ref) (found []Presence, err error) {
	if len(nodes) == 0 {
		return nil, nil
	}
	if err := f.Filter.Classify(ctx, nodes); err != nil {
		return nil, err
	}
	if len(nodes) > fewNodes {
		found, err = f.lookUpMany(ctx, nodes)
	} else {
		found = make([]Presence, len(nodes))
		for i := 0; i < len(nodes) && err == nil; i++ {
			found[i], err = f.lookUpOne(ctx, nodes[i])
		}
	}
	if err != nil {
		return nil, err
	}
	for i := 0; f.Grant != nil && i < len(nodes); i++ {
		if f.Grant.Holds(f.Terms.Local(nodes[i])) && !f.Filter.Hides(nodes[i]) {
			found[i] = max(found[i], AsObject)
		} else {
			found[i] = Absent
		}
	}
	return found, nil
}

func (f Finder) lookUpOne(ctx context.Context, node refs.Ref) (Presence, error) {
	term := f.Terms.Local(node)
	out, err := source.Has(ctx, f.Data, rdf.Triple{S: term})
	if err != nil || out && !f.Filter.Hides(node) {
		return AsSubject, err
	}
	in, err := source.Has(ctx, f.Public, rdf.Triple{O: term})
	if in {
		return AsObject, err
	}
	return Absent, err
}

func (f Finder) lookUpMany(ctx context.Context, nodes []refs.Ref) ([]Presence, error) {
	found := make([]Presence, len(nodes))
	for _, presence := range []Presence{AsSubject, AsObject} {
		var open []int
		for i, node := range nodes {
			if found[i] == Absent && !f.Filter.Hides(node) {
				open = append(open, i)
			}
		}
		for chunk := range slices.Chunk(open, source.FrontierSize) {
			frontier := source.Frontier{Backward: presence == AsObject}
			for _, i := range chunk {
				frontier.Nodes = append(frontier.Nodes, f.Terms.ID(nodes[i]))
			}
			arcs, err := f.Terms.Arcs(ctx, frontier, nil)
			if err == nil || errors.As(err, new(*source.UnreadableError)) {
				err = f.Filter.ClassifyArcs(ctx, nil, arcs)
			}
			if err != nil {
				return nil, err
			}
			for _, arc := range arcs {
				if presence == AsSubject || !f.Filter.HidesArc(arc) {
					found[chunk[arc.At]] = presence
				}
			}
		}
	}
	return found, nil
}
