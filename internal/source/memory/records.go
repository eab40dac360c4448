package memory

import (
	"bytes"
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"
	"sync"

	"pets/internal/source"
)

// Records is a source.Records that ends with its process.
type Records struct {
	mu      sync.Mutex
	byKey   map[string]source.Record
	version uint64
	saved   source.Signal
}

// NewRecords begins with none.
func NewRecords() *Records { return &Records{byKey: map[string]source.Record{}} }

// Record implements source.Records.
func (r *Records) Record(_ context.Context, key string) (source.Record, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.copyOf(key), nil
}

func (r *Records) copyOf(key string) source.Record {
	return source.Record{Key: key, Value: bytes.Clone(r.byKey[key].Value), Version: r.byKey[key].Version}
}

// Records implements source.Records.
func (r *Records) Records(_ context.Context, prefix string) (found []source.Record, _ error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, key := range slices.Sorted(maps.Keys(r.byKey)) {
		if strings.HasPrefix(key, prefix) {
			found = append(found, r.copyOf(key))
		}
	}
	return found, nil
}

// Save implements source.Records.
func (r *Records) Save(ctx context.Context, changes ...source.Record) error {
	if err := cmp.Or(ctx.Err(), source.CheckRecords(changes)); err != nil {
		return err
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	if slices.ContainsFunc(changes, func(change source.Record) bool { return change.Version != r.byKey[change.Key].Version }) {
		return source.ErrOvertaken
	}
	r.version++
	for _, change := range changes {
		if change.Value == nil {
			delete(r.byKey, change.Key)
		} else {
			r.byKey[change.Key] = source.Record{Value: bytes.Clone(change.Value), Version: r.version}
		}
	}
	r.saved.Fire()
	return nil
}

// NextSave implements source.Records.
func (r *Records) NextSave() <-chan struct{} { return r.saved.Next() }
