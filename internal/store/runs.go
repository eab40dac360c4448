package store

import (
	"cmp"
	"iter"
	"strings"

	"pets/internal/rdf"
)

// run gives sorted values one by one, and false after the last.
type run[T any] func() (T, bool)

// found is a value, and the run that gave it.
type found[T any] struct {
	value T
	run   int
}

// merged lists the values of some runs in order, each with its equals. A group lasts until the next.
func merged[T any](runs []run[T], compare func(a, b T) int) iter.Seq[[]found[T]] {
	return func(yield func([]found[T]) bool) {
		// The next value of each run, the least last. Runs are few, and one often
		// gives many values in a row, so this beats a heap.
		heads := make([]found[T], 0, len(runs))
		advance := func(number int) {
			value, more := runs[number]()
			if !more {
				return
			}
			at := len(heads)
			for heads = heads[:at+1]; at > 0 && compare(heads[at-1].value, value) < 0; at-- {
				heads[at] = heads[at-1]
			}
			heads[at] = found[T]{value, number}
		}
		for number := range runs {
			advance(number)
		}
		var group []found[T]
		for len(heads) > 0 {
			rest := len(heads) - 1
			for rest > 0 && compare(heads[rest-1].value, heads[rest].value) == 0 {
				rest--
			}
			if group, heads = append(group[:0], heads[rest:]...), heads[:rest]; !yield(group) {
				return
			}
			for _, taken := range group {
				advance(taken.run)
			}
		}
	}
}

func compareTerms(a, b rdf.Term) int { return strings.Compare(string(a), string(b)) }

func compareRows[T cmp.Ordered](a, b [3]T) int {
	place := 0
	for place < len(a)-1 && a[place] == b[place] {
		place++
	}
	return cmp.Compare(a[place], b[place])
}
