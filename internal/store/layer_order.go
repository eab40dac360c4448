package store

import (
	"encoding/binary"
	"sort"

	"pets/internal/rdf"
)

// layerOrder is an index on disk: sorted rows without their first ID, and where the rows of each first ID start.
type layerOrder struct {
	blocks           *blocks
	rowsAt, startsAt int
	count, terms     int
}

// packed sorts as the tail does.
func (t tail) packed() uint64 { return uint64(t.second)<<idBits | uint64(t.third) }

func packedAt(rows []byte) uint64 {
	return uint64(binary.LittleEndian.Uint32(rows)) | uint64(binary.LittleEndian.Uint16(rows[4:]))<<32
}

func tailAt(rows []byte) tail {
	packed := packedAt(rows)
	return tail{rdf.ID(packed >> idBits), rdf.ID(packed & idMask)}
}

func (x *layerOrder) read(from, to int) []byte {
	return x.blocks.read(x.rowsAt+from*rowSize, (to-from)*rowSize)
}

// span returns where the rows lie that start with some IDs.
func (x *layerOrder) span(leading ...rdf.ID) (from, to int) {
	if len(leading) == 0 {
		return 0, x.count
	}
	from, to = x.blocks.span(x.startsAt, leading[0])
	switch len(leading) {
	case 1:
		return from, to
	case 2:
		from = x.search(from, to, tail{second: leading[1]})
		return from, x.search(from, to, tail{second: leading[1] + 1})
	default:
		wanted := tail{leading[1], leading[2]}
		if from = x.search(from, to, wanted); from < to && tailAt(x.read(from, from+1)) == wanted {
			return from, from + 1
		}
		return from, from
	}
}

func (x *layerOrder) search(from, to int, least tail) int {
	return from + sort.Search(to-from, func(i int) bool { return packedAt(x.read(from+i, from+i+1)) >= least.packed() })
}

func (x *layerOrder) has(leading ...rdf.ID) bool {
	from, to := x.span(leading...)
	return from < to
}

// leaderOf finds the first ID of a row, from one that does not come after it, and where its rows end.
// It strides, since no literal starts a row of SPO, and few terms one of POS.
func (x *layerOrder) leaderOf(row int, least rdf.ID) (id rdf.ID, end int) {
	if _, end = x.blocks.span(x.startsAt, least); end > row {
		return least, end
	}
	reaches := func(id int) bool {
		_, end := x.blocks.span(x.startsAt, rdf.ID(id))
		return end > row
	}
	low, stride := int(least)+1, 1
	for ; low+stride < x.terms && !reaches(low+stride-1); stride *= 2 {
		low += stride
	}
	id = rdf.ID(low + sort.Search(min(stride, x.terms-low), func(i int) bool { return reaches(low + i) }))
	_, end = x.blocks.span(x.startsAt, id)
	return id, end
}

// rows lists the rows that start with some IDs.
func (x *layerOrder) rows(leading ...rdf.ID) run[[3]rdf.ID] {
	at, end := x.span(leading...)
	var next rdf.ID // the first ID of the rows from boundary on
	if len(leading) > 0 {
		next = leading[0]
	}
	boundary := at
	return func() ([3]rdf.ID, bool) {
		if at == end {
			return [3]rdf.ID{}, false
		}
		if at == boundary {
			next, boundary = x.leaderOf(at, next)
			next++
		}
		t := tailAt(x.read(at, at+1))
		at++
		return [3]rdf.ID{next - 1, t.second, t.third}, true
	}
}
