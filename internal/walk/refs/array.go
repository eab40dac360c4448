package refs

import (
	"unsafe"

	"pets/internal/base/spare"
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
	old := []V(*a)
	larger := spare.Take[V](max(count, 2*len(old), pageSize))
	copy(larger, old)
	spare.Give(&old)
	*a = larger
}

// Release empties the array, and lends its memory to others.
func (a *Array[V]) Release() { spare.Give((*[]V)(a)) }

// Bytes returns the memory of the array itself, without what its values point to.
func (a Array[V]) Bytes() int { return cap(a) * int(unsafe.Sizeof(a[0])) }
