package table

import (
	"crypto/sha256"
	"encoding/hex"
	"strconv"

	"pets/internal/ingest/spool"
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
// The rows wait on pages, by link, so that only one page's sums are in memory.
type ledger struct {
	pages   [16]spool.Spool
	batches int32
}

// entry is what one batch says of a use.
type entry struct {
	sum   rdf.Amount // empty if a row has no quantity
	batch string
	from  *origin
	line  int
}

func (l *ledger) close() {
	for i := range l.pages {
		l.pages[i].Close()
	}
}

func (l *ledger) newBatch() int32 {
	l.batches++
	return l.batches
}

func (l *ledger) add(from *origin, batch int32, u use, quantity rdf.Amount) error {
	key := u.key()
	if quantity != "" {
		node := key.node()
		from.emit(u.parent, rdf.Uses, node)
		from.emit(node, rdf.Item, u.child)
		if u.unit != "" {
			from.emit(node, rdf.Unit, rdf.Text(u.unit))
		}
	}
	page := &l.pages[int(key.link[0])%len(l.pages)]
	return page.Put(from.line, string(key.link[:]), string(key.unit[:]), string(quantity), strconv.Itoa(int(batch)), strconv.Itoa(from.number))
}

// settle emits the sums.
func (l *ledger) settle(load *Load) error {
	for i := range l.pages {
		sums := sums{entries: map[useKey][]entry{}, unknown: map[linkKey]bool{}}
		err := l.pages[i].Each(func(line int, fields []string) error {
			key := useKey{linkKey([]byte(fields[0])), [4]byte([]byte(fields[1]))}
			sums.add(key, entry{sum: rdf.Amount(fields[2]), batch: fields[3], from: load.originNumbered(fields[4]), line: line})
			return nil
		})
		l.pages[i].Close()
		for _, key := range sums.keys {
			if err == nil && !sums.unknown[key.link] {
				err = stateSums(load, key.node(), sums.entries[key])
			}
		}
		if err != nil {
			return err
		}
	}
	return nil
}

type sums struct {
	keys    []useKey // in the order of the rows
	entries map[useKey][]entry
	unknown map[linkKey]bool // a row has no quantity, so the others' sum is not the whole
}

func (s *sums) add(key useKey, row entry) {
	entries := s.entries[key]
	last := len(entries) - 1
	switch {
	case row.sum == "":
		s.unknown[key.link] = true
	case last < 0:
		s.keys, s.entries[key] = append(s.keys, key), []entry{row}
	case entries[last].batch == row.batch:
		entries[last].sum = entries[last].sum.Plus(row.sum)
	case last > 0 && entries[last].sum == entries[0].sum:
		entries[last] = row // that batch agreed, and needs no keeping
	default:
		s.entries[key] = append(entries, row)
	}
}

// stateSums keeps all the sums that differ, as separate loads would.
func stateSums(load *Load, node rdf.Term, entries []entry) error {
	for i, e := range entries {
		e.from.line = e.line
		switch {
		case i > 0 && e.sum == entries[0].sum:
			continue
		case i > 0:
			e.from.warn(string(node), "the quantity is %s here, but %s where the same parent and child were listed first; "+
				"both are kept, so totals through it are unknown", e.sum, entries[0].sum)
		case holdsAnother(load, node, e.sum):
			e.from.warn(string(node), "the data has another quantity than %s for this parent and child; both are kept, so totals through it are unknown: "+
				"remove '%s' trace:quantity '*', and load again", e.sum, node)
		}
		if e.from.emit(node, rdf.Quantity, e.sum.Term()); e.from.refusal != nil {
			return e.from.refusal
		}
	}
	return nil
}

func holdsAnother(load *Load, node rdf.Term, sum rdf.Amount) bool {
	if hasAny, _ := load.stored(rdf.Triple{S: node, P: rdf.Quantity}); !hasAny {
		return false
	}
	hasThis, known := load.stored(rdf.Triple{S: node, P: rdf.Quantity, O: sum.Term()})
	return known && !hasThis
}
