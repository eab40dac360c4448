package store

import (
	"cmp"
	"slices"

	"pets/internal/rdf"
)

// A layer is merged with all the smaller ones once it is at most so many times their size.
const (
	// restingRatio leaves O(log N) layers for reads to look in.
	restingRatio = 2.0
	// loadingRatio lets the batches of a load gather, so that each is copied fewer times.
	loadingRatio = 1.0 / 8
)

const (
	// smallLayer is the size below which a layer costs less to merge than to keep.
	smallLayer = 16 << 10
	// maxMergeSize bounds the time and the room that one merge takes.
	maxMergeSize = 1 << 30
)

// dueForMerge sorts layers by size, and returns how many of the first are to
// become one, with no more than so many terms and bytes between them.
func dueForMerge(layers []*layer, ratio float64, maxTerms, maxSize int) (count int) {
	slices.SortFunc(layers, func(a, b *layer) int { return cmp.Compare(a.fileSize(), b.fileSize()) })
	terms, smaller := 0, 0
	for i, l := range layers {
		if terms += l.Terms; terms > maxTerms || smaller+l.fileSize() > maxSize {
			break
		}
		if i > 0 && float64(l.fileSize()) <= max(smallLayer, ratio*float64(smaller)) {
			count = i + 1
		}
		smaller += l.fileSize()
	}
	return count
}

// mergedContents has the triples that an odd number of layers have, and all of their terms.
func mergedContents(layers []*layer) contents {
	var c contents
	newIDs := make([][]rdf.ID, len(layers))
	termRuns := make([]run[numbered], len(layers))
	for i, l := range layers {
		newIDs[i], termRuns[i] = make([]rdf.ID, l.Terms), l.terms.from("")
		c.maxTerms, c.maxTriples = c.maxTerms+l.Terms, c.maxTriples+l.Triples
	}
	c.terms = func(yield func(rdf.Term) bool) {
		var next rdf.ID
		for group := range merged(termRuns, numbered.compare) {
			for _, old := range group {
				newIDs[old.run][old.value.id] = next
			}
			if next++; !yield(group[0].value.term) {
				return
			}
		}
	}
	c.rows = func(o order) rowRun {
		// With the smallest first, most rows pass only a few of these.
		rows := layers[0].orders[o].renumbered(newIDs[0])
		for i := 1; i < len(layers); i++ {
			rows = inOneOf(rows, layers[i].orders[o].renumbered(newIDs[i]))
		}
		return rows
	}
	return c
}
