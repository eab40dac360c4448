package index

import (
	"slices"

	"pets/internal/rdf"
)

// Index is a sorted list of rows of three IDs. The rows that start with one ID
// lie together and are found without a search.
type Index struct {
	Starts []uint32 // the rows of ID i are tails[starts[i]:starts[i+1]]
	Tails  []Tail
}

// Tail is a row without its first ID.
type Tail struct{ Second, Third rdf.ID }

// StartsOf turns counts, each stored one place late, into where rows start.
func StartsOf(counts []uint32) []uint32 {
	for i := 1; i < len(counts); i++ {
		counts[i] += counts[i-1]
	}
	return counts
}

// groupRows returns an index of rows whose tails are not yet sorted.
func groupRows(rows [][3]rdf.ID, termCount int) Index {
	counts := make([]uint32, termCount+1)
	for _, row := range rows {
		counts[row[0]+1]++
	}
	grouped := Index{Starts: StartsOf(counts), Tails: make([]Tail, len(rows))}
	next := slices.Clone(grouped.Starts)
	for _, row := range rows {
		grouped.Tails[next[row[0]]] = Tail{row[1], row[2]}
		next[row[0]]++
	}
	return grouped
}

// Sort returns the three orders of some triples, without repeats. It is a
// radix sort, so it takes linear time.
func Sort(triples [][3]rdf.ID, termCount int) (orders [OrderCount]Index) {
	orders[POS] = groupRows(triples, termCount).rotated().rotated()
	orders[SPO] = orders[POS].rotated().withoutRepeats()
	orders[OSP] = orders[SPO].rotated()
	orders[POS] = orders[OSP].rotated()
	return orders
}

// rotated moves each row's last ID to the front.
func (x Index) rotated() Index { return x.regrouped(true) }

// Swapped moves each row's middle ID to the front.
func (x Index) Swapped() Index { return x.regrouped(false) }

// regrouped is a stable counting sort, so a sorted index gives a sorted index.
func (x Index) regrouped(byThird bool) Index {
	split := func(t Tail) (moved, other rdf.ID) {
		if byThird {
			return t.Third, t.Second
		}
		return t.Second, t.Third
	}
	counts := make([]uint32, len(x.Starts))
	for _, t := range x.Tails {
		moved, _ := split(t)
		counts[moved+1]++
	}
	sorted := Index{Starts: StartsOf(counts), Tails: make([]Tail, len(x.Tails))}
	next := slices.Clone(sorted.Starts)
	for first := range x.IDCount() {
		for _, t := range x.Of(first) {
			moved, other := split(t)
			sorted.Tails[next[moved]] = Tail{first, other}
			next[moved]++
		}
	}
	return sorted
}

// withoutRepeats uses up x.
func (x Index) withoutRepeats() Index {
	distinct := Index{Starts: make([]uint32, len(x.Starts)), Tails: x.Tails[:0]}
	for first := range x.IDCount() {
		distinct.Tails = append(distinct.Tails, slices.Compact(x.Of(first))...)
		distinct.Starts[first+1] = uint32(len(distinct.Tails))
	}
	if len(distinct.Tails) < len(x.Tails) {
		distinct.Tails = slices.Clone(distinct.Tails)
	}
	return distinct
}

// IDCount is the first ID that starts no row.
func (x *Index) IDCount() rdf.ID { return rdf.ID(len(x.Starts) - 1) }

// Of returns the tails of the rows that start with an ID.
func (x *Index) Of(first rdf.ID) []Tail { return x.Tails[x.Starts[first]:x.Starts[first+1]] }

// From drops the sorted tails that come before one.
func From(tails []Tail, least Tail) []Tail {
	low, high := 0, len(tails)
	for low < high {
		middle := (low + high) / 2
		if t := tails[middle]; t.Second < least.Second || t.Second == least.Second && t.Third < least.Third {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return tails[low:]
}
