package store_test

import (
	"fmt"
	"testing"

	"pets/internal/base/budget"
	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/source/memory"
)

func TestMemoryAgreesWithAMap(t *testing.T) {
	for seed := range uint64(40) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			d := newDice(seed)
			triples := d.triples(int(seed * seed / 3))
			want := model{}
			for _, triple := range triples {
				want[triple] = true
			}
			memory := memory.New(triples, nil)
			reader := memory.NewReader()
			for range 30 {
				agree(t, d, memory, reader, want)
			}
		})
	}
}

func TestMemoryReaderDoesNotAllocate(t *testing.T) {
	d := newDice(1)
	triples := d.triples(200)
	reader := memory.New(triples, nil).NewReader()
	ctx, cost := budget.WithCost(t.Context())
	frontier := source.Frontier{Nodes: make([]rdf.ID, 1), Predicates: []rdf.ID{reader.ID(triples[0].P)}}
	buffer := make([]source.Arc, 0, len(triples))
	allocations := testing.AllocsPerRun(9, func() {
		frontier.Nodes[0] = reader.ID(triples[0].S)
		arcs, err := reader.Arcs(ctx, frontier, buffer)
		if err != nil || reader.Term(arcs[0].Predicate) != triples[0].P {
			t.Fatal(arcs, err)
		}
	})
	if requests := cost.Stats().StoreRequests; allocations != 0 || requests != 10 {
		t.Errorf("10 calls made %v allocations each and counted %d requests", allocations, requests)
	}
}
