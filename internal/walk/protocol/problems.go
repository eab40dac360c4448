package protocol

import (
	"encoding/json"
	"slices"

	"pets/internal/walk/refs"
	"pets/internal/walk/result"
)

var problemKinds = []result.ProblemKind{result.ProblemTTL, result.ProblemPeer, result.ProblemStore, result.ProblemLimit, result.ProblemDenied, result.ProblemUnsupported}

// Flags of an EventProblem.
const (
	// FlagVague: nodes besides the named one may lack their steps.
	FlagVague = 1 << iota
	// FlagLost: results of healthy servers may be lost, so walk again.
	FlagLost
	// FlagPassing: forget the problem if the query is walked again.
	FlagPassing
	// FlagShared: those other nodes may have been on several servers, of which one calls them ends.
	FlagShared
	// FlagUnfound: forget the problem if any server describes its node, which is a sought start.
	FlagUnfound
)

// Texts numbers the texts of events.
type Texts interface {
	OfText(text string) refs.Ref
}

// fields go in an event's Predicate, which older servers pass on unread.
type fields struct {
	Code    result.Code `json:"code"`
	Server  string      `json:"server,omitempty"`
	Subject string      `json:"subject,omitempty"`
	Detail  string      `json:"detail,omitempty"`
}

func (f fields) number(texts Texts) refs.Ref {
	spelt, _ := json.Marshal(f) // it has only texts
	return texts.OfText(string(spelt))
}

// ProblemEvent returns an EventProblem that still lacks its node.
func ProblemEvent(texts Texts, problem result.Problem, flags uint32) Event {
	return Event{
		Kind: EventProblem, Leaf: uint32(slices.Index(problemKinds, problem.Kind)), Detail: flags,
		Server: texts.OfText(problem.Server), Other: texts.OfText(problem.Message()),
		Predicate: fields{Code: problem.Reason(), Subject: problem.Subject, Detail: problem.Detail}.number(texts),
	}
}

// WarningEvent returns an EventWarning.
func WarningEvent(texts Texts, warning result.Warning) Event {
	return Event{Kind: EventWarning, Other: texts.OfText(warning.Message()), Predicate: fields(warning).number(texts)}
}

// At returns the event with a node.
func (e Event) At(node refs.Ref) Event {
	e.Node = node
	return e
}

// ProblemKind returns the kind of an EventProblem.
func (e Event) ProblemKind() result.ProblemKind { return problemKinds[e.Leaf] }

func (e Event) fields(texts *refs.Terms) (f fields, has bool) {
	return f, e.Predicate != 0 && json.Unmarshal([]byte(texts.Text(e.Predicate)), &f) == nil && f.Code != ""
}

// Problem undoes ProblemEvent.
func (e Event) Problem(texts *refs.Terms) result.Problem {
	server, message := texts.Text(e.Server), texts.Text(e.Other)
	f, has := e.fields(texts)
	if !has {
		return result.ReadProblem(e.ProblemKind(), server, message)
	}
	problem := result.Problem{Kind: e.ProblemKind(), Server: server, Subject: f.Subject, Detail: f.Detail}
	if f.Code != problem.Reason() || f.Subject != "" {
		problem.Code = f.Code
	}
	if problem.Message() != message { // a code of a later release
		problem.Detail = message
	}
	return problem
}

// Warning undoes WarningEvent.
func (e Event) Warning(texts *refs.Terms) result.Warning {
	f, has := e.fields(texts)
	if message := texts.Text(e.Other); !has {
		return result.ReadWarning(message)
	} else if result.Warning(f).Message() != message {
		f.Detail = message
	}
	return result.Warning(f)
}
