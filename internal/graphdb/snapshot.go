package graphdb

import (
	"context"

	"pets/internal/source"
)

// An endpoint has no state that two requests could share, and does not say when it is written to.

// Snapshot implements source.Source.
func (s *Source) Snapshot(context.Context) (source.Snapshot, error) { return s, nil }

// Clone implements source.Snapshot.
func (s *Source) Clone() source.Snapshot { return s }

// Revision implements source.Snapshot.
func (*Source) Revision() source.Revision { return source.Unversioned }
