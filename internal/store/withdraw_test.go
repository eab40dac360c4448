package store_test

import (
	"maps"
	"slices"
	"testing"

	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/source/memory"
	"pets/internal/store"
)

// event returns the triples of an event, with a part and a part of that part.
func (d dice) event(self rdf.Term) []rdf.Triple {
	outer, inner := rdf.Part(self, []byte{byte(d.IntN(2))}), rdf.Part(self, []byte{9})
	return []rdf.Triple{
		{S: d.node(), P: rdf.MadeFrom, O: self}, {S: self, P: rdf.MadeFrom, O: d.value()}, {S: self, P: rdf.Uses, O: outer},
		{S: outer, P: d.predicate(), O: inner}, {S: inner, P: rdf.Item, O: d.node()},
	}
}

func (d dice) eventsAndTombstones() (triples []rdf.Triple) {
	for range 1 + d.IntN(4) {
		switch self := name("NodeEvent" + string(rune('a'+d.IntN(6)))); d.IntN(6) {
		case 0, 1:
			triples = append(triples, rdf.Tombstone(self))
		case 2:
			triples = append(triples, rdf.Triple{S: self, P: rdf.Private, O: rdf.True}, d.triple())
		default:
			triples = append(triples, d.event(self)...)
		}
	}
	return triples
}

func (m model) withoutWithdrawn() model {
	kept := maps.Clone(m)
	maps.DeleteFunc(kept, func(t rdf.Triple, _ bool) bool {
		return t.P != rdf.Withdrawn && t.P != rdf.Private && (m[rdf.Tombstone(t.S.Owner())] || m[rdf.Tombstone(t.O.Owner())])
	})
	return kept
}

func TestATombstoneWithdrawsItsEventWhicheverCameFirst(t *testing.T) {
	dropped := 0
	for seed := range uint64(12) {
		d, disk := newDice(seed), open(t, t.TempDir(), store.Create)
		given, before := model{}, 0
		for range 8 {
			disk.SetLimits([]int{4, 1000}[d.IntN(2)], []int{0, 1000}[d.IntN(2)])
			triples := d.eventsAndTombstones()
			if before == 0 && seed%2 == 0 { // so many that a withdrawal does not have the store built anew
				triples = append(triples, group(0, 200)...)
			}
			for _, triple := range triples {
				given[triple] = true
			}
			loaded, want := mustLoad(t, disk, triples, nil), given.withoutWithdrawn()
			if loaded.Added+loaded.Duplicates+loaded.Dropped-len(triples) != before+loaded.Added-len(want) {
				t.Fatalf("seed %d: %+v for %d triples, from %d to %d", seed, loaded, len(triples), before, len(want))
			}
			before, dropped = len(want), dropped+loaded.Dropped
			for _, data := range []source.Catalog{disk, memory.New(slices.Collect(maps.Keys(given)), nil)} {
				names, _ := data.Names(t.Context(), source.Search{Fragment: "", Limit: 0})
				if slices.Sort(names); !slices.Equal(mustMatch(t, data, rdf.Triple{}), want.match(rdf.Triple{})) || !slices.Equal(names, want.names("")) {
					t.Fatalf("seed %d: %T holds %.60v, want %.60v", seed, data, mustMatch(t, data, rdf.Triple{}), want.match(rdf.Triple{}))
				}
			}
			if err := disk.Verify(t.Context()); err != nil {
				t.Fatalf("seed %d: %v", seed, err)
			}
		}
	}
	if dropped < 100 {
		t.Errorf("only %d triples were dropped", dropped)
	}
}
