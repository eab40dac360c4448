package node

import (
	"context"
	"io"
	"strings"
	"time"

	"pets/internal/ingest"
	"pets/internal/ingest/format"
	"pets/internal/rdf"
	"pets/internal/source"
)

// Capture adds an EPCIS document to the caller's own feed. If it is to proceed, a faulty event does not keep out the others.
func (e *Editor) Capture(ctx context.Context, body io.Reader, proceeds bool) (*Job, error) {
	job := &Job{Created: time.Now().UTC().Truncate(time.Millisecond), Proceeds: proceeds, caller: e.session.Caller.Name}
	var options ingest.Options
	if proceeds {
		options.Skip = func(fault error) {
			if len(job.Faults) < maxUploadWarnings {
				e.session.node.Logger.Warn("an event was passed over", "feed", e.OwnFeed(), "error", fault)
				job.Faults = append(job.Faults, fault.Error())
			} else if len(job.Faults) == maxUploadWarnings {
				job.Faults = append(job.Faults, "more events were passed over, which are not listed")
			}
		}
	}
	loaded, err := e.capture(ctx, e.uploadOf(body), options)
	if err != nil {
		return nil, err
	}
	job.Added, job.Finished = loaded.Added, time.Now().UTC().Truncate(time.Millisecond)
	e.session.node.Jobs.add(job)
	return job, nil
}

// CaptureEvent takes one event, and returns its name.
func (e *Editor) CaptureEvent(ctx context.Context, body io.Reader) (event rdf.Term, added int, err error) {
	upload := e.uploadOf(body)
	loaded, err := e.capture(ctx, func(options ingest.Options, emit format.Emit) (rdf.Prefixes, error) {
		count := 0
		prefixes, err := upload(options, func(t rdf.Triple) error {
			if t.IsTombstone() || t.P == rdf.Type && t.O == rdf.Event && !strings.HasPrefix(t.S.Value(), rdf.NamespaceTransformation) {
				event, count = rdf.Term(strings.Clone(string(t.S))), count+1
			}
			return emit(t)
		})
		if err == nil && count != 1 {
			err = format.ErrorOn(1, "this route takes one event, not %d", count)
		}
		return prefixes, err
	}, ingest.Options{})
	return event, loaded.Added, err
}

func (e *Editor) uploadOf(body io.Reader) ingest.Files {
	return ingest.Upload(body, "", e.session.node.Config.Limits.UploadBytes)
}

func (e *Editor) capture(ctx context.Context, files ingest.Files, options ingest.Options) (ingest.Loaded, error) {
	options.OnlyEvents = true
	options.Warn = func(warning error) { e.session.node.Logger.Warn(warning.Error(), "feed", e.OwnFeed()) }
	return e.Load(ctx, files, options, ingest.Into{Feed: source.Feed{Name: e.OwnFeed()}})
}
