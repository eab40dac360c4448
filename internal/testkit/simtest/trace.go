package simtest

import (
	"fmt"
	"maps"
	"math/big"
	"slices"
	"testing"

	"pets/internal/testkit/simulator"
)

// Trace holds a trace's rows, times and totals to the truth.
func (f Fit) Trace(t testing.TB, got Report, world *simulator.World, start *simulator.Thing) {
	t.Helper()
	what, truth := "the trace of "+start.String(), world.Trace(start)
	f.whole(t, what, got)
	f.Things(t, what, got.Things(), append(slices.Collect(maps.Keys(truth.Parts)), start))
	for part, amount := range truth.Parts {
		row, about := got.Row(part.IRI), fmt.Sprintf("%s: %s", what, part)
		if row == nil {
			continue
		}
		if !part.IsVessel() {
			f.held(t, about, row, truth.Held[part], world)
		}
		if !f.total(row, part, amount) {
			t.Errorf("%s has the total %q %s (%s; %q), and in truth %v", about, row.Total, row.Unit, row.Reason, row.Notes, decimal(amount))
		}
	}
}

func decimal(amount *big.Rat) string {
	if amount == nil {
		return "one that no one knows"
	}
	return amount.FloatString(9)
}

// total allows for the rounding of a share that no decimal spells.
func (f Fit) total(row *Row, part *simulator.Thing, amount *big.Rat) bool {
	switch {
	case amount == nil:
		return row.Total == ""
	case row.Total == "":
		return f != Exactly || amount.Sign() == 0
	}
	got, _ := number(row.Total).Float64()
	want, _ := amount.Float64()
	slack := 1e-9 + want*1e-6
	return got >= want-slack && (f != Exactly || got <= want+slack) && (want == 0 || isUnit(row.Unit, part.Unit()))
}
