package wire

import (
	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/walk/refs"
)

// Speller writes the terms that go out over one link. A nil one spells them all out.
//
// What it writes depends only on the names that the link has carried. Did a
// hint decide that, the bytes would tell which names are in this server's data.
type Speller struct {
	names     rdf.Dictionary
	handles   []source.Handle // by number: the last that came with the name
	shortcuts []uint32        // by the low bits of a handle: a number that may be its name's
	defined   int             // how many names the other side has been told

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
		body = appendText(body, s.names.Term(rdf.ID(s.defined)))
	}
	return body
}

// appendTerm writes a number as an empty text, which is no term, and then itself.
func (s *Speller) appendTerm(buffer []byte, term rdf.Term, hint refs.Hint) []byte {
	if s != nil && s.room > 0 && len(term) <= longestNumbered {
		if number, numbered := s.number(term, hint.Handle); numbered {
			return appendNumber(append(buffer, 0), number)
		}
	}
	return appendText(buffer, term)
}

func (s *Speller) number(term rdf.Term, handle source.Handle) (number uint32, numbered bool) {
	if handle != 0 && len(s.handles) > 0 {
		if guess := *s.shortcut(handle); s.handles[guess] == handle {
			return guess, true
		}
	}
	id, known := s.names.Find(term)
	if !known {
		if s.used+costOf(term) > s.room {
			s.missed += costOf(term)
			return 0, false
		}
		id = s.add(term)
	}
	if handle != 0 {
		s.handles[id], *s.shortcut(handle) = handle, uint32(id)
	}
	return uint32(id), true
}

func (s *Speller) shortcut(handle source.Handle) *uint32 {
	return &s.shortcuts[handle&source.Handle(len(s.shortcuts)-1)]
}

func (s *Speller) add(term rdf.Term) rdf.ID {
	s.used += costOf(term)
	if s.handles = refs.Append(s.handles, 0); 4*len(s.handles) > len(s.shortcuts) {
		s.shortcuts = make([]uint32, max(2*len(s.shortcuts), 1024))
		for number, handle := range s.handles {
			*s.shortcut(handle) = uint32(number)
		}
	}
	return s.names.ID(term)
}
