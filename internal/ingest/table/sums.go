package table

import (
	"slices"
	"strings"

	"pets/internal/rdf"
)

// sums is one page of the ledger, added up.
type sums struct {
	keys    []useKey // in the order of the rows
	entries map[useKey][]entry
	links   map[linkKey]lines
}

// lines is what the rows of one parent and child have in common, in all units.
type lines struct {
	batch                    string // of the latest
	from                     *origin
	unlisted                 int32 // how many listings of the parent, in that table, lack the child
	isUnknown                bool  // the sum is not the whole
	isFirm                   bool
	hasNegative, hasPositive bool
	hasRest                  bool // a sum is not zero
}

func (s *sums) note(key linkKey, row entry, listings int32, isFirm bool) {
	own := s.links[key]
	if own.from != row.from {
		own.isUnknown, own.from, own.unlisted = own.isUnknown || own.unlisted > 0, row.from, max(listings, 1)
	}
	if own.batch != row.batch {
		own.batch, own.unlisted = row.batch, own.unlisted-1
	}
	isNegative := strings.HasPrefix(string(row.sum), "-")
	own.isUnknown, own.isFirm = own.isUnknown || row.sum == "", own.isFirm || isFirm
	own.hasNegative, own.hasPositive = own.hasNegative || isNegative, own.hasPositive || !isNegative
	s.links[key] = own
}

func (s *sums) add(key useKey, row entry) {
	entries := s.entries[key]
	last := len(entries) - 1
	switch {
	case row.sum == "":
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

func (s *sums) state(load *Load, fates map[linkKey]fate) error {
	for _, key := range s.keys {
		if own := s.links[key.link]; own.hasNegative && slices.ContainsFunc(s.entries[key], func(e entry) bool { return e.sum != "0" }) {
			own.hasRest = true
			s.links[key.link] = own
		}
	}
	for _, key := range s.keys {
		own, first := s.links[key.link], s.entries[key][0]
		first.from.line = first.line
		switch mayGo := own.hasNegative && !own.isFirm && !own.isUnknown; {
		case mayGo && !own.hasRest:
			fates[key.link] = isCancelled
		case mayGo && !own.hasPositive:
			fates[key.link] = isOutput
		case own.unlisted > 0:
			first.from.warn("", "this parent is listed more than once, and not each time with this part; it gets the parts of all, and totals through those that differ are unknown")
		case !own.isUnknown:
			if err := stateSums(load, key.node(), s.entries[key]); err != nil {
				return err
			}
		}
	}
	return nil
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
		case e.sum[0] == '-':
			e.from.warn("", "the quantity %s is negative, and is taken from totals", e.sum)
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
