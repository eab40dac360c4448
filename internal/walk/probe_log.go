package walk

import (
	"sync"
	"time"

	"pets/internal/rdf"
	"pets/internal/walk/protocol"
)

// probeLog remembers for a while the questions that this server has passed on.
// Forgetting one too soon repeats requests, and changes no answer.
type probeLog struct {
	mu        sync.Mutex
	questions map[uint64]map[question]bool // by inquiry
}

type question struct {
	steps protocol.Steps
	node  rdf.Term
	leaf  int16
	// partner and times are set if it goes to one that has a role.
	partner, times string
}

// isNew notes a question. One that came through an older server has no inquiry, and is always new.
func (q *probeLog) isNew(inquiry uint64, asked question) bool {
	if inquiry == 0 {
		return true
	}
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.questions == nil {
		q.questions = map[uint64]map[question]bool{}
	}
	if q.questions[inquiry] == nil {
		q.questions[inquiry] = map[question]bool{}
		time.AfterFunc(idleLifetime, func() {
			q.mu.Lock()
			defer q.mu.Unlock()
			delete(q.questions, inquiry)
		})
	}
	isOld := q.questions[inquiry][asked]
	q.questions[inquiry][asked] = true
	return !isOld
}
