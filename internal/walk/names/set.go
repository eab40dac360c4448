// Package names holds the lists by which partners know what the other has: sets
// of digests of IRIs.
package names

import (
	"crypto/sha256"
	"encoding/binary"
	"runtime/debug"
	"slices"
	"strings"
	"time"
	"weak"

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

// Set is digests. It is never changed, so goroutines may share it. A changed one shares
// most of its memory with the one before, so a change costs about the root of its size.
type Set struct {
	base        Sorted
	added, gone Sorted // the base lacks the first, and has the second
	sum         uint64
}

// NewSet takes over a list in any order.
func NewSet(digests []Digest) Set { return Sort(digests).Set() }

// Set takes over the digests.
func (s Sorted) Set() Set { return Set{base: s, sum: s.sum()} }

// Sorted lists the digests.
func (s Set) Sorted() Sorted { return s.base.merged(s.added, s.gone) }

// FreeScratch follows the making of a set. A large one takes several times its memory, which an idle server would keep.
func (s Set) FreeScratch() {
	const large = 1_000_000
	if s.Len() > large {
		debug.FreeOSMemory()
	}
}

// Parts returns the base, which few changes replace, and how the set differs from it.
func (s Set) Parts() (base, added, gone Sorted) { return s.base, s.added, s.gone }

// SetOfParts undoes Parts.
func SetOfParts(base, added, gone Sorted) Set {
	return Set{base: base, added: added, gone: gone, sum: base.sum() + added.sum() - gone.sum()}
}

// Len counts the digests.
func (s Set) Len() int { return len(s.base) + len(s.added) - len(s.gone) }

// Sum tells one set from another.
func (s Set) Sum() uint64 { return s.sum }

// Has reports whether the set holds a digest.
func (s Set) Has(digest Digest) bool {
	if s.base.Has(digest) {
		return !s.gone.Has(digest)
	}
	return s.added.Has(digest)
}

// Changed returns the set with some digests added, and others gone.
func (s Set) Changed(added, gone Sorted) Set {
	if s.Len() == 0 {
		return added.Set()
	}
	added, gone = added.where(s.Has, false), gone.where(s.Has, true)
	s.sum += added.sum() - gone.sum()
	s.added, s.gone = s.added.merged(added.where(s.gone.Has, false), gone.where(s.added.Has, true)),
		s.gone.merged(gone.where(s.added.Has, false), added.where(s.gone.Has, true))
	// A write brings some tens of names, and the base is copied once in so many writes that both cost alike.
	if apart := len(s.added) + len(s.gone); apart*apart > 32*len(s.base) {
		return Set{base: s.Sorted(), sum: s.sum}
	}
	return s
}

func (s Sorted) where(test func(Digest) bool, outcome bool) (kept Sorted) {
	for _, digest := range s {
		if test(digest) == outcome {
			kept = append(kept, digest)
		}
	}
	return kept
}

// Since returns what leads from an earlier set to this one.
func (s Set) Since(before Set) (added, gone Sorted) {
	if s.base.is(before.base) {
		return s.added.Without(before.added).merged(before.gone.Without(s.gone), nil), s.gone.Without(before.gone).merged(before.added.Without(s.added), nil)
	}
	now, then := s.Sorted(), before.Sorted()
	return now.Without(then), then.Without(now)
}

// Is reports whether two sets are the very same, which is quicker to tell than equality.
func (s Set) Is(other Set) bool {
	return s.base.is(other.base) && s.added.is(other.added) && s.gone.is(other.gone)
}

// Mark is the same only for equal sets, and keeps none in memory.
type Mark [3]weak.Pointer[Digest]

// Mark returns that of the set.
func (s Set) Mark() (mark Mark) {
	for i, part := range []Sorted{s.base, s.added, s.gone} {
		if len(part) > 0 {
			mark[i] = weak.Make(&part[0])
		}
	}
	return mark
}

// Shared counts the digests that two sets both hold.
func (s Set) Shared(other Set) (count int) {
	if other.Len() < s.Len() {
		s, other = other, s
	}
	for _, digest := range s.Sorted() {
		if other.Has(digest) {
			count++
		}
	}
	return count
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
