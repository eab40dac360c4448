package table

import "pets/internal/rdf"

// listings tells when a table of links starts on a parent's parts anew: for another
// version of the parent, or in an export with levels, for another place where it is used.
type listings struct {
	batches map[digest]int32 // by parent, and by parent and version or child
	uses    map[digest]int32 // of a parent, that have no listing yet
}

func (t *things) batchOf(r row, parent, child rdf.Term) int32 {
	if !t.has(roleVersion) && !t.has(roleLevel) {
		return t.batch
	}
	l := &t.listings
	if l.batches == nil {
		l.batches, l.uses = map[digest]int32{}, map[digest]int32{}
	}
	key, own := digestOf(parent), digestOf(parent+child)
	batch := l.batches[key]
	isNew := batch == 0 || l.uses[key] > 0 && l.batches[own] == batch
	if t.has(roleVersion) {
		own = digestOf(string(parent) + t.cell(r, roleVersion))
		batch = l.batches[own]
		isNew = batch == 0
	}
	if isNew {
		if l.batches[key] != 0 {
			t.load.amounts.noteRelisting(t.origin, parent)
		}
		batch = t.load.amounts.newBatch()
		l.uses[key]--
	}
	l.uses[digestOf(child)]++
	l.batches[key], l.batches[own] = batch, batch
	return batch
}
