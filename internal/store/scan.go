package store

import (
	"context"

	"pets/internal/rdf"
	"pets/internal/source/index"
)

// Scan implements source.Scanner.
func (h *held) Scan(ctx context.Context, pattern rdf.Triple, each func(rdf.Triple) bool) error {
	return h.view(func(s *snapshot) error {
		count := 0
		for triple := range s.matching(pattern) {
			if count++; count%index.CancelInterval == 0 && ctx.Err() != nil || !each(triple) {
				break
			}
		}
		return ctx.Err()
	})
}
