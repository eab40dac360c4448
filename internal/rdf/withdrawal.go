package rdf

import (
	"fmt"
	"slices"
	"strings"
)

// Withdrawn makes a tombstone. Beside "E trace:withdrawn true", data holds no
// other triple about E or its parts, whichever came first.
const Withdrawn Term = "<" + NamespaceTrace + "withdrawn>"

const partPrefix = "<urn:pets:part:"

// Part names what has no name of its own and belongs to an IRI, such as an
// event's quantity. The key tells it from the owner's other parts.
func Part(owner Term, key []byte) Term {
	return Term(fmt.Sprintf("%s%x:%s", partPrefix, key, owner[1:]))
}

// Owner returns what t is a part of, or else t.
func (t Term) Owner() Term {
	if rest, isPart := strings.CutPrefix(string(t), partPrefix); isPart {
		if _, owner, found := strings.Cut(rest, ":"); found {
			return Term("<" + owner)
		}
	}
	return t
}

// PartKey returns the key of a part, in hexadecimal.
func (t Term) PartKey() string {
	key, _, _ := strings.Cut(strings.TrimPrefix(string(t), partPrefix), ":")
	return key
}

// Tombstone returns the triple that withdraws an event.
func Tombstone(event Term) Triple { return Triple{event, Withdrawn, True} }

// IsTombstone reports whether t withdraws its subject.
func (t Triple) IsTombstone() bool { return t.P == Withdrawn && t.O == True }

// OutlastsWithdrawal lists the predicates whose triples no tombstone removes.
// Without its mark, a private name would show in its tombstone.
var OutlastsWithdrawal = [...]Term{Withdrawn, Private}

// Withdrawals is a set of withdrawn events.
type Withdrawals map[Term]bool

// Note adds the event of a tombstone, and ignores any other triple.
func (w Withdrawals) Note(t Triple) {
	if t.IsTombstone() {
		w[Term(strings.Clone(string(t.S)))] = true
	}
}

// Covers reports whether a term is a withdrawn event or a part of one.
func (w Withdrawals) Covers(t Term) bool { return w[t.Owner()] }

// Removes reports whether a triple goes with a withdrawn event.
func (w Withdrawals) Removes(t Triple) bool {
	return (w.Covers(t.S) || w.Covers(t.O)) && !slices.Contains(OutlastsWithdrawal[:], t.P)
}
