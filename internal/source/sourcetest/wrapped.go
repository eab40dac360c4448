package sourcetest

import (
	"context"

	"pets/internal/source"
)

// Wrapped returns a source that puts something in front of each snapshot of another.
func Wrapped(data source.Source, wrap func(source.Snapshot) source.Snapshot) source.Source {
	return wrapped{data, wrap}
}

type wrapped struct {
	source.Source
	wrap func(source.Snapshot) source.Snapshot
}

type wrappedSnapshot struct {
	source.Snapshot
	inner source.Snapshot
	of    wrapped
}

func (w wrapped) Snapshot(ctx context.Context) (source.Snapshot, error) {
	now, err := w.Source.Snapshot(ctx)
	return wrappedSnapshot{w.wrap(now), now, w}, err
}

func (s wrappedSnapshot) Clone() source.Snapshot {
	clone := s.inner.Clone()
	return wrappedSnapshot{s.of.wrap(clone), clone, s.of}
}
