package collect

import (
	"pets/internal/walk/refs"
)

const (
	firstTableSize = 512
	goldenRatio    = 0x9E3779B97F4A7C15 // spreads neighbouring numbers evenly
)

// edgeSet holds the edges that a result has. A walk brings the edges of a node
// together, so most are plainly new: one end has had no edge since the other had
// its first. For the rest, each end's edges are chained, and the shorter chain tells.
type edgeSet struct {
	ends refs.Array[edgeEnds]
	log  []loggedEdge // from 1, in order of arrival
	// steps counts the links followed. A graph whose chains are all long gets a hash table.
	steps  int
	hashed hashedEdges
}

// edgeEnds has the places in the log of a node's first and last edges.
type edgeEnds struct{ firstOut, lastOut, firstIn, lastIn refs.Ref }

type loggedEdge struct {
	edgeKey
	earlierOut, earlierIn refs.Ref // of its subject, and of its object
}

// stepsPerEdge is what the chains may cost on average.
const stepsPerEdge = 8

func (s *edgeSet) bytes() int { return s.ends.Bytes() + cap(s.log)*24 + len(s.hashed.slots)*16 }

// add reports whether the edge is new. Its terms are below a count.
func (s *edgeSet) add(key edgeKey, terms int) bool {
	if s.hashed.count > 0 {
		return s.hashed.add(key)
	}
	if s.ends.Cover(terms); len(s.log) == 0 {
		s.log = refs.Append(s.log, loggedEdge{})
	}
	from, to := &s.ends[key.subject], &s.ends[key.object]
	earliest := max(from.firstOut, to.firstIn, 1)
	for out, in := from.lastOut, to.lastIn; min(out, in) >= earliest; s.steps++ {
		byOut, byIn := &s.log[out], &s.log[in]
		if byOut.edgeKey == key || byIn.edgeKey == key {
			return s.judged(false)
		}
		out, in = byOut.earlierOut, byIn.earlierIn
	}
	place := refs.Ref(len(s.log))
	s.log = refs.Append(s.log, loggedEdge{})
	logged := &s.log[place]
	logged.edgeKey, logged.earlierOut, logged.earlierIn = key, from.lastOut, to.lastIn
	from.lastOut, to.lastIn = place, place
	if from.firstOut == 0 {
		from.firstOut = place
	}
	if to.firstIn == 0 {
		to.firstIn = place
	}
	return s.judged(true)
}

func (s *edgeSet) judged(isNew bool) bool {
	if s.steps > stepsPerEdge*len(s.log)+1024 {
		s.hash()
	}
	return isNew
}

func (s *edgeSet) hash() {
	for _, logged := range s.log[1:] {
		s.hashed.add(logged.edgeKey)
	}
	s.ends, s.log = nil, nil
}

// hashedEdges only grows, which lets it beat Go's maps. It is a power of two long, and at most half full.
type hashedEdges struct {
	slots []edgeKey
	count int
}

type edgeKey struct {
	subject, predicate, object refs.Ref // the subject is 0 in a free slot
	leaves                     uint32
}

func (s *hashedEdges) add(key edgeKey) bool {
	if 2*s.count >= len(s.slots) {
		old := s.slots
		s.slots, s.count = make([]edgeKey, max(4*len(old), firstTableSize)), 0
		for _, kept := range old {
			if kept.subject != 0 {
				s.add(kept)
			}
		}
	}
	mixed := (uint64(key.subject)<<32 | uint64(key.object)) * goldenRatio
	for at := (mixed ^ mixed>>32 ^ uint64(key.predicate)) * goldenRatio >> 32; ; at++ {
		switch slot := &s.slots[at&uint64(len(s.slots)-1)]; {
		case *slot == key:
			return false
		case slot.subject == 0:
			*slot = key
			s.count++
			return true
		}
	}
}
