package admin

import (
	"context"
	"fmt"
	"log/slog"
	"os"
	"sync"
	"time"

	"pets/internal/base/safefile"
	"pets/internal/node/reload"
	"pets/internal/policy/access"
	"pets/internal/source"
)

// AccessText is where the text of an access file is kept.
type AccessText interface {
	fmt.Stringer
	Read(ctx context.Context) ([]byte, error)
	// Change keeps what edit makes of the text, durably. It may call edit more than once.
	Change(ctx context.Context, edit func(old []byte) ([]byte, error)) error
	// Watch calls load after anyone's change, until the context ends.
	Watch(ctx context.Context, load func(context.Context) error, logger *slog.Logger)
}

// ReadPolicy merges an access file and, if there is one, a record.
func ReadPolicy(ctx context.Context, file, record AccessText) (*access.Policy, error) {
	text, err := file.Read(ctx)
	if err != nil {
		return nil, err
	}
	policy, err := access.Parse(text)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", file, err)
	} else if record == nil {
		return policy, nil
	}
	var stored *access.Policy
	if text, err = record.Read(ctx); err == nil && text != nil {
		stored, err = access.Parse(text)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", record, err)
	} else if stored != nil {
		policy.Merge(stored)
	}
	return policy, nil
}

const partInLogs = "access and partners"

// File is an access file, which people may edit too.
type File struct {
	path     string
	part     *reload.Part
	changing sync.Mutex
}

// NewFile comes before the file is first read, so that no change is missed.
func NewFile(path string) *File {
	return &File{path: path, part: (&reload.Part{Name: partInLogs, Paths: func() []string { return []string{path} }}).Note()}
}

func (f *File) String() string { return f.path }

// Read implements AccessText.
func (f *File) Read(context.Context) ([]byte, error) { return os.ReadFile(f.path) }

// Change implements AccessText.
func (f *File) Change(ctx context.Context, edit func([]byte) ([]byte, error)) error {
	f.changing.Lock()
	defer f.changing.Unlock()
	text, err := f.Read(ctx)
	if err == nil {
		text, err = edit(text)
	}
	if err != nil {
		return err
	}
	return safefile.Write(f.path, text)
}

// Watch implements AccessText.
func (f *File) Watch(ctx context.Context, load func(context.Context) error, logger *slog.Logger) {
	f.part.Load = load
	f.part.Watch(ctx, nil, logger)
}

// Record is a text in a store, and so holds at every server that shares that. It is empty at first.
type Record struct{ Records source.Records }

const accessKey = source.SecretRecords + "access"

// retryPause follows a failure to read the record or to put it in force.
const retryPause = time.Second

func (Record) String() string { return "the store's partners and people" }

// Read implements AccessText.
func (r Record) Read(ctx context.Context) ([]byte, error) {
	record, err := r.Records.Record(ctx, accessKey)
	return record.Value, err
}

// Change implements AccessText.
func (r Record) Change(ctx context.Context, edit func([]byte) ([]byte, error)) error {
	return source.UpdateRecord(ctx, r.Records, accessKey, edit)
}

// Watch implements AccessText. It does not give up on a change, since that may revoke a token.
func (r Record) Watch(ctx context.Context, load func(context.Context) error, logger *slog.Logger) {
	var loaded uint64
	for hasFailed := false; ctx.Err() == nil; {
		saved := r.Records.NextSave()
		record, err := r.Records.Record(ctx, accessKey)
		if err == nil && record.Version != loaded {
			if err = load(ctx); err == nil {
				loaded = record.Version
				logger.Info("reloaded", "part", partInLogs)
			}
		}
		var retry <-chan time.Time
		if err != nil {
			if retry = time.After(retryPause); !hasFailed && ctx.Err() == nil {
				logger.Error("the store's partners and people cannot be put in force, and the old ones stay", "error", err)
			}
		}
		hasFailed = err != nil
		select {
		case <-saved:
		case <-retry:
		case <-ctx.Done():
		}
	}
}
