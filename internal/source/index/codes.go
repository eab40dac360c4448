package index

import (
	"slices"

	"github.com/cespare/xxhash/v2"

	"pets/internal/rdf"
	"pets/internal/source"
)

// Codes finds terms by the keys of source.EachKey. An entry is 32 bits of a key's hash, and a term's ID.
type Codes []uint64

func firstEntry(key string) uint64 { return xxhash.Sum64String(key) << 32 }

// NewCodes reads each of so many terms once.
func NewCodes(terms int, term func(rdf.ID) rdf.Term) Codes {
	var codes Codes
	for id := range rdf.ID(terms) {
		source.EachKey(term(id), func(key string) { codes = append(codes, firstEntry(key)|uint64(id)) })
	}
	slices.Sort(codes)
	return slices.Clone(slices.Compact(codes))
}

// Find returns, in order, the terms that have one of some keys, and by chance a few others.
func (c Codes) Find(keys map[string]bool) (ids []rdf.ID) {
	for key := range keys {
		first := firstEntry(key)
		for at, _ := slices.BinarySearch(c, first); at < len(c) && c[at]>>32 == first>>32; at++ {
			ids = append(ids, rdf.ID(uint32(c[at])))
		}
	}
	slices.Sort(ids)
	return slices.Compact(ids)
}
