package wire

import (
	"pets/internal/rdf"
	"pets/internal/walk/refs"
)

// Speller writes the terms that go out over one link. A nil one spells them all out.
//
// What it writes depends only on the names that the link has carried. Did a
// hint decide that, the bytes would tell which names are in this server's data.
type Speller struct {
	names   refs.Lexicon
	defined int // how many names the other side has been told

	used, room int
	missed     int // the cost of the names that found no room
}

// staleAfter is how many times its room in names must go unnumbered before a speller starts again.
const staleAfter = 4

// Allow takes the room that the other side offers, as far as this server has it too.
func (s *Speller) Allow(room int64, shared *Room) {
	shared.resize(&s.room, max(s.room, int(min(room, mostRoom))))
}

// Release gives back its room.
func (s *Speller) Release(shared *Room) {
	shared.resize(&s.room, 0)
	*s = Speller{}
}

// Renew forgets names that have gone out of use, and reports whether it did.
// The other side must then be given empty definitions.
func (s *Speller) Renew() bool {
	stale := s.missed > staleAfter*s.room
	if stale {
		*s = Speller{room: s.room}
	}
	return stale
}

// HasDefinitions reports whether names have been numbered that the other side must first be told.
func (s *Speller) HasDefinitions() bool { return s.defined < s.names.Len() }

// Definitions adds those names.
func (s *Speller) Definitions(body []byte) []byte {
	for ; s.HasDefinitions(); s.defined++ {
		body = appendText(body, s.names.Term(s.defined))
	}
	return body
}

// appendTerm writes a number as an empty text, which is no term, and then itself.
func (s *Speller) appendTerm(buffer []byte, term rdf.Term, hint refs.Hint) []byte {
	if s != nil && s.room > 0 && len(term) <= longestNumbered {
		if number, numbered := s.number(term, hint); numbered {
			return appendNumber(append(buffer, 0), number)
		}
	}
	return appendText(buffer, term)
}

func (s *Speller) number(term rdf.Term, hint refs.Hint) (number uint32, numbered bool) {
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
