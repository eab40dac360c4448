package postgres

import (
	"context"
	_ "embed"
	"errors"
	"fmt"
	"math"

	"github.com/jackc/pgx/v5"
)

// lasting is the revision in which a row is removed, until it is. Statements spell it out, so that the partial indexes serve them.
const (
	lasting    = math.MaxInt64
	lastingSQL = "9223372036854775807"
)

//go:embed schema1.sql
var schema1 string

// migrations lead from each version of the schema to the next. None is ever edited.
var migrations = []string{schema1}

var (
	// ErrNewer means that a later release has migrated the schema.
	ErrNewer = errors.New("its schema is of a later release of PETS, so this one must be upgraded")
	// ErrNoStore means that the schema has not been made.
	ErrNoStore = errors.New("the database has no such store; pets load or pets serve makes one")
)

func checkVersion(version int) error {
	if version > len(migrations) {
		return fmt.Errorf("%w (it has version %d, and this one knows %d)", ErrNewer, version, len(migrations))
	}
	return nil
}

// migrate takes turns with the other servers that are starting. It needs no right to create what is there.
func (db *database) migrate(ctx context.Context, create bool) error {
	return db.transact(ctx, db.readers, func(tx pgx.Tx) error {
		if _, err := tx.Exec(ctx, "SELECT pg_advisory_xact_lock($1)", hash("pets "+db.schema)); err != nil {
			return db.explain(err)
		}
		var hasSchema, hasStore bool
		version := 0
		err := tx.QueryRow(ctx, "SELECT EXISTS (SELECT FROM pg_namespace WHERE nspname = $1), EXISTS (SELECT FROM pg_tables WHERE schemaname = $1 AND tablename = 'version')",
			db.schema).Scan(&hasSchema, &hasStore)
		switch {
		case err != nil:
		case hasStore:
			if err = tx.QueryRow(ctx, "SELECT number FROM version").Scan(&version); err == nil {
				err = checkVersion(version)
			}
		case !create:
			err = ErrNoStore
		case !hasSchema:
			_, err = tx.Exec(ctx, "CREATE SCHEMA "+pgx.Identifier{db.schema}.Sanitize())
		}
		for ; err == nil && version < len(migrations); version++ {
			_, err = tx.Exec(ctx, fmt.Sprintf("%s; UPDATE version SET number = %d", migrations[version], version+1))
		}
		return db.explain(err)
	})
}
