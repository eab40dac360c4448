package wire

import (
	"pets/internal/rdf"
	"pets/internal/walk/refs"
)

// NameEncoder writes the terms that go out over one link. A nil one spells them all out.
//
// What it writes depends only on the names that the link has carried. Did a
// hint decide that, the bytes would tell which names are in this server's data.
type NameEncoder struct {
	names   refs.Lexicon
	defined int // how many names the other side has been told

	used, room int
	missed     int // the cost of the names that found no room
}

// staleAfter is how many times its room in names must go unnumbered before a encoder starts again.
const staleAfter = 4

// Allow takes the room that the other side offers, as far as this server has it too.
func (s *NameEncoder) Allow(room int64, shared *Room) {
	shared.resize(&s.room, max(s.room, int(min(room, mostRoom))))
}

// Release gives back its room.
func (s *NameEncoder) Release(shared *Room) {
	shared.resize(&s.room, 0)
	*s = NameEncoder{}
}

// Renew forgets names that have gone out of use, and reports whether it did.
// The other side must then be given empty definitions.
func (s *NameEncoder) Renew() bool {
	stale := s.missed > staleAfter*s.room
	if stale {
		*s = NameEncoder{room: s.room}
	}
	return stale
}

// HasDefinitions reports whether names have been numbered that the other side must first be told.
func (s *NameEncoder) HasDefinitions() bool { return s.defined < s.names.Len() }

// Definitions adds those names.
func (s *NameEncoder) Definitions(body []byte) []byte {
	for ; s.HasDefinitions(); s.defined++ {
		body = appendText(body, s.names.Term(s.defined))
	}
	return body
}

// appendTerm writes a number as an empty text, which is no term, and then itself.
func (s *NameEncoder) appendTerm(buffer []byte, term rdf.Term, hint refs.Hint) []byte {
	if s != nil && s.room > 0 && len(term) <= longestNumbered {
		if number, numbered := s.number(term, hint); numbered {
			return appendNumber(append(buffer, 0), number)
		}
	}
	return appendText(buffer, term)
}

func (s *NameEncoder) number(term rdf.Term, hint refs.Hint) (number uint32, numbered bool) {
	if number, numbered = s.names.Find(term, hint); numbered {
		return number, true
	}
	if s.used+costOf(term) > s.room {
		s.missed += costOf(term)
		return 0, false
	}
	s.used += costOf(term)
	return s.names.Add(term), true
}
