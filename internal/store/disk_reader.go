package store

import (
	"cmp"
	"context"
	"slices"
	"unsafe"

	"pets/internal/base/budget"
	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/source/index"
)

// scanBelow is the number of a node's edges up to which a scan beats a search for each predicate.
const scanBelow = 128

// diskReader numbers the terms that its query meets after the cached ones, and copies each
// once.
type diskReader struct {
	readerTerms
	held     *held
	origins  []origin         // of the terms beyond those, where known
	memos    map[uint64]*memo // by the layer's ID
	spelling []byte
}

// origin is a term's ID in a layer where the reader met it.
type origin struct {
	memo uint32 // the memo's number; 0 for none
	id   rdf.ID
}

func (r *diskReader) Arcs(ctx context.Context, frontier source.Frontier, buffer []source.Arc) ([]source.Arc, error) {
	budget.CountStoreRequest(ctx)
	err := r.held.view(func(s *snapshot) error {
		if failure := r.failure.Load(); failure != nil {
			return *failure
		}
		layers := r.layersFor(s, frontier)
		for at, node := range frontier.Nodes {
			if at%index.CancelInterval == 0 && ctx.Err() != nil {
				return ctx.Err()
			}
			start, sought, giving := len(buffer), hashed{}, 0
			for i := range layers {
				if id, known := layers[i].find(node, &sought); known {
					before := len(buffer)
					if buffer = layers[i].appendArcs(buffer, int32(at), id); len(buffer) > before {
						giving++
					}
				}
			}
			if s.removed > 0 && giving > 1 {
				buffer = buffer[:start+len(withoutPairs(buffer[start:]))]
			}
		}
		return nil
	})
	return buffer, err
}

// layersFor leaves out the layers that have none of the predicates.
func (r *diskReader) layersFor(s *snapshot, frontier source.Frontier) (layers []layerReader) {
	for _, l := range s.layers {
		if r.memos[l.ID] == nil {
			r.memos[l.ID] = newMemo(uint32(len(r.memos)+1), l.Terms)
		}
		in := layerReader{reader: r, layer: l, memo: r.memos[l.ID], cached: r.layer == l, backward: frontier.Backward}
		for _, own := range frontier.Predicates {
			if id, known := in.find(own, new(hashed)); known {
				in.predicates = append(in.predicates, memoEntry{id, own})
			}
		}
		if len(in.predicates) > 0 || len(frontier.Predicates) == 0 {
			layers = append(layers, in)
		}
	}
	return layers
}

// withoutPairs leaves those of a node's arcs that an odd number of layers have.
func withoutPairs(arcs []source.Arc) []source.Arc {
	slices.SortFunc(arcs, func(a, b source.Arc) int {
		return cmp.Compare(uint64(a.Predicate)<<32|uint64(a.Other), uint64(b.Predicate)<<32|uint64(b.Other))
	})
	kept := arcs[:0]
	for _, arc := range arcs {
		if last := len(kept) - 1; last >= 0 && kept[last] == arc {
			kept = kept[:last]
		} else {
			kept = append(kept, arc)
		}
	}
	return kept
}

// layerReader reads one layer for one frontier.
type layerReader struct {
	reader     *diskReader
	layer      *layer
	memo       *memo
	cached     bool // its IDs are the reader's
	backward   bool
	predicates []memoEntry // none means all
}

// find returns the layer's ID for one of the reader's. It fills in sought if it needs a hash.
func (l *layerReader) find(own rdf.ID, sought *hashed) (id rdf.ID, known bool) {
	cached := l.reader.edition.Terms
	if l.cached {
		return own, own < cached
	}
	if origins := l.reader.origins; own >= cached && int(own-cached) < len(origins) && origins[own-cached].memo == l.memo.number {
		return origins[own-cached].id, true
	}
	if sought.term == "" {
		*sought = hashOf(l.reader.Term(own))
	}
	return l.layer.terms.id(*sought)
}

// own undoes find.
func (l *layerReader) own(id rdf.ID) rdf.ID {
	if l.cached {
		l.reader.spell(id)
		return id
	}
	return l.copied(id)
}

func (l *layerReader) copied(id rdf.ID) rdf.ID {
	if entry := l.memo.at(id); entry.id == id {
		return entry.own
	}
	r := l.reader
	head, rest := l.layer.terms.pieces(id)
	r.spelling = append(append(r.spelling[:0], head...), rest...)
	term := rdf.Term(unsafe.String(unsafe.SliceData(r.spelling), len(r.spelling)))
	own, known := r.findHeld(term)
	if !known {
		own = r.Beyond(term) // which keeps a copy
	}
	if beyond := int(own) - int(r.edition.Terms); beyond >= 0 {
		r.origins = append(r.origins, make([]origin, max(beyond+1-len(r.origins), 0))...)
		r.origins[beyond] = origin{l.memo.number, id}
	}
	l.memo.add(memoEntry{id, own})
	return own
}

func (l *layerReader) appendArcs(buffer []source.Arc, at int32, node rdf.ID) []source.Arc {
	edges := &l.layer.orders[spo]
	if l.backward {
		edges = &l.layer.orders[osp]
	}
	from, to := edges.span(node)
	if to-from > scanBelow && len(l.predicates) > 0 {
		return l.appendSearched(buffer, at, node)
	}
	for rows := edges.read(from, to); len(rows) > 0; rows = rows[rowSize:] {
		edge := tailAt(rows)
		by, other := edge.second, edge.third
		if l.backward {
			by, other = other, by
		}
		if len(l.predicates) == 0 {
			buffer = append(buffer, source.Arc{At: at, Predicate: l.own(by), Other: l.own(other)})
		}
		for _, wanted := range l.predicates {
			if wanted.id == by {
				buffer = append(buffer, source.Arc{At: at, Predicate: wanted.own, Other: l.own(other)})
			}
		}
	}
	return buffer
}

func (l *layerReader) appendSearched(buffer []source.Arc, at int32, node rdf.ID) []source.Arc {
	for _, wanted := range l.predicates {
		edges, first, second := &l.layer.orders[spo], node, wanted.id
		if l.backward {
			edges, first, second = &l.layer.orders[pos], wanted.id, node
		}
		for rows := edges.read(edges.span(first, second)); len(rows) > 0; rows = rows[rowSize:] {
			buffer = append(buffer, source.Arc{At: at, Predicate: wanted.own, Other: l.own(tailAt(rows).third)})
		}
	}
	return buffer
}
