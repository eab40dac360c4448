package peers

import (
	"sync"
	"time"

	"pets/internal/walk/protocol"

	"github.com/google/uuid"
)

// Failures keeps a query from going back to a peer that has failed it. A
// hung peer then costs its wait once, and a second attempt goes round it.
type Failures struct {
	failures sync.Map // from failureKey to *Error
}

type failureKey struct {
	query    uuid.UUID
	walk     uint64 // a type 1 peer sends many walks under one UUID
	location string
}

func failureKeyOf(job protocol.Job, location string) failureKey {
	return failureKey{job.Query, job.Walk(), location}
}

// Remember keeps a failure for some time.
func (m *Failures) Remember(job protocol.Job, location string, failure *Error, keep time.Duration) {
	key := failureKeyOf(job, location)
	if _, known := m.failures.LoadOrStore(key, failure); !known {
		time.AfterFunc(keep, func() { m.failures.Delete(key) })
	}
}

// Recall returns how a peer failed a job's walk, if it did.
func (m *Failures) Recall(job protocol.Job, location string) *Error {
	stored, _ := m.failures.Load(failureKeyOf(job, location))
	failure, _ := stored.(*Error)
	return failure
}
