package rdf_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"pets/internal/rdf"
)

func TestADictionaryAgreesWithAMap(t *testing.T) {
	random, want := rand.New(rand.NewPCG(1, 1)), map[rdf.Term]rdf.ID{}
	var dictionary rdf.Dictionary
	for round := range 20_000 {
		term := rdf.Text(fmt.Sprintf("%0*d", random.IntN(30), random.IntN(500)))
		wantID, wantKnown := want[term]
		if id, known := dictionary.Find(term); known != wantKnown || known && id != wantID {
			t.Fatalf("Find(%s) = %d, %t", term, id, known)
		}
		if !wantKnown {
			want[term] = rdf.ID(len(want))
		}
		if id := dictionary.ID(term); id != want[term] || dictionary.Term(id) != term || dictionary.Len() != len(want) {
			t.Fatalf("ID(%s) = %d, which is %s", term, id, dictionary.Term(id))
		}
		if round%1000 == 0 {
			dictionary.Trim()
		}
	}
}
