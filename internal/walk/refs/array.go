package refs

import (
	"unsafe"
)

// Array holds a value for each Ref. It is quicker than a Table, where most have one.
type Array[V any] []V

// Cover makes room for the Refs below a count. New values are zero, and the old ones may move.
func (a *Array[V]) Cover(count int) {
	if count > len(*a) {
		a.grow(count)
	}
}

func (a *Array[V]) grow(count int) {
	larger := make([]V, max(count, 2*len(*a), pageSize))
	copy(larger, *a)
	*a = larger
}

// Bytes returns the memory of the array itself, without what its values point to.
func (a Array[V]) Bytes() int { return cap(a) * int(unsafe.Sizeof(a[0])) }
