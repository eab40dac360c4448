package source

import (
	"testing"
	"testing/synctest"
	"time"

	"pets/internal/rdf"
)

func TestALargeStoreListsALongWriteForAWhile(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		write := func(changes, stored int) ChangeList {
			list := ChangeList{Room: RoomFor(stored)}
			for range changes {
				list.Note(rdf.Triple{}, false)
			}
			return list
		}
		var j Journal
		want := func(since, until Revision, count int, listed bool) {
			t.Helper()
			if changes, isListed := j.Changes(since, until); len(changes) != count || isListed != listed {
				t.Errorf("from %d to %d: %d changes, listed is %v", since, until, len(changes), isListed)
			}
		}
		j.Record(2, write(2*journalSize, 1000))
		want(1, 2, 0, false)
		j.Record(3, write(2*journalSize, 10_000_000))
		j.Record(4, write(10, 10_000_000))
		want(2, 4, 2*journalSize+10, true)
		time.Sleep(2 * longWriteKept)
		want(2, 4, 0, false)
		want(3, 4, 10, true)
	})
}
