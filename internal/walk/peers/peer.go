// Package peers says which other servers must be asked about a node.
package peers

import (
	"context"
	"errors"

	"pets/internal/walk/protocol"
	"pets/internal/walk/result"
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
	Instance() protocol.Instance
	// Capabilities are those that it named then.
	Capabilities() protocol.Capabilities
	// Send hands over a batch, and returns when the answer has ended. Its error
	// is a *Error or comes from the receiver.
	Send(ctx context.Context, batch protocol.Batch, receiver protocol.Receiver) error
}

// Opener is a Peer that can mostly take a batch with no goroutine to wait for it.
type Opener interface {
	// Open hands over a batch, and does not keep it. It returns nil if that might
	// have to wait. The exchange knocks whenever there is something to read.
	Open(ctx context.Context, batch protocol.Batch, knock chan<- struct{}) Exchange
	// Dismiss says that a job is over, if that can be done in passing.
	Dismiss(job protocol.Job)
}

// Exchange is a batch that is on its way.
type Exchange interface {
	// Read passes on what has come of the answer, and never waits. Its errors are
	// those of Send, and each ends the exchange, as does the end of the context.
	Read(ctx context.Context, receiver protocol.Receiver) (ended bool, err error)
	// Close ends the exchange, unless it has ended.
	Close()
	// Retry is Send for a batch whose exchange has ended with ErrBusy.
	Retry(ctx context.Context, batch protocol.Batch, receiver protocol.Receiver) error
}

// ErrBusy ends an exchange whose batch the peer did not take, but may a little later.
var ErrBusy = errors.New("it is busy")

// Error says why a batch got no whole answer.
type Error struct {
	Kind            result.ProblemKind
	Code            result.Code // if its kind does not say all
	Subject, Detail string
	// Delivered is set if the peer may have begun work. It may then have been
	// carrying the results of other servers, which are lost with it.
	Delivered bool
	// Passing is set if the fault says nothing about the peer's health, as when
	// a kept-alive connection turns out to be closed.
	Passing bool
}

// ReadError finds the code of a refusal, which travels only as a sentence.
func ReadError(kind result.ProblemKind, message string) *Error {
	problem := result.ReadProblem(kind, "", message)
	return &Error{Kind: kind, Code: problem.Code, Subject: problem.Subject, Detail: problem.Detail}
}

// Problem returns the error as the fault of a server.
func (e *Error) Problem(server string) result.Problem {
	return result.Problem{Kind: e.Kind, Code: e.Code, Server: server, Subject: e.Subject, Detail: e.Detail}
}

func (e *Error) Error() string { return e.Problem("").Message() }
