package postgres

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/jackc/pgx/v5"

	"pets/internal/base/budget"
	"pets/internal/rdf"
	"pets/internal/source"
)

// inRevision picks the rows of a view. No index has the column added, so it leads no plan astray.
const inRevision = "added <= $1 AND removed > $1"

// firstPage is small, since most scans want one triple.
const firstPage = 2

// errEnough ends a scan early, and is no failure.
var errEnough = errors.New("enough")

func unlessEnough(err error) error {
	if errors.Is(err, errEnough) {
		return nil
	}
	return err
}

// view reads the rows of one revision: a committed one or, in a transaction, that which it is making.
type view struct {
	db              *database
	tx              pgx.Tx
	revision, stamp int64
	page            int
	// A committed one has a cache, which knows it by the number seen.
	cache *cache
	seen  source.Revision
}

// query lends take the values of each row, which count only if it returns no error. The statement's $1 is the revision.
func (v *view) query(ctx context.Context, statement string, take func(values [][]byte) error, arguments ...any) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	budget.CountStoreRequest(ctx)
	hasTaken := false
	send := func(connection *pgx.Conn) (mayRepeat bool, err error) {
		batch := new(pgx.Batch)
		batch.Queue(statement, append([]any{v.revision}, arguments...)...).Query(func(rows pgx.Rows) (err error) {
			for err == nil && rows.Next() {
				hasTaken, err = true, take(rows.RawValues())
			}
			return err
		})
		if v.tx == nil { // This comes second, so no sweep can come between it and the rows.
			batch.Queue("SELECT FROM revisions WHERE revision = $1 AND stamp = $2", v.revision, v.stamp).Query(func(rows pgx.Rows) error {
				if !rows.Next() && rows.Err() == nil {
					return ErrGone
				}
				return nil
			})
		}
		err = connection.SendBatch(ctx, batch).Close()
		return !hasTaken, err
	}
	if v.tx == nil {
		return v.db.use(ctx, send)
	}
	_, err := send(v.tx.Conn())
	return v.db.explain(err)
}

func hashesOf(names []rdf.Term) []int64 {
	hashes := make([]int64, len(names))
	for i, name := range names {
		hashes[i] = hash(name)
	}
	return hashes
}

// packedRowsOf returns the rows under each of some hashes. It takes at most one statement.
func (v *view) packedRowsOf(ctx context.Context, nodes []int64) ([]packedRows, error) {
	found, missing := v.cache.getRows(v.seen, nodes), []int64(nil)
	for i, rows := range found {
		if rows == nil {
			missing = append(missing, nodes[i])
		}
	}
	if missing == nil {
		return found, ctx.Err()
	}
	slices.Sort(missing)
	read := make(map[int64]packedRows, len(missing))
	if err := v.query(ctx, "SELECT "+rowColumns+", node FROM nodes WHERE node = ANY($2) AND "+inRevision, func(values [][]byte) error {
		node := number64(values[len(values)-1])
		read[node] = read[node].with(storedOf(values))
		return nil
	}, slices.Compact(missing)); err != nil {
		return nil, err
	}
	for i, node := range nodes {
		if found[i] != nil {
			continue
		} else if found[i] = read[node]; found[i] == nil {
			found[i], read[node] = packedRows{}, packedRows{}
		}
	}
	v.cache.putRows(v.seen, read)
	return found, nil
}

// rowsOf returns the rows of each of some nodes.
func (v *view) rowsOf(ctx context.Context, names ...rdf.Term) ([][]*row, error) {
	found, err := v.packedRowsOf(ctx, hashesOf(names))
	if err != nil {
		return nil, err
	}
	rows := make([][]*row, len(names))
	for i, packed := range found {
		for stored := range packed.of(names[i]) {
			r, err := stored.decode()
			if err != nil {
				return nil, v.db.explain(err)
			}
			rows[i] = append(rows[i], r)
		}
	}
	return rows, nil
}

// scan passes rows, the newest first, and holds no connection while it does. The first column is the id, and the condition's arguments begin at $4.
func scan[T any](ctx context.Context, v *view, columns, table, condition string, decode func([][]byte) (T, error), each func(T) error, arguments ...any) error {
	statement := fmt.Sprintf("SELECT %s FROM %s WHERE %s AND id < $2 AND %s ORDER BY id DESC LIMIT $3", columns, table, inRevision, condition)
	for before, size := int64(lasting), min(firstPage, v.page); ; size = min(size*32, v.page) {
		var page []T
		err := v.query(ctx, statement, func(values [][]byte) error {
			decoded, err := decode(values)
			before, page = number64(values[0]), append(page, decoded)
			return err
		}, append([]any{before, size}, arguments...)...)
		for i := 0; err == nil && i < len(page); i++ {
			err = each(page[i])
		}
		if err != nil || len(page) < size {
			return err
		}
	}
}

// stretch is one row of a list.
type stretch struct {
	id     int64
	others []rdf.Term
}

func (v *view) eachStretch(ctx context.Context, l list, each func(stretch) error) error {
	return scan(ctx, v, "id, others", "lists", "list = $4 AND owner = $5", func(values [][]byte) (stretch, error) {
		others, err := decodeTerms(nil, "", values[1])
		return stretch{number64(values[0]), others}, err
	}, each, hash(l), []byte(l))
}

// eachShaped passes the rows of the shapes that meet a condition, whose arguments begin at $2.
func (v *view) eachShaped(ctx context.Context, condition string, each func(*row) error, arguments ...any) error {
	var shapes []int64
	err := v.query(ctx, "SELECT DISTINCT shape FROM shapes WHERE removed > $1 AND "+condition, func(values [][]byte) error {
		shapes = append(shapes, number64(values[0]))
		return nil
	}, arguments...)
	for i := 0; err == nil && i < len(shapes); i++ {
		err = scan(ctx, v, rowColumns, "nodes", "shape = $4 AND shape <> 0", decodeRow, each, shapes[i])
	}
	return err
}
