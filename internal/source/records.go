package source

import (
	"context"
	"errors"
)

// Records are the documents that a store keeps beside its triples, such as cases and invitations.
// No query reads them. Servers that share a store share them too.
type Records interface {
	// Record returns one with Version 0 if the key has none.
	Record(ctx context.Context, key string) (Record, error)
	// Records returns those whose keys have a prefix, in the order of their keys, from one state.
	Records(ctx context.Context, prefix string) ([]Record, error)
	// Save makes all of some changes, durably, or none. Each must have the Version that its key has
	// now, or the error is ErrOvertaken. A nil Value removes a record.
	Save(ctx context.Context, changes ...Record) error
	// NextSave returns a channel that is closed after any server's next Save, or when one may have been missed.
	NextSave() <-chan struct{}
}

// Record is a document under a key of UTF-8 text, such as "case/7".
type Record struct {
	Key   string
	Value []byte
	// Version is new at each change, also after a removal.
	Version uint64
}

// ErrOvertaken refuses a change to a record that has changed since it was read.
var ErrOvertaken = errors.New("another change came first")

// UpdateRecord saves what change makes of a record's value, which is nil if there is none. It calls change again if it is overtaken.
func UpdateRecord(ctx context.Context, records Records, key string, change func(old []byte) ([]byte, error)) error {
	for {
		record, err := records.Record(ctx, key)
		if err != nil {
			return err
		}
		if record.Value, err = change(record.Value); err != nil {
			return err
		}
		if err = records.Save(ctx, record); !errors.Is(err, ErrOvertaken) {
			return err
		}
	}
}
