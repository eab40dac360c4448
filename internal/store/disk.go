package store

import (
	"context"
	"sync"

	"github.com/gofrs/flock"
	bolt "go.etcd.io/bbolt"

	"pets/internal/rdf"
	"pets/internal/source"
)

// Disk is a durable source.Source in a folder. A write is all or nothing, is
// on disk when it returns, and shows in the next read.
type Disk struct {
	dir    string
	mode   Mode
	limits limits
	lock   *flock.Flock

	writing  sync.Mutex   // held for the whole of a write
	swapping sync.RWMutex // guards db, which a large write replaces
	db       *bolt.DB
	journal  journal
}

// limits bound the memory of a write, in triples.
type limits struct {
	// inPlace is the most that one transaction changes. bbolt holds every page
	// that a transaction touches in memory, so a larger write makes a new file.
	inPlace int
	// batch is the most that a load sorts at once.
	batch int
}

// view reads one state of the store.
func (d *Disk) view(read func(*snapshot) error) error {
	d.swapping.RLock()
	defer d.swapping.RUnlock()
	return transact(d.db.View, read)
}

// update changes the store in place. The caller holds d.writing.
func (d *Disk) update(ctx context.Context, change func(*snapshot) error) error {
	var changed []rdf.Triple
	err := transact(d.db.Update, func(s *snapshot) error {
		if err := change(s); err != nil {
			return err
		}
		changed = s.changed
		if ctx.Err() != nil {
			return stopped(ctx) // what stopped it may have cut its input short too
		}
		return s.header.write(s.tx)
	})
	if err == nil {
		d.journal.record(changed)
	}
	return err
}

// NewReader implements source.Source.
func (d *Disk) NewReader() source.Reader {
	return &diskReader{disk: d, ids: map[digest]rdf.ID{}}
}

// Prefixes implements source.Source.
func (d *Disk) Prefixes(context.Context) (prefixes rdf.Prefixes, err error) {
	err = d.view(func(s *snapshot) error {
		prefixes = s.header.Prefixes.Over(nil)
		return nil
	})
	return prefixes, d.explain(err)
}

// Ping implements source.Source.
func (d *Disk) Ping(context.Context) error { return d.explain(d.view(checkSize)) }

// Match implements source.Catalog.
func (d *Disk) Match(ctx context.Context, pattern rdf.Triple, limit int) (found []rdf.Triple, err error) {
	err = d.view(func(s *snapshot) error {
		found, err = match(ctx, s, pattern, limit)
		return err
	})
	return found, d.explain(err)
}

// Names implements source.Catalog.
func (d *Disk) Names(ctx context.Context, fragment string, limit int) (found []rdf.Term, err error) {
	err = d.view(func(s *snapshot) error {
		found, err = names(ctx, s, fragment, limit)
		return err
	})
	return found, d.explain(err)
}
