package grants_test

import (
	"slices"
	"strings"
	"testing"

	"pets/internal/testkit/nettest"
	"pets/internal/testkit/sketch"
	"pets/internal/walk/intime"
	"pets/internal/walk/result"
)

// A DELETE of which a grant shows only a part could seem to take out all.
func TestAGrantThatLacksAStepOfTimeLosesNoReceiver(t *testing.T) {
	var all []string
	for _, step := range intime.Steps() {
		all = append(all, step.String())
	}
	data := nettest.Data{
		"maker": sketch.Events("1 pack Crate Lot=5 Case; 3 pack Crate Other; 4 ship Crate A; 6 ship Crate B"),
		"shop":  sketch.Events("2 unpack Crate Case; 2 unpack Crate Lot=1; 5 unpack Crate Lot=4"),
	}
	for _, lacked := range append(all, "none") {
		steps := slices.DeleteFunc(append([]string{"^trace:contains", "trace:event"}, all...), func(step string) bool { return step == lacked })
		if strings.HasSuffix(lacked, "receiver>") {
			continue // the query itself needs it
		}
		maker := nettest.Start(t, data, admitting(t, map[string]callers{
			"maker": {"farm": grant("Lot", `"`+strings.Join(steps, `", "`)+`"`), "shop": "rights: [read]"},
			"shop":  {"maker": "rights: [read]"},
		}, nettest.Options{Partners: tied("maker-shop")}))["maker"]
		answer := maker.Ask(t, "Lot/{^trace:contains}*/trace:event/trace:receiver", "token=farm", "in-time")
		isWide, says := slices.Contains(answer.Matches, nettest.Name("B")), warns(answer, result.Warning{Code: result.UnpackingNotGranted, Server: "maker"}.Message())
		if !slices.Contains(answer.Matches, nettest.Name("A")) || isWide != (says || strings.HasSuffix(lacked, "eventTime>")) || lacked == "none" && isWide {
			t.Errorf("without %s: matches %v, warnings %q", lacked, answer.Matches, answer.Warnings)
		}
	}
}
