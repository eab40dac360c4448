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
	location string
}

func (m *failureMemory) remember(query uuid.UUID, location string, failure *PeerError, keep time.Duration) {
	key := failureKey{query, location}
	if _, known := m.failures.LoadOrStore(key, failure); !known {
		time.AfterFunc(keep, func() { m.failures.Delete(key) })
	}
}

func (m *failureMemory) recall(query uuid.UUID, location string) *PeerError {
	stored, _ := m.failures.Load(failureKey{query, location})
	failure, _ := stored.(*PeerError)
	return failure
}
