package refs

import "pets/internal/rdf"

// Lexicon numbers the names that a link has carried. A hint finds one without
// a look at its text, and never changes what is found.
type Lexicon struct {
	names     rdf.Dictionary
	handles   []handle // by number: the last that came with the name
	shortcuts []uint32 // by the low bits of a handle: a number that may be its name's
}

// Len counts the names.
func (l *Lexicon) Len() int { return l.names.Len() }

// Term returns the name of a number.
func (l *Lexicon) Term(number int) rdf.Term { return l.names.Term(rdf.ID(number)) }

// Find returns the number of a name.
func (l *Lexicon) Find(term rdf.Term, hint Hint) (number uint32, known bool) {
	if hint.handle != 0 && len(l.handles) > 0 {
		if guess := *l.shortcut(hint.handle); l.handles[guess] == hint.handle {
			if checking && l.Term(int(guess)) != term {
				panic("refs: a hint has led to another name than " + term)
			}
			return guess, true
		}
	}
	id, known := l.names.Find(term)
	if known && hint.handle != 0 {
		l.handles[id], *l.shortcut(hint.handle) = hint.handle, uint32(id)
	}
	return uint32(id), known
}

// Add numbers a new name.
func (l *Lexicon) Add(term rdf.Term) uint32 {
	if l.handles = Append(l.handles, 0); 4*len(l.handles) > len(l.shortcuts) {
		l.shortcuts = make([]uint32, max(2*len(l.shortcuts), 1024))
		for number, handle := range l.handles {
			*l.shortcut(handle) = uint32(number)
		}
	}
	return uint32(l.names.ID(term))
}

func (l *Lexicon) shortcut(h handle) *uint32 { return &l.shortcuts[h&handle(len(l.shortcuts)-1)] }
