package postgres

import (
	"strings"

	"pets/internal/rdf"
)

// sending lets the database store one batch while the next is worked out.
type sending struct {
	// last is the edit that made unsent.
	last   *edit
	unsent *output
	sent   chan error // set while the transaction's connection is in use
}

func (s *sending) awaitSent() (err error) {
	if s.sent != nil {
		err, s.sent = <-s.sent, nil
	}
	return err
}

func (s *sending) beginSending() {
	if out, sent := s.unsent, make(chan error, 1); out != nil {
		s.unsent, s.sent = nil, sent
		go func() { sent <- out.send() }()
	}
}

// flush comes before any other statement, which then sees all the edits.
func (s *sending) flush() error {
	if err := s.awaitSent(); err != nil {
		return err
	}
	s.beginSending()
	return s.awaitSent()
}

// currentRows reads the rows of some nodes before the last edit is sent, and so takes from that the nodes which it has.
func (d *draft) currentRows(names []rdf.Term) ([][]*row, error) {
	if err := d.awaitSent(); err != nil {
		return nil, err
	}
	rows, err := d.rowsOf(d.ctx, names...)
	if err != nil || d.last == nil {
		return rows, err
	}
	d.beginSending()
	for i, name := range names {
		if id, isKnown := d.last.batch.Terms.Find(name); isKnown {
			rows[i] = nil
			for _, r := range d.last.rows[id] {
				if !r.isEmpty() {
					rows[i] = append(rows[i], r.copyAs(name))
				}
			}
		}
	}
	return rows, nil
}

// copyAs shares no text with the row, which would keep a whole batch in memory.
func (r *row) copyAs(name rdf.Term) *row {
	copied := &row{id: r.id, feed: r.feed, name: name}
	for s, groups := range r.sides {
		for _, g := range groups {
			own := group{predicate: rdf.Term(strings.Clone(string(g.predicate))), listed: g.listed}
			for _, other := range g.others {
				own.others = append(own.others, rdf.Term(strings.Clone(string(other))))
			}
			copied.sides[s] = append(copied.sides[s], own)
		}
	}
	return copied
}
