package node

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"math/rand/v2"
	"slices"
	"sync"
	"time"
)

// keptJobs and keptFaults bound the memory of a server that takes captures all day.
const keptJobs, keptFaults = 50_000, 50_000

// Job is a capture that is on disk.
type Job struct {
	// ID holds all of the job but the wording of its faults, so any replica can answer for it, also after a restart.
	ID                string
	Created, Finished time.Time
	Proceeds          bool
	// Faults says why events were passed over.
	Faults []string
	Added  int

	caller string
}

// receipt is what an ID spells. Its sum tells a slip or another caller's job; one that is made up misleads only its maker.
type receipt struct {
	Created, Finished   int64
	Proceeds, HasFaults bool
	Chance              uint32
}

func (r receipt) id(caller string) string {
	packed, _ := binary.Append(nil, binary.BigEndian, r) // its size is fixed
	sum := sha256.Sum256(append(bytes.Clone(packed), caller...))
	return hex.EncodeToString(append(packed, sum[:8]...))
}

// Jobs remembers the latest captures. It is safe for concurrent use.
type Jobs struct {
	mu     sync.Mutex
	byID   map[string]*Job
	order  []*Job
	faults int
}

func (j *Jobs) add(job *Job) {
	job.ID = receipt{job.Created.UnixMilli(), job.Finished.UnixMilli(), job.Proceeds, len(job.Faults) > 0, rand.Uint32()}.id(job.caller)
	j.mu.Lock()
	defer j.mu.Unlock()
	if j.byID == nil {
		j.byID = map[string]*Job{}
	}
	j.byID[job.ID], j.order, j.faults = job, append(j.order, job), j.faults+len(job.Faults)
	for len(j.order) > keptJobs || j.faults > keptFaults {
		delete(j.byID, j.order[0].ID)
		j.faults -= len(j.order[0].Faults)
		j.order[0], j.order = nil, j.order[1:]
	}
}

// Find returns nil for the job of another caller.
func (j *Jobs) Find(caller, id string) *Job {
	var r receipt
	packed, _ := hex.DecodeString(id) // what is cut short fails below
	if _, err := binary.Decode(packed, binary.BigEndian, &r); err != nil || r.id(caller) != id {
		return nil
	}
	j.mu.Lock()
	defer j.mu.Unlock()
	if job := j.byID[id]; job != nil {
		return job
	}
	job := &Job{ID: id, Created: time.UnixMilli(r.Created).UTC(), Finished: time.UnixMilli(r.Finished).UTC(), Proceeds: r.Proceeds}
	if r.HasFaults {
		job.Faults = []string{"some events were passed over; the answer to the capture and the server's log say which"}
	}
	return job
}

// Latest lists a caller's remembered jobs, the newest first. If an ID is given, they are those before it.
func (j *Jobs) Latest(caller, before string, most int) (jobs []*Job) {
	j.mu.Lock()
	defer j.mu.Unlock()
	for _, job := range slices.Backward(j.order) {
		if before == "" && job.caller == caller && len(jobs) < most {
			jobs = append(jobs, job)
		} else if job.ID == before {
			before = ""
		}
	}
	return jobs
}
