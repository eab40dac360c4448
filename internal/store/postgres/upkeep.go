package postgres

import (
	"context"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
)

// limits bound a write's memory, the rows, and the past.
type limits struct {
	batch  int // the most triples that a write handles at once
	inline int // the most edges of one predicate in a node's row
	list   int // the most in a row of a list
	page   int // the most rows that a scan fetches at once
	cache  int // bytes
	// kept is how long a revision can be read after it was the newest, or a server last said that it holds it.
	kept time.Duration
}

var defaultLimits = limits{batch: 100_000, inline: 32, list: 128, page: 2048, cache: 48 << 20, kept: 2 * time.Minute}

// What a notification says has changed.
const ofTriples, ofRecords = "triples", "records"

// relistenPause follows the loss of the connection that listens.
const relistenPause = 250 * time.Millisecond

func every(ctx context.Context, pause time.Duration, work func(context.Context) error) {
	for {
		select {
		case <-ctx.Done():
			return
		case <-time.After(pause):
			_ = work(ctx) // queries meet the same failure, and report it
		}
	}
}

// listen wakes those who wait for a write. No answer depends on it.
func (s *Store) listen(ctx context.Context) {
	s.db.keepListening(ctx, s.db.schema, func(*pgx.Conn) error { // for what was missed
		s.saved.Fire()
		return s.Ping(ctx)
	}, func(what string) error {
		if what == ofRecords {
			s.saved.Fire()
			return nil
		}
		return s.Ping(ctx)
	})
}

// keepListening has a connection of its own, and begins again after any failure.
func (db *database) keepListening(ctx context.Context, channel string, begin func(*pgx.Conn) error, hear func(payload string) error) {
	listen := func(ctx context.Context) error {
		connection, err := pgx.ConnectConfig(ctx, db.readers.Config().ConnConfig)
		if err != nil {
			return err
		}
		defer connection.Close(ctx)
		if _, err = connection.Exec(ctx, "LISTEN "+pgx.Identifier{channel}.Sanitize()); err == nil {
			err = begin(connection)
		}
		for err == nil {
			var heard *pgconn.Notification
			if heard, err = connection.WaitForNotification(ctx); err == nil {
				err = hear(heard.Payload)
			}
		}
		return err
	}
	_ = listen(ctx)
	every(ctx, relistenPause, listen)
}

// renewLease keeps the oldest state that is held here, and so all later ones, from being swept.
func (s *Store) renewLease(ctx context.Context) error {
	var held []int64
	s.holding.Lock()
	for state := range s.held {
		held = append(held, state.revision)
	}
	if s.holding.Unlock(); held == nil {
		return nil
	}
	return s.db.exec(ctx, "UPDATE revisions SET wanted = now() WHERE revision = (SELECT min(revision) FROM revisions WHERE revision = ANY($1))", held)
}

// A revision stays while the next is fresh, since a server may have taken it just before.
const forgetRevisions = `DELETE FROM revisions WHERE revision <
	coalesce((SELECT min(revision) - 1 FROM revisions WHERE wanted > now() - $1::interval), (SELECT revision FROM head))`

// sweep deletes the rows that no revision has. The revisions go first, so a reader that misses a row finds out.
func (s *Store) sweep(ctx context.Context) error {
	if err := s.db.exec(ctx, forgetRevisions, s.limits.kept); err != nil {
		return err
	}
	return s.db.transact(ctx, s.db.readers, func(tx pgx.Tx) error {
		var isOnly bool
		var oldest int64
		err := tx.QueryRow(ctx, "SELECT pg_try_advisory_xact_lock($1), min(revision) FROM revisions", hash("pets sweep "+s.db.schema)).Scan(&isOnly, &oldest)
		for _, table := range []string{"nodes", "lists", "codes", "shapes"} {
			if err == nil && isOnly {
				_, err = tx.Exec(ctx, "DELETE FROM "+table+" WHERE removed <= $1 AND removed < "+lastingSQL, oldest)
			}
		}
		return s.db.explain(err)
	})
}
