package names

import (
	"encoding/binary"
	"errors"
	"math/bits"
	"slices"
)

// Sorted is digests in rising order. It is never changed, so goroutines may share it.
type Sorted []Digest

// Sort takes over a list in any order.
func Sort(digests []Digest) Sorted {
	const fewDigests = 1 << 12
	if len(digests) < fewDigests {
		slices.Sort(digests)
		return slices.Clone(slices.Compact(digests))
	}
	sorted := make([]Digest, len(digests))
	sortInto(sorted, digests, 64)
	if sorted = slices.Compact(sorted); len(sorted) < len(digests)/8*7 {
		return slices.Clone(sorted)
	}
	return sorted
}

// sortInto deals digests that differ only in so many low bits by the next few of those, and spoils the list.
func sortInto(sorted, digests []Digest, low int) {
	const dealt = 8
	if len(digests) < 1<<dealt/4 || low < dealt {
		copy(sorted, digests)
		slices.Sort(sorted)
		return
	}
	low -= dealt
	var ends [1 << dealt]int
	for _, digest := range digests {
		ends[uint8(digest>>low)]++
	}
	start := 0
	for pile, count := range ends {
		ends[pile], start = start, start+count
	}
	for _, digest := range digests {
		sorted[ends[uint8(digest>>low)]] = digest
		ends[uint8(digest>>low)]++
	}
	start = 0
	for _, end := range ends {
		if end-start > 1 {
			sortInto(digests[start:end], sorted[start:end], low)
			copy(sorted[start:end], digests[start:end])
		}
		start = end
	}
}

// Has reports whether the set holds a digest.
func (s Sorted) Has(digest Digest) bool {
	// Digests are spread evenly, so a digest's value tells its place. Three guesses
	// come within a cache line or two; a list that is not even is bisected.
	if len(s) > 64 {
		place := func(d Digest) int {
			high, _ := bits.Mul64(uint64(d), uint64(len(s)))
			return int(high)
		}
		at := place(digest)
		for range 3 {
			at = min(max(at+place(digest)-place(s[at]), 0), len(s)-1)
		}
		if near := s[max(at-8, 0):min(at+8, len(s))]; near[0] <= digest && digest <= near[len(near)-1] {
			s = near
		}
	}
	_, found := slices.BinarySearch(s, digest)
	return found
}

// Without returns the digests that another set lacks.
func (s Sorted) Without(other Sorted) Sorted {
	if len(other) == 0 {
		return s
	}
	var kept Sorted
	for _, digest := range s {
		for len(other) > 0 && other[0] < digest {
			other = other[1:]
		}
		if len(other) == 0 || other[0] != digest {
			kept = append(kept, digest)
		}
	}
	return kept
}

// merged returns the digests with some that they lack, and without others.
func (s Sorted) merged(added, gone Sorted) Sorted {
	if len(added)+len(gone) == 0 {
		return s
	}
	merged := make(Sorted, 0, len(s)+len(added))
	for _, digest := range s {
		for len(added) > 0 && added[0] < digest {
			merged, added = append(merged, added[0]), added[1:]
		}
		for len(gone) > 0 && gone[0] < digest {
			gone = gone[1:]
		}
		if len(gone) == 0 || gone[0] != digest {
			merged = append(merged, digest)
		}
	}
	return append(merged, added...)
}

// is reports whether two sets are the very same, which is quicker to tell than equality.
func (s Sorted) is(other Sorted) bool {
	return len(s) == len(other) && (len(s) == 0 || &s[0] == &other[0])
}

func (s Sorted) sum() (sum uint64) {
	for _, digest := range s {
		sum += uint64(digest)
	}
	return sum + uint64(len(s))
}

// Append adds the digests to a buffer, as 8 bytes each.
func (s Sorted) Append(buffer []byte) []byte {
	for _, digest := range s {
		buffer = binary.BigEndian.AppendUint64(buffer, uint64(digest))
	}
	return buffer
}

// Extended returns the set, which no one else may hold, with the digests that
// Append spelt. They must go on rising.
func (s Sorted) Extended(spelt string) (Sorted, error) {
	if len(spelt)%8 != 0 {
		return nil, errors.New("a digest is cut short")
	}
	for ; spelt != ""; spelt = spelt[8:] {
		digest := Digest(binary.BigEndian.Uint64([]byte(spelt[:8])))
		if len(s) > 0 && digest <= s[len(s)-1] {
			return nil, errors.New("the digests are out of order")
		}
		s = append(s, digest)
	}
	return s, nil
}
