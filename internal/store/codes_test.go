package store_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/source/sourcetest"
	"pets/internal/testkit/storetest"
)

func TestTheIndexOfCodesFollowsWritesAndRemovals(t *testing.T) {
	random, data := rand.New(rand.NewPCG(1, 28)), storetest.OpenDisk(t, nil)
	hasKey := func(name rdf.Term) bool { return source.LooseKey(name.LocalName()) == "t1" }
	sizes := map[int]bool{}
	for range 60 {
		lot := func() rdf.Term {
			return rdf.IRI(fmt.Sprintf("urn:firm%d:%s", random.IntN(4), []string{"T-1", "t1", "T-2"}[random.IntN(3)]))
		}
		write := source.Write{Add: sourcetest.Adding(rdf.Triple{S: lot(), P: "<urn:from>", O: lot()})}
		if random.IntN(2) == 0 {
			write = source.Removing(rdf.Triple{S: lot()})
		}
		if _, err := data.(source.Writer).Write(t.Context(), write); err != nil {
			t.Fatal(err)
		}
		now := sourcetest.Now(t, data)
		want, _ := now.Names(t.Context(), source.Search{Fits: hasKey, Thorough: true})
		got, err := now.Names(t.Context(), source.Search{Keys: map[string]bool{"t1": true}, Thorough: true})
		if sizes[len(want)] = true; err != nil || !slices.Equal(got, want) {
			t.Fatalf("%v, not %v: %v", got, want, err)
		}
	}
	if len(sizes) < 4 {
		t.Errorf("only %v were compared", sizes)
	}
}
