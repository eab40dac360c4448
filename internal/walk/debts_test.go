package walk

import (
	"testing"

	"pets/internal/walk/protocol"
)

func TestAnEndIsHurriedOnceAndOnlyWhenSomeoneMayWaitForIt(t *testing.T) {
	var owed debts
	paid := ""
	owe := func(name string, unawaited bool) {
		owed.add(&protocol.Batch{Unawaited: unawaited, Hurry: func() { paid += name }})
	}
	pay := func(want string) {
		t.Helper()
		if owed.pay(); paid != want {
			t.Fatalf("paid %q, want %q", paid, want)
		}
	}
	owe("a", true)
	owe("B", false)
	owed.later = new(request)
	pay("B")
	owe("c", true) // the open request is older, and may itself be waiting for this
	pay("Bac")
	owe("d", true)
	owed.later = new(request)
	pay("Bac")
	owed.later = nil
	pay("Bacd")
	pay("Bacd")
}
