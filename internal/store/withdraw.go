package store

import (
	"slices"

	"pets/internal/rdf"
)

// A store holds no triple that one of its tombstones removes (see rdf.Withdrawn).
// Each kind of write keeps it so: it sifts what it adds, and takes out what its
// own tombstones withdraw.

// addSifted counts what the feed gains, and what was left out as withdrawn.
func (d *draft) addSifted(b *batch, f *feed, withdrawn rdf.Withdrawals) (added, leftOut int, err error) {
	before := f.triples
	leftOut = b.dropWithdrawn(withdrawn, d.snapshot)
	err = d.add(b, f)
	return f.triples - before, leftOut, err
}

// dropWithdrawn drops the triples of the events that a load or a snapshot withdraws. It returns how many it dropped.
func (b *batch) dropWithdrawn(withdrawn rdf.Withdrawals, s *snapshot) (dropped int) {
	stored := s.tombstones()
	if len(withdrawn) == 0 && len(stored) == 0 {
		return 0
	}
	gone := make([]bool, b.terms.Len())
	for id := range gone {
		event := b.terms.Term(rdf.ID(id)).Owner()
		gone[id] = withdrawn[event] || !event.IsLiteral() && stored.withdraw(event)
	}
	before := len(b.triples)
	b.triples = slices.DeleteFunc(b.triples, func(t [3]rdf.ID) bool {
		return (gone[t[subject]] || gone[t[object]]) && !slices.Contains(rdf.OutlastsWithdrawal[:], b.terms.Term(t[predicate]))
	})
	return before - len(b.triples)
}

// tombstones are the layers that can hold one.
type tombstones []tombstoneLayer

type tombstoneLayer struct {
	*layer
	predicate, object rdf.ID
}

func (s *snapshot) tombstones() (found tombstones) {
	for _, l := range s.layers {
		if ids, known := l.terms.ids([]rdf.Term{rdf.Withdrawn, rdf.True}); known {
			found = append(found, tombstoneLayer{l, ids[0], ids[1]})
		}
	}
	return found
}

var withdrawnHash, trueHash = hashOf(rdf.Withdrawn).hash, hashOf(rdf.True).hash

func (t tombstones) withdraw(event rdf.Term) (withdrawn bool) {
	sought := hashOf(event)
	for _, l := range t {
		if l.mayHold(sought.hash, withdrawnHash, trueHash) {
			id, known := l.terms.id(sought)
			withdrawn = withdrawn != (known && l.orders[spo].has(id, l.predicate, l.object))
		}
	}
	return withdrawn
}
