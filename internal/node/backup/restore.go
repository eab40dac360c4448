package backup

import (
	"context"
	"errors"
	"fmt"
	"io"

	"pets/internal/base/plaintext"
	"pets/internal/ingest"
	"pets/internal/rdf"
	"pets/internal/source"
)

// ErrMayNotRestore keeps a caller that may only write from making up an invitation or a partner's reply.
var ErrMayNotRestore = errors.New("the backup has cases or invitations, so nothing was changed: restoring those needs a token with the right admin, or --store")

// Restore adds the feeds and records of a backup to a store.
type Restore struct {
	Writer source.Writer
	// Records, if nil, refuses a backup that has any.
	Records source.Records
	// Limit is the most bytes that the backup may unpack to.
	Limit int64
	// Vet, if set, stands before the store, and may refuse a triple.
	Vet func(emit func(rdf.Triple) error) func(rdf.Triple) error
	// Plan and Progress are those of the write.
	Plan     func(source.Snapshot) (*source.Removal, error)
	Progress func(share float64)
}

// From changes nothing unless the backup is whole. The records follow the triples, and running it again finishes one that stopped between the two.
func (r Restore) From(ctx context.Context, backup io.Reader) (written source.Written, warnings []string, err error) {
	records := map[string][]byte{}
	note := func(record source.Record) error {
		if r.Records == nil {
			return ErrMayNotRestore
		}
		records[record.Key] = record.Value
		return nil
	}
	written, err = r.Writer.Write(ctx, source.Write{Plan: r.Plan, Progress: r.Progress,
		AddFeeds: func(begin func(source.Feed) error, emit func(rdf.Triple) error) (rdf.Prefixes, error) {
			if r.Vet != nil {
				emit = r.Vet(emit)
			}
			return (&reader{begin: begin, emit: emit, record: note, keep: ingest.KeepIn(ctx)}).read(backup, r.Limit)
		},
	})
	if err != nil || len(records) == 0 {
		return written, nil, err
	}
	differing, err := addRecords(context.WithoutCancel(ctx), r.Records, records)
	if err != nil {
		return written, nil, fmt.Errorf("the triples were restored, but not the cases and invitations; load the backup again: %w", err)
	}
	if differing > 0 {
		warnings = []string{"the store has its own state of " + plaintext.Count(differing, "record") + " of cases or invitations, and keeps that"}
	}
	return written, warnings, nil
}
