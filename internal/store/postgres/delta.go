package postgres

import (
	"encoding/binary"
	"math"

	"pets/internal/rdf"
	"pets/internal/source"
)

// delta is what some revisions have changed.
type delta struct {
	source.ChangeList
	// nodes are those whose rows were replaced. A feed may gain or lose a triple that is no change.
	nodes      []int64
	touchesAll bool
}

func (d *delta) touch(node int64) {
	if d.touchesAll = d.touchesAll || len(d.nodes) >= source.MostListed; d.touchesAll {
		d.nodes = nil
	} else {
		d.nodes = append(d.nodes, node)
	}
}

// weight is what the delta adds to the count of changes.
func (d *delta) weight() int {
	if d.Unlisted {
		return math.MaxInt32 // too many to fetch
	}
	return 1 + max(len(d.Changes), len(d.nodes))
}

func appendFlag(data []byte, flag bool) []byte {
	if flag {
		return append(data, 1)
	}
	return append(data, 0)
}

func (d *delta) encode() []byte {
	data, before := appendNumber(appendFlag(nil, d.touchesAll), 8*len(d.nodes)), rdf.Triple{}
	for _, node := range d.nodes {
		data = binary.BigEndian.AppendUint64(data, uint64(node))
	}
	for _, change := range d.Changes {
		data = appendTerm(appendTerm(appendTerm(appendFlag(data, change.Removed), before.S, change.S), before.P, change.P), before.O, change.O)
		before = change.Triple
	}
	return data
}

// extend undoes encode.
func (d *delta) extend(data []byte) error {
	in := decoder{data: data}
	d.touchesAll = in.number() == 1 || d.touchesAll
	for nodes := in.bytes(); len(nodes) >= 8; nodes = nodes[8:] {
		d.nodes = append(d.nodes, number64(nodes))
	}
	var s, p, o []byte
	for in.hasMore() {
		isRemoved := in.number() == 1
		s, p, o = in.term(s), in.term(p), in.term(o)
		d.Note(rdf.Triple{S: lent(s), P: lent(p), O: lent(o)}, isRemoved)
	}
	return in.err
}
