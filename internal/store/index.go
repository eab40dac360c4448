package store

import (
	"slices"

	"pets/internal/rdf"
)

// index is a sorted list of rows of three IDs. The rows that start with one ID
// lie together and are found without a search.
type index struct {
	starts []uint32 // the rows of ID i are tails[starts[i]:starts[i+1]]
	tails  []tail
}

// tail is a row without its first ID.
type tail struct{ second, third rdf.ID }

// startsOf turns counts, each stored one place late, into where rows start.
func startsOf(counts []uint32) []uint32 {
	for i := 1; i < len(counts); i++ {
		counts[i] += counts[i-1]
	}
	return counts
}

// groupRows returns an index of rows whose tails are not yet sorted.
func groupRows(rows [][3]rdf.ID, termCount int) index {
	counts := make([]uint32, termCount+1)
	for _, row := range rows {
		counts[row[0]+1]++
	}
	grouped := index{starts: startsOf(counts), tails: make([]tail, len(rows))}
	next := slices.Clone(grouped.starts)
	for _, row := range rows {
		grouped.tails[next[row[0]]] = tail{row[1], row[2]}
		next[row[0]]++
	}
	return grouped
}

// sortRows returns the three orders of some triples, without repeats. It is a
// radix sort, so it takes linear time.
func sortRows(triples [][3]rdf.ID, termCount int) (orders [orderCount]index) {
	orders[pos] = groupRows(triples, termCount).rotated().rotated()
	orders[spo] = orders[pos].rotated().withoutRepeats()
	orders[osp] = orders[spo].rotated()
	orders[pos] = orders[osp].rotated()
	return orders
}

// rotated moves each row's last ID to the front.
func (x index) rotated() index { return x.regrouped(true) }

// swapped moves each row's middle ID to the front.
func (x index) swapped() index { return x.regrouped(false) }

// regrouped is a stable counting sort, so a sorted index gives a sorted index.
func (x index) regrouped(byThird bool) index {
	split := func(t tail) (moved, other rdf.ID) {
		if byThird {
			return t.third, t.second
		}
		return t.second, t.third
	}
	counts := make([]uint32, len(x.starts))
	for _, t := range x.tails {
		moved, _ := split(t)
		counts[moved+1]++
	}
	sorted := index{starts: startsOf(counts), tails: make([]tail, len(x.tails))}
	next := slices.Clone(sorted.starts)
	for first := range x.idCount() {
		for _, t := range x.of(first) {
			moved, other := split(t)
			sorted.tails[next[moved]] = tail{first, other}
			next[moved]++
		}
	}
	return sorted
}

// withoutRepeats uses up x.
func (x index) withoutRepeats() index {
	distinct := index{starts: make([]uint32, len(x.starts)), tails: x.tails[:0]}
	for first := range x.idCount() {
		distinct.tails = append(distinct.tails, slices.Compact(x.of(first))...)
		distinct.starts[first+1] = uint32(len(distinct.tails))
	}
	if len(distinct.tails) < len(x.tails) {
		distinct.tails = slices.Clone(distinct.tails)
	}
	return distinct
}

func (x *index) idCount() rdf.ID { return rdf.ID(len(x.starts) - 1) }

// of returns the tails of the rows that start with an ID.
func (x *index) of(first rdf.ID) []tail { return x.tails[x.starts[first]:x.starts[first+1]] }

// from drops the sorted tails that come before one.
func from(tails []tail, least tail) []tail {
	low, high := 0, len(tails)
	for low < high {
		middle := (low + high) / 2
		if t := tails[middle]; t.second < least.second || t.second == least.second && t.third < least.third {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return tails[low:]
}
