package store

import (
	"bytes"
	"cmp"
	"iter"

	bolt "go.etcd.io/bbolt"

	"pets/internal/rdf"
)

// snapshot is the graph as one transaction sees it. Its lists stop at the first
// sign of damage, which then fails the transaction.
type snapshot struct {
	tx      *bolt.Tx
	header  header
	tables  [tableCount]*bolt.Bucket
	damage  error
	changed []rdf.Triple // by a write
}

// transact runs use in a transaction that begin opens.
func transact(begin func(func(*bolt.Tx) error) error, use func(*snapshot) error) error {
	return guard(func() error {
		return begin(func(tx *bolt.Tx) (err error) {
			s := &snapshot{tx: tx}
			if s.header, err = readHeader(tx); err != nil {
				return err
			}
			for t := range table(tableCount) {
				if s.tables[t] = tx.Bucket(t.name()); s.tables[t] == nil {
					return damaged("its table %s is missing", t.name())
				}
			}
			err = use(s)
			return cmp.Or(s.damage, err)
		})
	})
}

// entries lists the keys of a table that start with some digests, and their values.
func (s *snapshot) entries(t table, leading ...digest) iter.Seq2[[]byte, []byte] {
	return func(yield func(key, value []byte) bool) {
		prefix := appendKey(make([]byte, 0, rowSize), leading...)
		cursor := s.tables[t].Cursor()
		var last []byte
		for key, value := cursor.Seek(prefix); key != nil && s.damage == nil; key, value = cursor.Next() {
			if !s.follows(t, last, key) || !bytes.HasPrefix(key, prefix) || !yield(key, value) {
				return
			}
			last = key
		}
	}
}

// follows checks a key against the one before it.
func (s *snapshot) follows(t table, last, key []byte) bool {
	if len(key) != t.keySize() || bytes.Compare(last, key) >= 0 {
		s.damage = damaged("its table %s is out of order", t.name())
	}
	return s.damage == nil
}

func (s *snapshot) term(d digest) rdf.Term {
	return s.checkedTerm(d, s.tables[termTable].Get(d[:]))
}

func (s *snapshot) checkedTerm(d digest, spelling []byte) rdf.Term {
	if digestOf(spelling) != d {
		s.damage = damaged("a term is missing or altered")
		return ""
	}
	return rdf.Term(spelling)
}

func (s *snapshot) terms() iter.Seq[rdf.Term] {
	return func(yield func(rdf.Term) bool) {
		for key, spelling := range s.entries(termTable) {
			if !yield(s.checkedTerm(digest(key), spelling)) {
				return
			}
		}
	}
}

func (s *snapshot) rows(o order, leading []rdf.Term) iter.Seq[[3]rdf.Term] {
	return func(yield func([3]rdf.Term) bool) {
		// A row shares most of its terms with the one before.
		var row [3]rdf.Term
		var last [3]digest
		copy(row[:], leading)
		copy(last[:], digestsOf(leading))
		for key := range s.entries(table(o), last[:len(leading)]...) {
			for i, d := range rowOf(key) {
				if d != last[i] || row[i] == "" {
					row[i], last[i] = s.term(d), d
				}
			}
			if !yield(row) {
				return
			}
		}
	}
}

// uses reports whether a term stands in any place of any triple.
func (s *snapshot) uses(d digest) bool {
	for o := range table(orderCount) {
		for range s.entries(o, d) {
			return true
		}
	}
	return false
}
