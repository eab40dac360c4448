package source

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"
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

// SecretRecords begins the keys of those that hold a token or a key. Only an administrator's backup has them.
const SecretRecords = "secret/"

// Record is a document under a key of UTF-8 text, such as "case/7".
type Record struct {
	Key   string
	Value []byte
	// Version is new at each change, also after a removal.
	Version uint64
}

// ErrOvertaken refuses a change to a record that has changed since it was read.
var ErrOvertaken = errors.New("another change came first")

// The most bytes of a record.
const (
	MaxRecordKey   = 1 << 10
	MaxRecordValue = 16 << 20
)

// CheckRecords refuses changes that no store takes.
func CheckRecords(changes []Record) error {
	seen := make(map[string]bool, len(changes))
	for _, change := range changes {
		switch key := change.Key; {
		case key == "" || len(key) > MaxRecordKey || !utf8.ValidString(key) || strings.ContainsRune(key, 0):
			return fmt.Errorf("%.60q cannot be the key of a record: a key has 1 to %d bytes of text", key, MaxRecordKey)
		case len(change.Value) > MaxRecordValue:
			return fmt.Errorf("the record %.60q has more than %d bytes", key, MaxRecordValue)
		case seen[key]:
			return fmt.Errorf("the record %.60q is changed twice at once", key)
		}
		seen[change.Key] = true
	}
	return nil
}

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
