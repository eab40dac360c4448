package names_test

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"pets/internal/walk/names"
)

func TestSetsAgreeWithAMap(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, spread := range []uint64{1, 1 << 40, 0x9E3779B97F4A7C15} {
		some := func() (digests []names.Digest) {
			for range random.IntN(600) >> random.IntN(6) {
				digests = append(digests, names.Digest(random.Uint64N(2000)*spread))
			}
			return digests
		}
		set, model := names.Set{}, map[names.Digest]bool{}
		for range 200 {
			added := names.Sort(some())
			gone := names.Sort(some()).Without(added)
			for _, digest := range slices.Concat(added, gone) {
				model[digest] = slices.Contains(added, digest)
			}
			maps.DeleteFunc(model, func(_ names.Digest, held bool) bool { return !held })
			before := set
			set = set.Changed(added, gone)
			came, went := set.Since(before)
			if !slices.Equal(came, set.Sorted().Without(before.Sorted())) || !slices.Equal(went, before.Sorted().Without(set.Sorted())) {
				t.Fatalf("spread %x: %d came and %d went", spread, len(came), len(went))
			}
			read, err := names.Sorted(nil).Extended(string(set.Sorted().Append(nil)))
			if err != nil || !slices.Equal(read, slices.Sorted(maps.Keys(model))) || set.Shared(added.Set()) != len(added) ||
				set.Sum() != read.Set().Sum() || set.Len() != len(read) {
				t.Fatalf("spread %x: %d names, want %d: %v", spread, len(read), len(model), err)
			}
			for _, digest := range some() {
				if set.Has(digest) != model[digest] {
					t.Fatalf("spread %x: Has(%x) is not %v", spread, digest, model[digest])
				}
			}
		}
	}
}
