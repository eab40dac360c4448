package spare_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"pets/internal/base/spare"
)

// A list that came back with its old items would show one query what another found.
func TestListsAreZeroWhenTakenAndShareNothing(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var lists, want [8][]int
	for round := 1; round < 5000; round++ {
		i, count := random.IntN(len(lists)), random.IntN(1<<random.IntN(9))
		switch random.IntN(4) {
		case 0:
			lists[i] = lists[i][:random.IntN(len(lists[i])+1)] // it leaves items beyond its length
			spare.Give(&lists[i])
			want[i] = nil
		case 1:
			spare.Give(&lists[i])
			lists[i], want[i] = spare.Take[int](count), make([]int, count)
		case 2:
			if lists[i] = spare.Grow(lists[i], count); cap(lists[i]) < len(lists[i])+count {
				t.Fatalf("round %d: no room for %d more", round, count)
			}
		default:
			for range count {
				lists[i], want[i] = spare.Append(lists[i], round), append(want[i], round)
			}
		}
		if !slices.EqualFunc(lists[:], want[:], slices.Equal) {
			t.Fatalf("round %d: got %v, want %v", round, lists, want)
		}
	}
}

func TestALargeListIsNotKept(t *testing.T) {
	const size = 8 << 20
	list := spare.Take[byte](size)
	first := &list[0]
	if spare.Give(&list); &spare.Take[byte](size)[0] == first {
		t.Error("it was lent again")
	}
}
