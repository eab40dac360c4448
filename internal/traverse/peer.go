package traverse

import (
	"context"
	"time"

	"github.com/google/uuid"

	"pets/internal/rdf"
	"pets/internal/result"
)

// Network finds the servers that this one can reach.
type Network interface {
	// Peer returns the server at an address, as a hasIP record spells it.
	Peer(address string) Peer
	// Configured returns the servers that are known without any record.
	Configured() []Peer
}

// Peer is another server.
type Peer interface {
	// Name labels the server in errors.
	Name() string
	// Location is the same for two peers that are one server.
	Location() string
	// Instance is that of the engine which last answered there, or 0.
	Instance() Instance
	// Send hands over a batch, and returns when the answer has ended. Its error
	// is a *PeerError or comes from the receiver.
	Send(ctx context.Context, batch Batch, receiver Receiver) error
}

// Instance tells one running engine from every other, whatever its address.
type Instance uint64

// Stream takes the answer to a batch, from one goroutine at a time.
type Stream interface {
	// Acknowledge says that the batch has arrived, and more may be sent.
	Acknowledge()
	// Report takes the next part of the answer. Only a Receiver may keep it.
	Report(report Report) error
}

// Receiver is the Stream at the sending end.
type Receiver interface {
	Stream
	// Problem takes what went wrong with some tasks, while others went well.
	Problem(problem result.Problem)
}

// PeerError says why a batch got no whole answer.
type PeerError struct {
	Kind    result.ProblemKind
	Message string
	// Delivered is set if the peer may have begun work. It may then have been
	// carrying the results of other servers, which are lost with it.
	Delivered bool
	// Passing is set if the fault says nothing about the peer's health, as when
	// a kept-alive connection turns out to be closed.
	Passing bool
}

func (e *PeerError) Error() string { return e.Message }

// Job is one attempt at a query. Batches of the same job share a run.
type Job struct {
	Query   uuid.UUID
	Attempt uint64 // random for each walk, but for its last byte, which counts
	Path    string // with full IRIs

	Private     bool // the caller, and every server on the way, may see private data
	MatchesOnly bool // no edges or ends are wanted
	Prune       bool // the verdicts of guards are wanted
	// ExactTTL expands a state again when it arrives with more TTL left. That
	// is work which matters only if the TTL cuts the walk somewhere.
	ExactTTL bool
}

// Batch is what one request hands to a peer.
type Batch struct {
	Job      Job
	TimeLeft time.Duration
	Tasks    []Task
	// Probe asks only for the outcomes of the tests that follow each task's
	// leaf, here and wherever this server's pointers lead.
	Probe bool
	// Told lists the servers that need not be passed the tasks meant for all,
	// or a probe, because they have them already.
	Told []Instance
}

// Task is a piece of work at one node.
type Task struct {
	Kind TaskKind
	Node rdf.Term
	Leaf int
	TTL  int // how many more edges may follow
}

// TaskKind says what a task asks for.
type TaskKind uint8

// The kinds of task. Their numbers are part of the wire format.
const (
	// TaskReached: the walk came to this false node along Leaf.
	TaskReached TaskKind = iota + 1
	// TaskTake: take Leaf from this node. A backward leaf is meant for all servers.
	TaskTake
	// TaskSeek: start here if you describe this node. Meant for all servers.
	TaskSeek
	// TaskSuggest: offer names like this one. Meant for all servers.
	TaskSuggest
)
