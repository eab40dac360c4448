package refs

import (
	"slices"
	"unsafe"
)

const pageSize = 256

// Table holds a value for each Ref. It grows on demand, and pays only for the
// pages touched.
type Table[V any] struct {
	pages []*[pageSize]V
	made  int // pages
}

// At returns the place of a value, which starts as zero and never moves.
func (t *Table[V]) At(ref Ref) *V {
	if int(ref/pageSize) >= len(t.pages) || t.pages[ref/pageSize] == nil {
		t.addPage(int(ref / pageSize))
	}
	return &t.pages[ref/pageSize][ref%pageSize]
}

// Get returns a value, and adds no page for it.
func (t *Table[V]) Get(ref Ref) (value V) {
	if page := int(ref / pageSize); page < len(t.pages) && t.pages[page] != nil {
		value = t.pages[page][ref%pageSize]
	}
	return value
}

func (t *Table[V]) addPage(page int) {
	if missing := page + 1 - len(t.pages); missing > 0 {
		t.pages = append(t.pages, make([]*[pageSize]V, missing)...)
	}
	t.pages[page] = new([pageSize]V)
	t.made++
}

// Bytes returns the memory of the table itself, without what its values point to.
func (t *Table[V]) Bytes() int {
	return t.made*int(unsafe.Sizeof(*t.pages[0])) + cap(t.pages)*int(unsafe.Sizeof(t))
}

// Append doubles a list that is full. Plain append adds a quarter to a long one,
// and so allocates five times its final size.
func Append[T any](list []T, item T) []T {
	if len(list) == cap(list) {
		list = slices.Grow(list, max(len(list), 16))
	}
	return append(list, item)
}
