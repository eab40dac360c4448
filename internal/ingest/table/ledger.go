package table

import (
	"crypto/sha256"
	"encoding/hex"
	"strconv"

	"pets/internal/base/spool"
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
	// relisted has how often a table lists a parent's parts, where that is more than once.
	relisted   map[digest]int32
	hasWaiting bool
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

// listingKey stands for a parent in one table.
func listingKey(from *origin, parent rdf.Term) digest { return digestOf(parent) + digest(from.number) }

// noteRelisting is told each time that a table starts on a parent's parts again.
func (l *ledger) noteRelisting(from *origin, parent rdf.Term) {
	if l.relisted == nil {
		l.relisted = map[digest]int32{}
	}
	key := listingKey(from, parent)
	l.relisted[key] = max(l.relisted[key], 1) + 1
}

// add takes a line. One that is firm stays a link whatever its quantities come to.
func (l *ledger) add(from *origin, batch int32, u use, quantity rdf.Amount, isFirm bool) error {
	key := u.key()
	page := &l.pages[int(key.link[0])%len(l.pages)]
	return page.Put(from.line, string(key.link[:]), string(key.unit[:]), string(quantity), strconv.Itoa(int(batch)), strconv.Itoa(from.number),
		strconv.FormatUint(uint64(listingKey(from, u.parent)), 36), strconv.FormatBool(isFirm)[:1])
}

// settle emits the sums, and returns the fates of the lines that are no inputs.
func (l *ledger) settle(load *Load) (map[linkKey]fate, error) {
	fates := map[linkKey]fate{}
	for i := range l.pages {
		sums := sums{entries: map[useKey][]entry{}, links: map[linkKey]lines{}}
		err := l.pages[i].Each(func(line int, fields []string) error {
			key := useKey{linkKey([]byte(fields[0])), [4]byte([]byte(fields[1]))}
			parent, _ := strconv.ParseUint(fields[5], 36, 64)
			row := entry{sum: rdf.Amount(fields[2]), batch: fields[3], from: load.originNumbered(fields[4]), line: line}
			sums.note(key.link, row, l.relisted[digest(parent)], fields[6] == "t")
			sums.add(key, row)
			return nil
		})
		l.pages[i].Close()
		if err == nil {
			err = sums.state(load, fates)
		}
		if err != nil {
			return nil, err
		}
	}
	return fates, nil
}
