package traverse

import (
	"sync"
	"time"

	"github.com/google/uuid"
)

// failureMemory keeps a query from going back to a peer that has failed it. A
// hung peer then costs its wait once, and a second attempt goes round it.
type failureMemory struct {
	failures sync.Map // from failureKey to *PeerError
}

type failureKey struct {
	query    uuid.UUID
	walk     uint64 // a type 1 peer sends many walks under one UUID
	location string
}

func failureKeyOf(job Job, location string) failureKey {
	return failureKey{job.Query, job.Attempt >> attemptCountBits, location}
}

func (m *failureMemory) remember(job Job, location string, failure *PeerError, keep time.Duration) {
	key := failureKeyOf(job, location)
	if _, known := m.failures.LoadOrStore(key, failure); !known {
		time.AfterFunc(keep, func() { m.failures.Delete(key) })
	}
}

func (m *failureMemory) recall(job Job, location string) *PeerError {
	stored, _ := m.failures.Load(failureKeyOf(job, location))
	failure, _ := stored.(*PeerError)
	return failure
}
