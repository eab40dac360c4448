package postgres

import (
	"context"
	"errors"
	"time"

	"pets/internal/source"
	"pets/internal/source/index"
)

// longestLull is how long a head start holds up other writes for its next batch.
const longestLull = time.Second

var errBetLost = errors.New("the head start was given up")

// headStart stores the batches of a load while the rest is read. It bets that they come quickly, and that
// the load removes nothing. The spool is there for a lost bet.
type headStart struct {
	load
	given    chan batchOfFeed
	whole    *input // set before given is closed, unless the bet is lost
	ended    chan struct{}
	err      error
	isClosed bool
}

type batchOfFeed struct {
	*index.Rows
	feed string
}

func (s *Store) beginHeadStart(ctx context.Context, write source.Write) *headStart {
	write.Progress = nil // the reading shows it
	h := &headStart{load: load{Write: write}, given: make(chan batchOfFeed, 1), ended: make(chan struct{})}
	go func() {
		defer close(h.ended)
		h.err = h.commit(ctx, s, h.eachGiven)
	}()
	return h
}

func (h *headStart) eachGiven(each func(*index.Rows, string) error) error {
	for {
		select {
		case <-time.After(longestLull):
			return errBetLost
		case batch, more := <-h.given:
			if !more && h.whole == nil {
				return errBetLost
			} else if !more {
				h.feeds, h.prefixes, h.triples = h.whole.feeds, h.whole.prefixes, h.whole.triples
				return nil
			} else if err := each(batch.Rows, batch.feed); err != nil {
				return err
			}
		}
	}
}

func (h *headStart) give(batch batchOfFeed) {
	if !h.isClosed {
		select {
		case h.given <- batch:
		case <-h.ended:
		}
	}
}

// end takes all the input, or nil to give up. It reports whether the write has had its outcome.
func (h *headStart) end(whole *input) bool {
	if !h.isClosed {
		h.whole, h.isClosed = whole, true
		close(h.given)
	}
	<-h.ended
	return !errors.Is(h.err, errBetLost)
}
