// Package spare lends lists that other queries are done with. Fresh memory is in
// no cache of the processor, and often not even mapped; these are mostly in both.
package spare

import (
	"math/bits"
	"sync"
	"unsafe"
)

const (
	leastSize = 16
	// mostBytes keeps one large query from leaving its memory to every small one.
	mostBytes = 4 << 20
)

// shelves has a pool for each length that is a power of two. It holds the first item of each list.
type shelves [24]sync.Pool

var byType sync.Map // from a nil *T to *shelves

func shelfOf[T any](size int) *sync.Pool {
	if size < leastSize || size&(size-1) != 0 || size*int(unsafe.Sizeof(*new(T))) > mostBytes {
		return nil
	}
	found, known := byType.Load((*T)(nil))
	if !known {
		found, _ = byType.LoadOrStore((*T)(nil), new(shelves))
	}
	return &found.(*shelves)[bits.TrailingZeros(uint(size))]
}

// Take returns a list of so many zero items.
func Take[T any](count int) []T {
	size := 1 << bits.Len(uint(max(count, leastSize)-1))
	shelf := shelfOf[T](size)
	if shelf == nil {
		return make([]T, count)
	}
	if first, stocked := shelf.Get().(*T); stocked {
		list := unsafe.Slice(first, size)[:count]
		clear(list)
		return list
	}
	return make([]T, count, size)
}

// Give takes back a list, which nothing may refer to afterwards, and empties the variable.
func Give[T any](list *[]T) {
	if shelf := shelfOf[T](cap(*list)); shelf != nil {
		clear(*list) // what its items point to may be freed
		shelf.Put(unsafe.SliceData(*list))
	}
	*list = nil
}

// Grow makes room for more items, and gives back the list if that is too small.
func Grow[T any](list []T, more int) []T {
	if len(list)+more <= cap(list) {
		return list
	}
	return moved(list, more)
}

func moved[T any](list []T, more int) []T {
	larger := Take[T](max(len(list)+more, 2*len(list)))
	larger = larger[:copy(larger, list)]
	Give(&list)
	return larger
}

// Append is append for a list that no other variable refers to.
func Append[T any](list []T, item T) []T {
	if len(list) == cap(list) {
		list = moved(list, 1)
	}
	return append(list, item)
}
