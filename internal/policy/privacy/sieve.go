package privacy

import (
	"context"
	"errors"
	"log/slog"
	"maps"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sync/singleflight"

	"pets/internal/rdf"
	"pets/internal/source"
)

const (
	// censusLifetime is for a source that cannot say when it changes.
	censusLifetime = time.Minute
	longestCensus  = 10 * time.Minute
)

// Sieve keeps from the public the prefixes that only private names use. It is safe for concurrent use.
type Sieve struct {
	Data   source.Source
	Logger *slog.Logger

	taking singleflight.Group
	latest atomic.Pointer[census]

	mu      sync.Mutex
	closed  bool
	stop    context.CancelFunc // of the latest census
	reading sync.WaitGroup
}

// Close ends a census that has outlived its callers, so that the source can be closed.
func (s *Sieve) Close() {
	s.mu.Lock()
	if s.closed = true; s.stop != nil {
		s.stop()
	}
	s.mu.Unlock()
	s.reading.Wait()
}

func (s *Sieve) begin(stop context.CancelFunc) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.closed {
		s.stop = stop
		s.reading.Add(1)
	}
	return !s.closed
}

// Public returns those of some prefixes that anyone may know. With an error, they are the built-in ones.
func (s *Sieve) Public(ctx context.Context, prefixes rdf.Prefixes) (rdf.Prefixes, error) {
	asked := time.Now()
	for {
		taken := s.latest.Load()
		if taken == nil || !maps.Equal(taken.prefixes, prefixes) {
			taken = nil
		} else if s.holds(taken, asked) {
			return taken.shown, nil
		}
		renewed := s.taking.DoChan("", func() (any, error) { return nil, s.renew(context.WithoutCancel(ctx), prefixes) })
		if taken != nil && taken.version == 0 && taken.marked {
			return taken.shown, nil // reading a whole database is too much to wait for again
		}
		select {
		case done := <-renewed:
			if done.Err != nil {
				return rdf.BuiltinPrefixes(), done.Err
			}
		case <-ctx.Done():
			return rdf.BuiltinPrefixes(), errors.New("it is still being read for which of its prefixes are private")
		}
	}
}

func (s *Sieve) holds(c *census, asked time.Time) bool {
	switch {
	case c.asOf.After(asked):
		return true
	case c.version != 0:
		return s.Data.Changes(c.version).Version == c.version
	case c.marked:
		return asked.Sub(c.asOf) < censusLifetime
	default:
		return asked.Sub(c.asOf) < time.Second
	}
}

func (s *Sieve) renew(ctx context.Context, prefixes rdf.Prefixes) (err error) {
	ctx, cancel := context.WithTimeout(ctx, longestCensus)
	defer cancel()
	if !s.begin(cancel) {
		return errors.New("the server is shutting down")
	}
	defer s.reading.Done()
	old := s.latest.Load()
	if old == nil || !maps.Equal(old.prefixes, prefixes) {
		old = new(census)
	}
	c := &census{prefixes: prefixes, shown: prefixes, asOf: time.Now()}
	changes := s.Data.Changes(old.version)
	c.version = changes.Version
	data := source.Pinned(s.Data)
	if c.marked, err = source.Has(ctx, data, rdf.Triple{P: rdf.Private}); err != nil {
		return err
	}
	if c.marked {
		if err := c.take(ctx, data, old, changes); err != nil {
			s.Logger.Error("the data source failed", "error", err)
			return errors.New(sourceFailed)
		}
		c.shown = prefixes.Over(nil)
		maps.DeleteFunc(c.shown, func(_, namespace string) bool { return c.isPrivate(namespace) })
		c.shown = c.shown.Over(rdf.BuiltinPrefixes())
	}
	s.latest.Store(c)
	return nil
}
