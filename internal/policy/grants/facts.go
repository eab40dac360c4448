package grants

import (
	"crypto/rand"
	"encoding/binary"
	"unsafe"

	"maps"
	"slices"

	"github.com/dchest/siphash"

	"pets/internal/rdf"
	"pets/internal/walk/names"
)

// fact is something that a view knows of a term.
type fact uint64

const (
	isMember   fact = iota
	isStart         // kept only where it makes a difference: for a literal, and under verdicts
	isSurveyed      // its marks have been read
	isMarked        // private, by a mark or by inheritance
	isHidden        // a member that a caller without the right private does not see
	firstPlace      // and all after it: a query of from has come to the term, at one place in its path
)

// facts take 8 bytes each, and no text.
type facts struct {
	// key is secret, so no one can make up a name that passes for another. By chance, one
	// name in 10^12 passes for a member of a view that has ten million.
	key     [2]uint64
	settled names.Set
	// These are nil but while a view is worked out.
	changed map[names.Digest]bool
	recent  *recentFacts
}

// recentFacts spare a search of a large set: a write names the same few terms again and again.
type recentFacts [256]struct {
	digest           names.Digest
	isAsked, settled bool
}

func (k *facts) isSettled(digest names.Digest) bool {
	if k.recent == nil {
		return k.settled.Has(digest)
	}
	last := &k.recent[digest%names.Digest(len(k.recent))]
	if !last.isAsked || last.digest != digest {
		last.digest, last.isAsked, last.settled = digest, true, k.settled.Has(digest)
	}
	return last.settled
}

func newFacts() (k facts) {
	_ = binary.Read(rand.Reader, binary.LittleEndian, &k.key) // it never fails
	return k
}

func (k *facts) digest(f fact, term rdf.Term) names.Digest {
	text := unsafe.Slice(unsafe.StringData(string(term)), len(term))
	return names.Digest(siphash.Hash(k.key[0], k.key[1], text) + uint64(f)*0x9E3779B97F4A7C15)
}

func (k *facts) has(f fact, term rdf.Term) bool { return k.holds(k.digest(f, term)) }

func (k *facts) holds(digest names.Digest) bool {
	if holds, changed := k.changed[digest]; changed {
		return holds
	}
	return k.isSettled(digest)
}

// had leaves out what has changed.
func (k *facts) had(f fact, term rdf.Term) bool { return k.isSettled(k.digest(f, term)) }

// set reports whether that is news.
func (k *facts) set(f fact, term rdf.Term, holds bool) (news bool) {
	digest := k.digest(f, term)
	if news = k.holds(digest) != holds; news {
		k.changed[digest] = holds
	}
	return news
}

func (k *facts) settle() {
	var gone []names.Digest
	for digest, holds := range k.changed {
		if !holds {
			gone = append(gone, digest)
			delete(k.changed, digest)
		}
	}
	added := slices.AppendSeq(make([]names.Digest, 0, len(k.changed)), maps.Keys(k.changed))
	k.settled, k.changed, k.recent = k.settled.Changed(names.Sort(added), names.Sort(gone)), nil, nil
}
