package refs

const pageSize = 256

// Table holds a value for each Ref. It grows on demand, and pays only for the
// pages touched.
type Table[V any] struct {
	pages []*[pageSize]V
}

// At returns the place of a value, which starts as zero and never moves.
func (t *Table[V]) At(ref Ref) *V {
	if int(ref/pageSize) >= len(t.pages) || t.pages[ref/pageSize] == nil {
		t.addPage(int(ref / pageSize))
	}
	return &t.pages[ref/pageSize][ref%pageSize]
}

func (t *Table[V]) addPage(page int) {
	if missing := page + 1 - len(t.pages); missing > 0 {
		t.pages = append(t.pages, make([]*[pageSize]V, missing)...)
	}
	t.pages[page] = new([pageSize]V)
}
