// Package protocol is what the servers of a walk tell each other: batches of
// tasks one way, and reports of events the other. Package wire spells it in bytes.
package protocol

import (
	"fmt"
	"math"
	"math/rand/v2"
	"time"

	"github.com/google/uuid"

	"pets/internal/evaltree"
	"pets/internal/rdf"
	"pets/internal/walk/refs"
	"pets/internal/walk/result"
)

// MaxTTL is the most that a wire header can hold.
const MaxTTL = math.MaxUint16

// Instance tells one running engine from every other, whatever its address.
type Instance uint64

// Stream takes the answer to a batch, from one goroutine at a time.
type Stream interface {
	// Acknowledge says that the batch has arrived, and more may be sent.
	Acknowledge()
	// Report takes the next part of the answer. Its lists hold only during the call.
	Report(report Report) error
}

// Receiver is the Stream at the sending end.
type Receiver interface {
	Stream
	// Problem takes what went wrong with some tasks, while others went well.
	Problem(problem result.Problem)
}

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
	// Everywhere puts every step to every server.
	Everywhere bool
	// Verdict asks only whether anything matches, and for no name in the answer.
	Verdict bool
	// WantsOneState asks for a warning from a server that may show another state of its data to the query's next walk.
	WantsOneState bool
	// WantsAges asks each server when it last loaded data.
	WantsAges bool
	// InTime keeps the walk to time, and WantsTimes asks for those of its edges.
	InTime, WantsTimes bool

	// Branch is 0 until the walk passes a grant. Then it is the mark of the last
	// run under one, so that what two callers of that server ask for stays apart
	// behind it too, and Steps are those that every grant on the way allows.
	Branch Mark
	Steps  Steps
}

// Mark is a random number that names one run.
type Mark uint64

// IsGranted reports whether the walk has passed a grant.
func (j Job) IsGranted() bool { return j.Branch != 0 }

// Nowhere stands in for a node that has no bearing, or must not be named.
const Nowhere rdf.Term = "<" + rdf.NamespaceNode + "nowhere>"

const attemptCountBits = 8

// FirstAttempt returns the Attempt of a new walk.
func FirstAttempt() uint64 { return rand.Uint64() << attemptCountBits }

// OwnAttempt is FirstAttempt for a walk that a query begins itself, where another
// might be begun by a packet of type 1 that the query has caused.
func OwnAttempt(query uuid.UUID) uint64 {
	return ownMark(query)<<ownMarkShift | FirstAttempt()&(1<<ownMarkShift-1)
}

// IsOwn reports whether the job began with OwnAttempt.
func (j Job) IsOwn() bool { return j.Attempt>>ownMarkShift == ownMark(j.Query) }

// The mark lies within the attempt, so that older servers pass it on.
const ownMarkShift = 48

func ownMark(query uuid.UUID) uint64 { return uint64(query[0])<<8 | uint64(query[1]) }

// Walk is the same for all the attempts of one walk.
func (j Job) Walk() uint64 { return j.Attempt >> attemptCountBits }

// Batch is what one request hands to a peer.
type Batch struct {
	Job      Job
	TimeLeft time.Duration
	// QueryTimeLeft is how long the query may go on, with this walk or others.
	QueryTimeLeft time.Duration
	Tasks         []Task
	// Probe asks only for the outcomes of the tests that follow each task's
	// leaf, here and wherever this server's pointers lead.
	Probe bool
	// ForRecords makes a probe ask for the records of each task's node, in place of tests.
	// A task that seeks is for all servers, and any other for the node's homes.
	ForRecords bool
	// Told lists the servers that need not be passed the tasks meant for all,
	// or a probe, because they have them already.
	// The first is the sender.
	Told []Instance

	// Linked lists the sender's partners, which get each task that concerns them.
	Linked []Instance
	// Via lists the runs that wait for this batch, from the first. A walk that
	// comes back to one of their servers goes on in that run.
	Via []Mark
	// Shunned lists the servers that were granted only a verdict on this walk,
	// and so must not be handed any node of it.
	Shunned []Instance
	// Tickets name links from servers on the way to partners that do not list
	// them. Such a partner cannot know what they have, so it hands all back.
	Tickets []uint64
	// Blind marks a batch that is handed back so: many of its nodes are not there.
	Blind bool
	// Unawaited says that the sender waits for no acknowledgement.
	Unawaited bool
	// Inquiry is the same for all the probes that one server's question causes.
	Inquiry uint64
	// Question is that of a probe with no tasks. Only a server with the capability Roles is asked one.
	Question string
	// Caller is who the receiver knows the sender as. It does not travel.
	Caller string
}

// Sender returns the instance that a batch says it is from, or 0.
func (b Batch) Sender() Instance {
	if len(b.Told) == 0 {
		return 0
	}
	return b.Told[0]
}

// Task is a piece of work at one node.
type Task struct {
	Kind TaskKind
	Node rdf.Term
	Leaf int
	TTL  int       // how many more edges may follow
	Hint refs.Hint // of Node
	// Times says when the node holds the goods, as timing.Times spells them.
	Times string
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

// Check reports why a batch from outside cannot belong to a path.
func (b Batch) Check(path *evaltree.Path) error {
	for _, task := range b.Tasks {
		if err := task.Check(path); err != nil {
			return err
		}
	}
	return b.Job.Steps.Check()
}

// Check reports why a task from outside cannot belong to a path.
func (t Task) Check(path *evaltree.Path) error {
	switch {
	case t.Kind < TaskReached || t.Kind > TaskSuggest:
		return fmt.Errorf("there is no task of kind %d", t.Kind)
	case t.Leaf < 0 || t.Leaf >= len(path.Steps) || t.Kind == TaskTake && t.Leaf == 0:
		return fmt.Errorf("leaf %d is out of range: the query's last leaf is %d", t.Leaf, len(path.Steps)-1)
	case t.TTL < 0 || t.TTL > MaxTTL:
		return fmt.Errorf("TTL %d is out of range", t.TTL)
	case t.Node.IsBlank():
		return fmt.Errorf("the blank node %s cannot be handed to another server", t.Node)
	}
	return nil
}
