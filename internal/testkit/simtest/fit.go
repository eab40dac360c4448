package simtest

import (
	"slices"
	"testing"

	"pets/internal/testkit/simulator"
)

// Fit is how near an answer must be to the truth.
type Fit int

// Exact books must give the truth. Flawed ones may give more, and never less.
const (
	Exactly Fit = iota
	AtLeast
	// AtLeastTheDays is for books in which midnight stands for any time of the day.
	AtLeastTheDays
)

// Things holds the IRIs of an answer to the things that it should have.
func (f Fit) Things(t testing.TB, what string, got []string, want []*simulator.Thing) {
	t.Helper()
	var names []string
	for _, thing := range want {
		names = append(names, thing.IRI)
	}
	f.Texts(t, what, got, names)
}

// Texts compares two sets.
func (f Fit) Texts(t testing.TB, what string, got, want []string) {
	t.Helper()
	if missing := without(want, got); len(missing) > 0 {
		t.Errorf("%s lacks %q", what, missing)
	}
	if extra := without(got, want); len(extra) > 0 && f == Exactly {
		t.Errorf("%s should not have %q", what, extra)
	}
}

func without(all, some []string) []string {
	return slices.DeleteFunc(slices.Compact(slices.Sorted(slices.Values(all))), func(text string) bool { return slices.Contains(some, text) })
}
