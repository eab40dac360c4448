package refs_test

import (
	"math/rand/v2"
	"testing"

	"pets/internal/rdf"
	"pets/internal/walk/refs"
)

func TestEachIDKeepsOneRefHoweverTheyAreSpread(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, spread := range []uint32{300, 50_000, 3_000_000, 1<<32 - 1} {
		terms, given := refs.NewTerms(nil, ""), map[rdf.ID]refs.Ref{}
		for i := range uint32(100_000) {
			id := rdf.ID(random.Uint32N(spread / (1 + (100_000-i)/20_000)))
			if given[id] == 0 {
				given[id] = refs.Ref(len(given) + 1)
			}
			if ref := terms.OfID(id); ref != given[id] || terms.ID(ref) != id {
				t.Fatalf("spread %d: ID %d has the Ref %d, want %d", spread, id, ref, given[id])
			}
		}
		if terms.Bytes() > 400*len(given)+10_000 {
			t.Errorf("spread %d: %d bytes for %d terms", spread, terms.Bytes(), len(given))
		}
	}
}
