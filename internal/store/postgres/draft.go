package postgres

import (
	"cmp"
	"context"
	"encoding/json"
	"slices"

	"github.com/jackc/pgx/v5"

	"pets/internal/source"
)

// draft is the next revision, in the transaction that has the turn to write.
type draft struct {
	view
	summary
	sending
	ctx     context.Context
	limits  limits
	base    *state
	changes delta
	shapes  map[shapeEntry]bool // that it has stored
}

// update makes one revision.
func (s *Store) update(ctx context.Context, change func(*draft) error) error {
	err := s.db.transact(ctx, s.db.writer, func(tx pgx.Tx) error {
		base, err := s.takeTurn(ctx, tx)
		if err != nil {
			return err
		}
		d := &draft{
			view:    view{db: s.db, tx: tx, revision: base.revision + 1, stamp: newStamp(), page: s.limits.page},
			summary: base.summary, ctx: ctx, limits: s.limits, base: base, shapes: map[shapeEntry]bool{},
		}
		d.Feeds, d.changes.Room = slices.Clone(d.Feeds), base.mostListed()
		defer func() { _ = d.awaitSent() }() // after a failure
		if err := d.undoHalfMade(); err != nil {
			return err
		} else if err := change(d); err != nil {
			return err
		}
		return d.save()
	})
	if err == nil {
		_, _ = s.look(ctx) // to wake the watchers; the write is made in any case
	}
	return err
}

// takeTurn returns the state that the write replaces.
func (s *Store) takeTurn(ctx context.Context, tx pgx.Tx) (base *state, err error) {
	var stamp int64
	if _, err = tx.Exec(ctx, "SELECT FROM head FOR UPDATE"); err != nil {
		return nil, s.db.explain(err)
	}
	var version int
	if err = tx.QueryRow(ctx, "SELECT stamp, number FROM head, version").Scan(&stamp, &version); err == nil {
		err = checkVersion(version)
	}
	if base = s.current.Load(); err != nil || base.stamp == stamp {
		return base, s.db.explain(err)
	}
	if base, err = s.look(ctx); err == nil && base.stamp != stamp { // the connections lead to two primaries
		s.db.readers.Reset()
		s.db.writer.Reset()
		err = s.db.explain(ErrGone)
	}
	return base, err
}

// undoHalfMade takes out what a failed write has left on other servers, which postgres_fdw commits first.
// No snapshot has seen it, but it would count from this revision on.
func (d *draft) undoHalfMade() error {
	batch := new(pgx.Batch)
	for _, table := range []string{"nodes", "lists"} {
		batch.Queue("DELETE FROM "+table+" WHERE id > $1", d.LastRow)
	}
	for _, table := range []string{"nodes", "lists", "codes"} {
		batch.Queue("UPDATE "+table+" SET removed = "+lastingSQL+" WHERE removed >= $1 AND removed < "+lastingSQL, d.revision)
	}
	return d.send(batch)
}

func (d *draft) send(batch *pgx.Batch) error {
	if batch.Len() == 0 {
		return nil
	}
	return d.db.explain(d.tx.SendBatch(d.ctx, batch).Close())
}

// eachStretch sees all the edits.
func (d *draft) eachStretch(l list, each func(stretch) error) error {
	if err := d.flush(); err != nil {
		return err
	}
	return d.view.eachStretch(d.ctx, l, each)
}

// feed makes one if there is none. It holds until the next call.
func (d *draft) feed(name string) *feed {
	at, exists := d.find(name)
	if !exists {
		d.LastFeed++
		d.Feeds = slices.Insert(d.Feeds, at, feed{source.Feed{Name: name}, d.LastFeed})
	}
	return &d.Feeds[at]
}

// forget takes a feed off the list, if it is empty.
func (d *draft) forget(name string) error {
	at, exists := d.find(name)
	if !exists || d.Feeds[at].Triples > 0 {
		return nil
	} else if err := d.flush(); err != nil {
		return err
	}
	_, err := d.tx.Exec(d.ctx, "UPDATE shapes SET removed = $1 WHERE feed = $2", d.revision, d.Feeds[at].ID)
	d.Feeds = slices.Delete(d.Feeds, at, at+1)
	return d.db.explain(err)
}

func (d *draft) save() error {
	if err := cmp.Or(d.flush(), d.forget(source.DefaultFeed)); err != nil {
		return err
	}
	summary, err := json.Marshal(d.summary)
	if err != nil {
		return d.db.explain(err)
	}
	batch := new(pgx.Batch)
	batch.Queue("UPDATE head SET revision = $1, stamp = $2, changed = changed + $3, summary = $4", d.revision, d.stamp, d.changes.weight(), summary)
	batch.Queue("INSERT INTO revisions VALUES ($1, $2, clock_timestamp(), $3)", d.revision, d.stamp, d.changes.encode())
	batch.Queue("SELECT pg_notify($1, $2)", d.db.schema, ofTriples)
	return d.send(batch)
}
