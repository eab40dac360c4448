package table

import (
	"slices"
	"strings"
	"time"

	"pets/internal/rdf"
)

// line is a row of a bill of materials, between things that are named.
type line struct {
	parent, child mention
	batch         int32      // see ledger
	pieces        rdf.Amount // of the parent, that the quantity is for
}

// link states a line, unless a negative one may yet change what it means.
func (t *things) link(r row, l line) error {
	own := link{subject: l.parent, predicate: rdf.MadeFrom, object: l.child, waits: t.survey.negatives > 0}
	if t.has(t.amountRole()) {
		quantity, unit, err := t.amountIn(r)
		if err != nil {
			return err
		}
		if quantity = shareOf(quantity, l.pieces); !t.isInForce(r) {
			quantity = "0"
		}
		own.unit, own.isMeasured = unit, quantity != ""
		// What is stored cannot be taken back, and a return of it is no by-product.
		isFirm := !own.waits || strings.HasPrefix(string(quantity), "-") && slices.Contains(t.load.archive.objects(l.parent.name, rdf.MadeFrom), l.child.name)
		if err := t.load.amounts.add(t.origin, l.batch, own.use(), quantity, isFirm); err != nil {
			return err
		}
	}
	if own.waits {
		t.load.amounts.hasWaiting = true
	} else {
		own.state(t.origin)
	}
	return t.load.links.add(t.origin, own)
}

// isInForce reports whether a line counts today. One that does not is still a link, since goods were or will be made so.
func (t *things) isInForce(r row) bool {
	if !t.has(roleValidFrom) && !t.has(roleValidTo) || t.kind == links && t.hasLots(roleParent) {
		return true
	}
	today := time.Now().Format(time.DateOnly)
	from, to := t.dayIn(r, roleValidFrom), t.dayIn(r, roleValidTo)
	if from > today || to != "" && to < today {
		t.warn("", "this line is not valid today, so it links, but adds nothing to totals")
		return false
	}
	return true
}

// dayIn gives nothing for an open end, which exports write as the year 9999, or as their calendar's first day.
func (t *things) dayIn(r row, of role) string {
	cell := t.cell(r, of)
	if cell == "" || strings.Contains(cell, "9999") || strings.Trim(cell, "0-./") == "" {
		return ""
	}
	if day, err := time.Parse("20060102", cell); err == nil {
		return day.Format(time.DateOnly)
	}
	date, _ := parseDate(cell)
	switch {
	case date == "":
		t.warn(of.String(), "%.40q is no date, so this line is taken to be valid", cell)
		return ""
	case date.Value() < "1901":
		return ""
	default:
		return date.Value()[:len(time.DateOnly)]
	}
}

var (
	yes       = []string{"yes", "y", "true", "1", "x"}
	no        = []string{"no", "n", "false", "0"}
	notFitted = []string{"dnp", "dni", "dnf", "notfitted", "nofit", "donotpopulate", "donotplace"}
)

// isFitted is false of a line that a board has room for, and is built without.
func (t *things) isFitted(r row) bool {
	says := func(of role, words ...[]string) bool {
		cell := t.cell(r, of)
		return cell != "" && slices.Contains(slices.Concat(words...), plain(cell))
	}
	quantity := t.cell(r, t.amountRole())
	switch {
	case says(roleNotFitted, yes, notFitted), says(roleFitted, no, notFitted), !isDigits(quantity) && says(t.amountRole(), notFitted):
		t.warn("", "this line is not fitted, and is left out, as are any others like it")
		return false
	case t.cell(r, roleNotFitted) != "" && !says(roleNotFitted, no):
		t.warn("", "%.40q says neither yes nor no, so this line is taken to be fitted", t.cell(r, roleNotFitted))
	}
	return true
}
