package simtest

import (
	"fmt"
	"testing"

	"pets/internal/testkit/simulator"
)

// Balances holds those of a recall, from a server for each firm, to the firms' stocks.
func Balances(t testing.TB, what string, got []Balance, truth []*simulator.Balance) {
	t.Helper()
	var lines, wanted []string
	for _, b := range got {
		left := b.Left
		if b.LeftNow != "" {
			left = b.LeftNow
		}
		line := fmt.Sprintf("%s at %s: made %s, received %s, used %s, shipped %s, returned %s, scrapped %s, left %s",
			b.Node.Value(), b.Server, b.Made, b.Received, b.Used, b.Shipped, b.Returned, b.Scrapped, left)
		if b.Counted != "" || b.Unexplained != "" {
			line += fmt.Sprintf("; counted %s of %s, unexplained %s", b.Counted, b.Left, b.Unexplained)
		}
		if b.Flagged {
			line += "; flagged"
		}
		lines = append(lines, line)
	}
	for _, b := range truth {
		line := fmt.Sprintf("%s at %s: made %s, received %s, used %s, shipped %s, returned %s, scrapped %s, left %s",
			b.Lot.IRI, b.Firm, b.Made, b.Received, b.Used, b.Shipped, b.Returned, b.Scrapped, b.Left())
		if c := b.Count; c != nil {
			line += fmt.Sprintf("; counted %s of %s, unexplained %s", c.Found, c.Expected, c.Expected-c.Found)
		}
		wanted = append(wanted, line)
	}
	if Exactly.Texts(t, what+": the balance", lines, wanted); len(lines) > len(wanted) {
		t.Errorf("%s: the balance has %d lines for %d", what, len(lines), len(wanted))
	}
}
