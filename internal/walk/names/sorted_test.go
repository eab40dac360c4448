package names

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestSortTakesAnySpread(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, mask := range []Digest{1<<64 - 1, 1<<20 - 1, 0xFF << 56, 0xF0000000000000F, 0} {
		digests := make([]Digest, 40_000)
		for i := range digests {
			digests[i] = Digest(random.Uint64()) & mask
		}
		want := slices.Compact(slices.Sorted(slices.Values(digests)))
		got := Sort(digests)
		if !slices.Equal(got, want) || slices.ContainsFunc(want, func(d Digest) bool { return !got.Has(d) }) {
			t.Errorf("under the mask %x, %d digests are not the %d sorted ones", mask, len(got), len(want))
		}
	}
}
