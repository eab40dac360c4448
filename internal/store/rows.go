package store

import (
	"pets/internal/rdf"
	"pets/internal/source/index"
)

// The orders of package index, and the places of a triple that they begin with.
const (
	spo, pos, osp, orderCount  = index.SPO, index.POS, index.OSP, index.OrderCount
	subject, predicate, object = int(spo), int(pos), int(osp)
)

type order = index.Order

// tail is a row without its first ID.
type tail struct{ second, third rdf.ID }

// row is one of an order, as a layer is written.
type row struct {
	first rdf.ID
	tail  uint64 // packed
}

// rowRun gives sorted rows a chunk at a time, and none after the last. A chunk lasts
// until the next call. In short loops the processor waits for several reads at once.
type rowRun func() []row

const rowsPerChunk = 512

func rowsOf(x *index.Index) rowRun {
	chunk, at, first := make([]row, 0, rowsPerChunk), 0, rdf.ID(0)
	return func() []row {
		for chunk = chunk[:0]; len(chunk) < rowsPerChunk && at < len(x.Tails); at++ {
			for int(x.Starts[first+1]) == at {
				first++
			}
			chunk = append(chunk, row{first, tail{x.Tails[at].Second, x.Tails[at].Third}.packed()})
		}
		return chunk
	}
}

// renumbered stays sorted, since the old and the new IDs both follow the spelling.
func (x *layerOrder) renumbered(newIDs []rdf.ID) rowRun {
	chunk, at := make([]row, rowsPerChunk), 0
	next, boundary := rdf.ID(0), 0 // the rows from boundary on start with next, or a later ID
	return func() []row {
		chunk = chunk[:min(rowsPerChunk, x.count-at)]
		bytes := x.read(at, at+len(chunk))
		for i := range chunk {
			for ; at == boundary; next++ {
				_, boundary = x.blocks.span(x.startsAt, next)
			}
			chunk[i].first = newIDs[next-1]
			at++
		}
		for i := range chunk {
			old := tailAt(bytes[i*rowSize:])
			chunk[i].tail = tail{newIDs[old.second], newIDs[old.third]}.packed()
		}
		return chunk
	}
}

// inOneOf gives the rows that just one of two runs has.
func inOneOf(left, right rowRun) rowRun {
	var a, b []row
	chunk := make([]row, 0, rowsPerChunk)
	return func() []row {
		for chunk = chunk[:0]; len(chunk) == 0; {
			if len(a) == 0 {
				a = left()
			}
			if len(b) == 0 {
				b = right()
			}
			if len(a) == 0 || len(b) == 0 {
				rest := a
				if len(a) == 0 {
					rest = b
				}
				a, b = nil, nil
				return rest
			}
			chunk, a, b = appendInOneOf(chunk, a, b)
		}
		return chunk
	}
}

// appendInOneOf stops where either list ends.
func appendInOneOf(chunk, a, b []row) (longer, restOfA, restOfB []row) {
	for len(a) > 0 && len(b) > 0 {
		switch x, y := a[0], b[0]; {
		case x == y:
			a, b = a[1:], b[1:]
		case x.first < y.first || x.first == y.first && x.tail < y.tail:
			chunk, a = append(chunk, x), a[1:]
		default:
			chunk, b = append(chunk, y), b[1:]
		}
	}
	return chunk, a, b
}
