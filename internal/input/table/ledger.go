package table

import (
	"crypto/sha256"
	"encoding/hex"
	"strings"

	"pets/internal/rdf"
)

// use is what a trace:uses node stands for.
type use struct {
	parent, child rdf.Term
	unit          string
}

// useKey is a hash of parent and child, and then one of the unit. The quantity
// has no part in it: a changed one must not make a second node, which totals would add.
type useKey struct {
	link linkKey
	unit [4]byte
}

type linkKey [12]byte

func (u use) key() useKey {
	link, unit := sha256.Sum256([]byte(u.parent+u.child)), sha256.Sum256([]byte(u.unit))
	return useKey{linkKey(link[:]), [4]byte(unit[:])}
}

func (k useKey) node() rdf.Term {
	return rdf.Term("<urn:pets:use:" + hex.EncodeToString(k.link[:]) + hex.EncodeToString(k.unit[:]) + ">")
}

// ledger adds up quantities. Rows of one batch, which is a table of links or
// one listing of a sub-assembly, add up; another batch says the same again.
type ledger struct {
	first    map[useKey]entry
	repeated map[useKey]entry // the latest batch after the first
	unknown  map[linkKey]bool // a row has no quantity, so the others' sum is not the whole
	batches  int32
	disputed []dispute
}

// entry is small, since there is one for each link.
type entry struct {
	sum                 string
	batch, origin, line int32
}

type dispute struct {
	key useKey
	entry
}

func newLedger() ledger {
	return ledger{first: map[useKey]entry{}, repeated: map[useKey]entry{}, unknown: map[linkKey]bool{}}
}

func (l *ledger) newBatch() int32 {
	l.batches++
	return l.batches
}

func (l *ledger) add(from *origin, batch int32, u use, quantity string) {
	key := u.key()
	if quantity == "" {
		l.unknown[key.link] = true
		return
	}
	entries := l.first
	switch first, isMet := l.first[key]; {
	case !isMet:
		node := key.node()
		from.emit(u.parent, rdf.Uses, node)
		from.emit(node, rdf.Item, u.child)
		if u.unit != "" {
			from.emit(node, rdf.Unit, rdf.Text(u.unit))
		}
	case first.batch != batch:
		entries = l.repeated
	}
	own, isMet := entries[key]
	if isMet && own.batch == batch {
		own.sum = sumOf(own.sum, quantity)
	} else {
		if isMet {
			l.compare(key, own)
		}
		own = entry{strings.Clone(quantity), batch, int32(from.number), int32(from.line)}
	}
	entries[key] = own
}

func (l *ledger) compare(key useKey, repeated entry) {
	if repeated.sum != l.first[key].sum {
		l.disputed = append(l.disputed, dispute{key, repeated})
	}
}

// settle emits the sums. Those that differ are all kept, as separate loads would keep them.
func (l *ledger) settle(load *Load) error {
	for key, repeated := range l.repeated {
		l.compare(key, repeated)
	}
	for _, d := range l.disputed {
		from := l.state(load, d.key, d.entry)
		from.warn(string(d.key.node()), "the quantity is %s here, but %s where the same parent and child were listed first; both are kept, so totals through it are unknown",
			d.sum, l.first[d.key].sum)
		if from.refusal != nil {
			return from.refusal
		}
	}
	for key, first := range l.first {
		from := l.state(load, key, first)
		if load.isStored != nil && holdsAnother(load, key.node(), first.sum) {
			from.warn(string(key.node()), "the data has another quantity than %s for this parent and child; both are kept, so totals through it are unknown: "+
				"remove %s trace:quantity '*', and load again", first.sum, key.node())
		}
		if from.refusal != nil {
			return from.refusal
		}
	}
	return nil
}

func (l *ledger) state(load *Load, key useKey, e entry) *origin {
	from := load.origins[e.origin-1]
	from.line = int(e.line)
	if !l.unknown[key.link] {
		from.emit(key.node(), rdf.Quantity, quantityTerm(e.sum))
	}
	return from
}

func holdsAnother(load *Load, node rdf.Term, sum string) bool {
	if hasAny, _ := load.stored(rdf.Triple{S: node, P: rdf.Quantity}); !hasAny {
		return false
	}
	hasThis, known := load.stored(rdf.Triple{S: node, P: rdf.Quantity, O: quantityTerm(sum)})
	return known && !hasThis
}

func quantityTerm(sum string) rdf.Term {
	if strings.Contains(sum, ".") {
		return rdf.Typed(sum, rdf.XSDDecimal)
	}
	return rdf.Typed(sum, rdf.XSDInteger)
}
