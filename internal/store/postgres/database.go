package postgres

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgxpool"
)

// database is the connections of one server. A reader has one for the length of a statement, and calls no one back meanwhile.
type database struct {
	name, schema string
	isOpen       bool
	readers      *pgxpool.Pool
	// writer is apart, since a write's plan reads.
	writer   *pgxpool.Pool
	patience time.Duration
}

// warning is the key under which a connection keeps the last one.
const warning = "warning"

func connect(address string) (*database, error) {
	config, schema, err := parseURL(address)
	if err != nil {
		return nil, err
	}
	config.ConnConfig.OnNotice = func(connection *pgconn.PgConn, notice *pgconn.Notice) {
		if notice.SeverityUnlocalized == "WARNING" {
			connection.CustomData()[warning] = notice.Message
		}
	}
	config.ConnConfig.RuntimeParams["client_min_messages"] = "warning"
	config.AfterConnect = func(ctx context.Context, connection *pgx.Conn) error {
		_, err := connection.Exec(ctx, "SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') IN ('off', 'local')")
		return err
	}
	db := &database{name: nameOf(&config.ConnConfig.Config, schema), schema: schema, patience: config.ConnConfig.ConnectTimeout}
	single := config.Copy()
	single.MaxConns, single.MinConns, single.MinIdleConns = 1, 0, 0
	if db.readers, err = pgxpool.NewWithConfig(context.Background(), config); err != nil {
		return nil, db.explain(err)
	}
	if db.writer, err = pgxpool.NewWithConfig(context.Background(), single); err != nil {
		db.readers.Close()
		return nil, db.explain(err)
	}
	return db, nil
}

func (db *database) close() {
	db.readers.Close()
	db.writer.Close()
}

// acquire gives up on a full pool of readers. A write waits for its turn as long as it takes.
func (db *database) acquire(ctx context.Context, pool *pgxpool.Pool) (*pgxpool.Conn, error) {
	for {
		waiting, cancel := context.WithTimeout(ctx, db.patience)
		connection, err := pool.Acquire(waiting)
		isLate := waiting.Err() != nil && ctx.Err() == nil && !errors.As(err, new(*pgconn.ConnectError))
		if cancel(); err == nil || !isLate {
			return connection, err
		}
		if stat := pool.Stat(); pool == db.readers && stat.AcquiredConns() == stat.MaxConns() {
			return nil, fmt.Errorf("%w, and none of the %d came free in %v; pool_max_conns in the URL gives it more", ErrBusy, stat.MaxConns(), db.patience)
		} else if stat.ConstructingConns() > 0 {
			return db.awaitDial(ctx, pool)
		}
	}
}

// awaitDial gives each host of the URL its time, since the first may be silent.
func (db *database) awaitDial(ctx context.Context, pool *pgxpool.Pool) (*pgxpool.Conn, error) {
	waiting, cancel := context.WithTimeout(ctx, db.patience*time.Duration(1+len(pool.Config().ConnConfig.Fallbacks)))
	defer cancel()
	connection, err := pool.Acquire(waiting)
	if err != nil && waiting.Err() != nil && ctx.Err() == nil {
		err = fmt.Errorf("no host answers (%w)", pgconn.ErrConnClosed)
	}
	return connection, err
}

// use lends a connection. If that turns out to be lost, the others are dropped too, and it tries once more if it may.
func (db *database) use(ctx context.Context, work func(*pgx.Conn) (mayRepeat bool, err error)) error {
	for isFirst := true; ; isFirst = false {
		connection, err := db.acquire(ctx, db.readers)
		if err != nil {
			return db.explain(err)
		}
		mayRepeat, err := work(connection.Conn())
		if connection.Release(); !isLost(err) || ctx.Err() != nil {
			return db.explain(err)
		}
		if db.readers.Reset(); !isFirst || !mayRepeat {
			return db.explain(err)
		}
	}
}

// exec is for a statement that may be made twice.
func (db *database) exec(ctx context.Context, statement string, arguments ...any) error {
	return db.use(ctx, func(connection *pgx.Conn) (bool, error) {
		_, err := connection.Exec(ctx, statement, arguments...)
		return true, err
	})
}

// transact returns an error of work as it is.
func (db *database) transact(ctx context.Context, pool *pgxpool.Pool, work func(pgx.Tx) error) error {
	connection, tx, err := db.begin(ctx, pool)
	if isLost(err) && ctx.Err() == nil {
		pool.Reset()
		connection, tx, err = db.begin(ctx, pool)
	}
	if err != nil {
		return db.explain(err)
	}
	defer connection.Release()
	defer func() { _ = tx.Rollback(ctx) }() // if that fails, the connection is closed
	if err := work(tx); err != nil {
		return err
	} else if err := db.stopped(ctx); err != nil {
		return err // what stopped it may have cut its input short too
	}
	// PostgreSQL reports success, with a warning, if its wait for a standby is cancelled.
	notes := tx.Conn().PgConn().CustomData()
	delete(notes, warning)
	if err = tx.Commit(ctx); err == nil && notes[warning] != nil {
		err = fmt.Errorf("%v", notes[warning])
	}
	if err != nil {
		err = fmt.Errorf("%w (%w)", ErrUnsure, err)
	}
	return db.explain(err)
}

func (db *database) begin(ctx context.Context, pool *pgxpool.Pool) (*pgxpool.Conn, pgx.Tx, error) {
	connection, err := db.acquire(ctx, pool)
	if err != nil {
		return nil, nil, err
	}
	tx, err := connection.Begin(ctx)
	if err != nil {
		connection.Release()
	}
	return connection, tx, err
}
