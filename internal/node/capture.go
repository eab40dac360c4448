package node

import (
	"context"
	"io"
	"strings"
	"sync"
	"time"

	"github.com/google/uuid"

	"pets/internal/ingest"
	"pets/internal/ingest/format"
	"pets/internal/rdf"
	"pets/internal/source"
)

const (
	// keptJobs and keptFaults bound the memory of a server that takes captures all day.
	keptJobs   = 50_000
	keptFaults = 50_000
)

// Job is a capture that is on disk.
type Job struct {
	ID                uuid.UUID
	Created, Finished time.Time
	Proceeds          bool
	// Faults says why events were passed over.
	Faults []string
	Added  int

	caller string
}

// Jobs remembers the latest captures. It is safe for concurrent use.
type Jobs struct {
	mu     sync.Mutex
	byID   map[uuid.UUID]*Job
	order  []*Job
	faults int
}

func (j *Jobs) add(job *Job) {
	j.mu.Lock()
	defer j.mu.Unlock()
	if j.byID == nil {
		j.byID = map[uuid.UUID]*Job{}
	}
	j.byID[job.ID], j.order, j.faults = job, append(j.order, job), j.faults+len(job.Faults)
	for len(j.order) > keptJobs || j.faults > keptFaults {
		delete(j.byID, j.order[0].ID)
		j.faults -= len(j.order[0].Faults)
		j.order[0], j.order = nil, j.order[1:]
	}
}

// Find returns nil for the job of another caller.
func (j *Jobs) Find(caller string, id uuid.UUID) *Job {
	j.mu.Lock()
	defer j.mu.Unlock()
	if job := j.byID[id]; job != nil && job.caller == caller {
		return job
	}
	return nil
}

// Capture adds an EPCIS document to the caller's own feed. If it is to proceed, a faulty event does not keep out the others.
func (e *Editor) Capture(ctx context.Context, body io.Reader, proceeds bool) (*Job, error) {
	job := &Job{ID: uuid.New(), Created: time.Now().UTC(), Proceeds: proceeds, caller: e.session.Caller.Name}
	var options ingest.Options
	if proceeds {
		options.Skip = func(fault error) {
			if len(job.Faults) < maxUploadWarnings {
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
	job.Added, job.Finished = loaded.Added, time.Now().UTC()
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
