package traverse

const pageSize = 256

// table is an array that grows on demand and pays only for the pages touched.
// It stands in for a map on small integers, at a fraction of the cost.
type table[K ~uint32, V any] struct {
	pages []*[pageSize]V
	used  int // pages
}

// at returns the place of a key's value, which starts as zero and never moves.
func (t *table[K, V]) at(key K) *V {
	if page := int(key / pageSize); page < len(t.pages) && t.pages[page] != nil {
		return &t.pages[page][key%pageSize]
	}
	return t.grow(key)
}

func (t *table[K, V]) grow(key K) *V {
	page := int(key / pageSize)
	if missing := page + 1 - len(t.pages); missing > 0 {
		t.pages = append(t.pages, make([]*[pageSize]V, missing)...)
	}
	t.pages[page] = new([pageSize]V)
	t.used++
	return &t.pages[page][key%pageSize]
}
