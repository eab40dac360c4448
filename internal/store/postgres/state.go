package postgres

import (
	"context"
	"encoding/json"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/jackc/pgx/v5"

	"pets/internal/rdf"
	"pets/internal/source"
)

const mostFirsts = 1000

// state is one revision of the database.
type state struct {
	revision, stamp int64
	changed         int64 // counts all revisions and their changes
	summary
	// seen counts the states that this server has met. Unlike the database's number, it never goes back or comes twice.
	seen source.Revision
	// firsts has the answers of Match to a predicate alone and a limit of 1, which every query asks.
	firsts     sync.Map
	firstCount atomic.Int32
}

// summary is what each write stores whole.
type summary struct {
	Feeds    []feed       `json:"feeds"` // by name
	Prefixes rdf.Prefixes `json:"prefixes"`
	LastFeed int32        `json:"lastFeed"`
	LastRow  int64        `json:"lastRow"`
}

type feed struct {
	source.Feed
	ID int32 `json:"id"`
}

func (f feed) told() source.Feed {
	f.Kept = min(f.Kept, f.Triples)
	return f.Feed
}

// mostListed is the most changes that a write lists, and that are fetched at once.
func (s *summary) mostListed() int {
	triples := 0
	for _, f := range s.Feeds {
		triples += f.Triples
	}
	return max(source.MostListed, source.RoomFor(triples))
}

func (s *summary) find(name string) (at int, exists bool) {
	return slices.BinarySearchFunc(s.Feeds, name, func(f feed, name string) int { return strings.Compare(f.Name, name) })
}

// look returns a state with all that was committed before the call. Callers that wait together share a statement.
func (s *Store) look(ctx context.Context) (*state, error) {
	begun := s.looks.Load()
	select {
	case s.looking <- struct{}{}:
		defer func() { <-s.looking }()
	case <-ctx.Done():
		return nil, s.db.explain(ctx.Err())
	}
	known := s.current.Load()
	if s.lastLook > begun {
		return known, nil
	}
	number := s.looks.Add(1)
	next, changes, err := s.db.stateAfter(ctx, known)
	if err != nil {
		return nil, err
	}
	if s.lastLook = number; next != known {
		s.journal.Record(next.seen, changes.ChangeList)
		s.cache.advance(next.seen, &changes)
		s.current.Store(next)
		s.written.Reach(next.seen)
	}
	return next, nil
}

// The changes are NULL if they are too many, or the known revision is not, or no longer, among those that led here.
const selectHead = `SELECT (SELECT number FROM version), revision, stamp, changed, CASE WHEN stamp <> $2 THEN summary END,
	CASE WHEN stamp <> $2 AND changed <= $3 AND EXISTS (SELECT FROM revisions WHERE revision = $1 AND stamp = $2)
	THEN ARRAY(SELECT changes FROM revisions WHERE revision > $1 ORDER BY revision) END FROM head`

func (db *database) stateAfter(ctx context.Context, known *state) (next *state, list delta, err error) {
	next = &state{seen: known.seen + 1}
	list.Room = known.mostListed() * 3 / 2 // for the writes around a long one
	var version int
	var summary []byte
	var changes [][]byte
	err = db.use(ctx, func(connection *pgx.Conn) (bool, error) {
		return true, connection.QueryRow(ctx, selectHead, known.revision, known.stamp, known.changed+int64(list.Room)).
			Scan(&version, &next.revision, &next.stamp, &next.changed, &summary, &changes)
	})
	if err != nil {
		return nil, list, err
	} else if err = checkVersion(version); err != nil || next.stamp == known.stamp {
		return known, list, db.explain(err)
	}
	if json.Unmarshal(summary, &next.summary) != nil {
		return nil, list, db.explain(errDamaged)
	}
	list.Unlisted, list.touchesAll = changes == nil, changes == nil
	for i := 0; err == nil && i < len(changes); i++ {
		err = list.extend(changes[i])
	}
	return next, list, db.explain(err)
}
