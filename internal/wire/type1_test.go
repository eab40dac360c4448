package wire

import (
	"context"
	"math"
	"testing"

	"pets/internal/result"
)

func TestTheSearchForTTLCutsEndsWithItsQuery(t *testing.T) {
	ring := []result.Edge{{Triple: sampleGraph[0]}, {Triple: sampleGraph[0]}}
	ring[1].S, ring[1].O = ring[0].O, ring[0].S
	if nodes := nodesAtDistance(t.Context(), ring[0].S, 3, ring); len(nodes) != 1 || !nodes[ring[0].O] {
		t.Errorf("three edges round a ring of two lead to %v", nodes)
	}
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if nodes := nodesAtDistance(ended, ring[0].S, math.MaxUint16, ring); !nodes[ring[0].S] {
		t.Errorf("the search went on to %v", nodes)
	}
}
