package partners_test

import (
	"strings"
	"testing"

	"pets/internal/testkit/nettest"
)

func TestReachAllGivesAnEndNoHomeThatLacksIt(t *testing.T) {
	_, bikes, bolts := trade(t, nettest.Options{})
	awaitWholeTrace(t, bikes)
	_, events := bolts.Query(t, "Bolt/from+", "reach=all", "format=ndjson")
	if !strings.Contains(events, `"type":"end"`) || strings.Contains(events, `"server":"bikes"`) {
		t.Errorf("only bolts has the wire:\n%s", events)
	}
}
