package privacy

import (
	"context"
	"errors"
	"log/slog"
	"maps"
	"time"

	"pets/internal/rdf"
	"pets/internal/source"
)

// How long a census holds for a source that cannot say when it changes: one with private marks, and one without.
const (
	censusLifetime   = time.Minute
	unmarkedLifetime = time.Second
)

// PrefixFilter keeps from the public the prefixes that only private names use. It is safe for concurrent use.
type PrefixFilter struct {
	given  rdf.Prefixes
	census *source.Follower[census]
}

// NewPrefixFilter takes the prefixes that outrank those of the data.
func NewPrefixFilter(data *source.Followers, given rdf.Prefixes, logger *slog.Logger) *PrefixFilter {
	f := &PrefixFilter{given: given}
	f.census = source.Follow(data, f.takeCensus, func(err error) { logger.Error("the data source failed", "error", err) })
	return f
}

// Public returns those of a state's prefixes that anyone may know. With an error, they are only those that need no data.
func (f *PrefixFilter) Public(ctx context.Context, now source.Snapshot) (rdf.Prefixes, error) {
	ofData, err := now.Prefixes(ctx)
	if err != nil {
		return f.given.OverData(nil), err
	}
	await, lifetime := f.census.At, unmarkedLifetime
	if latest, _ := f.census.Latest(); latest != nil && latest.Value.marked {
		await, lifetime = f.census.Recent, censusLifetime
	}
	switch taken, err := await(ctx, now, lifetime); {
	case errors.Is(err, source.ErrUnfinished):
		return rdf.BuiltinPrefixes(), errors.New("it is still being read for which of its prefixes are private")
	case err != nil:
		return rdf.BuiltinPrefixes(), errors.New(sourceFailed)
	case !taken.marked:
		return f.given.OverData(ofData), nil
	default:
		return taken.shown, nil
	}
}

func (f *PrefixFilter) takeCensus(ctx context.Context, step source.Step[census]) (*census, error) {
	ofData, err := step.Now.Prefixes(ctx)
	c, old := &census{prefixes: f.given.OverData(ofData)}, step.Old
	if err == nil {
		c.marked, err = source.Has(ctx, step.Now, rdf.Triple{P: rdf.Private})
	}
	if err != nil || !c.marked {
		return c, err
	}
	if old == nil || !maps.Equal(old.prefixes, c.prefixes) {
		old = new(census)
	}
	if err := c.take(ctx, step.Now, old, step.Changes, step.Listed); err != nil {
		return nil, err
	}
	c.shown = c.prefixes.Over(nil)
	maps.DeleteFunc(c.shown, func(_, namespace string) bool { return c.isPrivate(namespace) })
	c.shown = c.shown.Over(rdf.BuiltinPrefixes())
	return c, nil
}
