// Package names holds the lists by which partners know what the other has: sets
// of digests of IRIs.
package names

import (
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"math/bits"
	"slices"
	"strings"
	"time"

	"pets/internal/rdf"
)

// Digest stands for an IRI. Two of a million names on each side share one with a
// chance of 1 in 18 million, and then a partner is asked about a name that it lacks.
type Digest uint64

// Of returns the first 8 bytes of the SHA-256 of a term's N-Triples spelling.
func Of(term rdf.Term) Digest {
	var short [128]byte
	sum := sha256.Sum256(append(short[:0], term...))
	return Digest(binary.BigEndian.Uint64(sum[:]))
}

// Set is digests in rising order. It is never changed, so goroutines may share it.
type Set []Digest

// NewSet takes over a list in any order.
func NewSet(digests []Digest) Set {
	slices.Sort(digests)
	return slices.Clone(slices.Compact(digests))
}

// Has reports whether the set holds a digest.
func (s Set) Has(digest Digest) bool {
	// Digests are spread evenly, so a digest's value tells its place. Two guesses
	// come within a cache line or two; a list that is not even is bisected.
	if len(s) > 64 {
		place := func(d Digest) int {
			high, _ := bits.Mul64(uint64(d), uint64(len(s)))
			return int(high)
		}
		at := place(digest)
		for range 2 {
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
func (s Set) Without(other Set) Set {
	if len(other) == 0 {
		return s
	}
	var kept Set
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

// Changed returns the set with some digests added, and others gone.
func (s Set) Changed(added, gone Set) Set {
	added = slices.DeleteFunc(slices.Clone(added), s.Has)
	if len(added) == 0 && !slices.ContainsFunc(gone, s.Has) {
		return s
	}
	merged := make(Set, 0, len(s)+len(added))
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

// Is reports whether two sets are the very same, which is quicker to tell than equality.
func (s Set) Is(other Set) bool { return len(s) == len(other) && (len(s) == 0 || &s[0] == &other[0]) }

// Shared counts the digests that two sets both hold.
func (s Set) Shared(other Set) (count int) {
	if len(other) < len(s) {
		s, other = other, s
	}
	for _, digest := range s {
		if other.Has(digest) {
			count++
		}
	}
	return count
}

// Sum tells one set from another.
func (s Set) Sum() (sum uint64) {
	for _, digest := range s {
		sum += uint64(digest)
	}
	return sum + uint64(len(s))
}

// Append adds the digests to a buffer, as 8 bytes each.
func (s Set) Append(buffer []byte) []byte {
	for _, digest := range s {
		buffer = binary.BigEndian.AppendUint64(buffer, uint64(digest))
	}
	return buffer
}

// Extended returns the set, which no one else may hold, with the digests that
// Append spelt. They must go on rising.
func (s Set) Extended(spelt string) (Set, error) {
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

// List is the names that a server tells of.
type List struct {
	Set
	// AsOf is a time at which the list held all that had been written.
	AsOf time.Time
	// Withholds is set if the server has private names besides.
	Withholds bool
}

// Own is what a server has to tell: its public names, and all of them.
type Own struct {
	Public, All Set
	// Vocabulary are those that every firm has, and that name no thing.
	Vocabulary Set
	HasMarks   bool // the data has private marks
}

var vocabularies = []string{"<" + rdf.NamespaceTrace, "<" + rdf.NamespaceNode, "<http://www.w3.org/", "<https://ref.gs1.org/"}

// IsVocabulary reports whether a name is one that every firm has.
func IsVocabulary(name rdf.Term) bool {
	return slices.ContainsFunc(vocabularies, func(start string) bool { return strings.HasPrefix(string(name), start) })
}
