package collect

import (
	"math/rand/v2"
	"testing"

	"pets/internal/walk/refs"
)

func TestAnEdgeIsNewOnceWhateverTheOrder(t *testing.T) {
	random, hashed := rand.New(rand.NewPCG(1, 1)), 0
	for round := range 40 {
		var set edgeSet
		model, nodes := map[edgeKey]bool{}, 2+random.Uint32N(1<<(round%12))
		some := func() refs.Ref { return refs.Ref(1 + random.Uint32N(nodes)) }
		for key := (edgeKey{subject: 1, object: 1}); len(model) < min(3000, int(nodes*nodes)); {
			if key.predicate = refs.Ref(random.IntN(2)); round%2 == 0 || random.IntN(8) == 0 {
				key.object = some()
			}
			if round%2 == 1 || random.IntN(8) == 0 {
				key.subject = some()
			}
			if set.add(key, 1<<12) == model[key] {
				t.Fatalf("round %d: %v was there: %v", round, key, model[key])
			}
			model[key] = true
		}
		hashed += min(set.hashed.count, 1)
	}
	if hashed == 0 || hashed == 40 {
		t.Errorf("%d sets of 40 ended as hash tables", hashed)
	}
}
