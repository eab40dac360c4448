package postgres

import (
	"context"
	"math/rand/v2"

	"github.com/jackc/pgx/v5"

	"pets/internal/source"
)

// newStamp is random, since a counter would repeat itself in a database that has gone back.
func newStamp() int64 { return 1 + rand.Int64N(1<<53-1) } // which JSON can hold

// Record implements source.Records.
func (s *Store) Record(ctx context.Context, key string) (source.Record, error) {
	found, err := s.recordsBetween(ctx, key, key+"\x00")
	if err != nil || len(found) == 0 {
		return source.Record{Key: key}, err
	}
	return found[0], nil
}

// Records implements source.Records.
func (s *Store) Records(ctx context.Context, prefix string) ([]source.Record, error) {
	return s.recordsBetween(ctx, prefix, prefix+"\xff") // UTF-8 has no such byte
}

func (s *Store) recordsBetween(ctx context.Context, least, beyond string) (found []source.Record, err error) {
	err = s.db.use(ctx, func(connection *pgx.Conn) (bool, error) {
		rows, _ := connection.Query(ctx, "SELECT key, version, value FROM records WHERE key >= $1 AND key < $2 ORDER BY key", []byte(least), []byte(beyond)) // the rows have its error
		found, err = pgx.CollectRows(rows, func(row pgx.CollectableRow) (record source.Record, err error) {
			var key []byte
			err = row.Scan(&key, &record.Version, &record.Value)
			record.Key = string(key)
			return record, err
		})
		return true, err
	})
	return found, err
}

// Save implements source.Records. It does not wait for a write of triples.
func (s *Store) Save(ctx context.Context, changes ...source.Record) error {
	if err := source.CheckRecords(changes); err != nil || len(changes) == 0 {
		return err
	}
	err := s.db.transact(ctx, s.db.readers, func(tx pgx.Tx) error {
		batch, isOvertaken := new(pgx.Batch), false
		batch.Queue("SELECT pg_advisory_xact_lock($1)", hash("pets records "+s.db.schema))
		for _, change := range changes {
			batch.Queue("WITH old AS (DELETE FROM records WHERE key = $1 RETURNING version) SELECT coalesce(max(version), 0) FROM old", []byte(change.Key)).QueryRow(func(row pgx.Row) error {
				var version uint64
				err := row.Scan(&version)
				isOvertaken = isOvertaken || version != change.Version
				return err
			})
			if change.Value != nil {
				batch.Queue("INSERT INTO records VALUES ($1, $2, $3)", []byte(change.Key), newStamp(), change.Value)
			}
		}
		batch.Queue("SELECT pg_notify($1, $2)", s.db.schema, ofRecords)
		if err := tx.SendBatch(ctx, batch).Close(); err != nil || !isOvertaken {
			return s.db.explain(err)
		}
		return source.ErrOvertaken
	})
	if err == nil {
		s.saved.Fire()
	}
	return err
}

// NextSave implements source.Records.
func (s *Store) NextSave() <-chan struct{} { return s.saved.Next() }
