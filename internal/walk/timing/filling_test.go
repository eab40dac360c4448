package timing_test

import (
	"testing"

	"pets/internal/walk/timing"
)

func TestAFillingOnTheDayOfACleanOutMayHaveComeBeforeIt(t *testing.T) {
	day := func(date string) timing.Span {
		span, _ := timing.SpanOf("2026-01-" + date)
		return span
	}
	silo := timing.NewTimeline([]timing.Record{
		{Kind: timing.Filled, At: day("09")}, {Kind: timing.Filled, At: day("12")}, {Kind: timing.Emptied, At: day("12")}, {Kind: timing.Filled, At: day("14")},
	})
	for draw, want := range map[string]bool{"08": false, "12": true, "13": true, "14": true, "15": false} {
		if got := silo.Filling(day("09")).MayHold(day(draw)); got != want {
			t.Errorf("a draw on the %s holds the filling of the 9th: %t", draw, got)
		}
	}
}
