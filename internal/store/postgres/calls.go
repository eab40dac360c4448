package postgres

import (
	"context"
	"crypto/rand"
	"fmt"
	"math"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/jackc/pgx/v5"
)

// A notification of a call has its ID and its topic, and that of an answer has only the ID.
// A server that attends holds a shared advisory lock, by which a caller knows how many answers to wait for.

// calls are those of this server that wait for answers.
type calls struct {
	byID sync.Map // of chan struct{}
	// session is the process in the database by which this server attends.
	session atomic.Uint32
}

func (db *database) callsLock() int64 { return hash("pets calls "+db.schema) & math.MaxInt64 }

func (db *database) callsChannel() string { return fmt.Sprintf("pets_calls_%x", db.callsLock()) }

// Attend implements source.Shared.
func (s *Store) Attend(ctx context.Context, answer func(context.Context, string)) {
	var answering sync.WaitGroup
	defer answering.Wait()
	s.db.keepListening(ctx, s.db.callsChannel(), func(connection *pgx.Conn) error {
		s.calls.session.Store(connection.PgConn().PID())
		_, err := connection.Exec(ctx, "SELECT pg_advisory_lock_shared($1)", s.db.callsLock())
		return err
	}, func(payload string) error {
		id, topic, isCall := strings.Cut(payload, " ")
		switch answers, isOwn := s.calls.byID.Load(id); {
		case isCall && !isOwn:
			answering.Go(func() {
				answer(ctx, topic)
				_ = s.db.exec(ctx, "SELECT pg_notify($1, $2)", s.db.callsChannel(), id) // the caller gives up by itself
			})
		case !isCall && isOwn:
			select {
			case answers.(chan struct{}) <- struct{}{}:
			default:
			}
		}
		return nil
	})
}

// With no one to hear it, it sends nothing.
const callOthers = `SELECT count(*), CASE WHEN count(*) > 0 THEN pg_notify($1, $2) END FROM pg_locks
	WHERE locktype = 'advisory' AND objsubid = 1 AND classid::bigint << 32 | objid::bigint = $3 AND pid <> $4
	AND database = (SELECT oid FROM pg_database WHERE datname = current_database())`

// mostServers is more than a database has connections for.
const mostServers = 1 << 16

// Call implements source.Shared.
func (s *Store) Call(ctx context.Context, topic string) error {
	id, answers, others := rand.Text(), make(chan struct{}, mostServers), 0
	s.calls.byID.Store(id, answers)
	defer s.calls.byID.Delete(id)
	err := s.db.use(ctx, func(connection *pgx.Conn) (bool, error) {
		return false, connection.QueryRow(ctx, callOthers, s.db.callsChannel(), id+" "+topic, s.db.callsLock(), int64(s.calls.session.Load())).Scan(&others, nil)
	})
	for ; err == nil && others > 0; others-- {
		select {
		case <-answers:
		case <-ctx.Done():
			err = s.db.explain(fmt.Errorf("%d of its other servers have not answered (%w)", others, ctx.Err()))
		}
	}
	return err
}
