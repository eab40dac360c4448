package type1

import (
	"context"
	"math"
	"testing"

	"pets/internal/rdf"
	"pets/internal/walk/result"
)

func TestTheSearchForTTLCutsEndsWithItsQuery(t *testing.T) {
	ring := []result.Edge{{Triple: rdf.Triple{S: "<x:a>", O: "<x:b>"}}, {Triple: rdf.Triple{S: "<x:b>", O: "<x:a>"}}}
	if nodes := nodesAtDistance(t.Context(), ring[0].S, 3, ring); len(nodes) != 1 || !nodes[ring[0].O] {
		t.Errorf("three edges round a ring of two lead to %v", nodes)
	}
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if nodes := nodesAtDistance(ended, ring[0].S, math.MaxUint16, ring); !nodes[ring[0].S] {
		t.Errorf("the search went on to %v", nodes)
	}
}
