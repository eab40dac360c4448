// Package cases keeps recalls as cases: each is a saved report that follows the data, with the
// notices that go to its receivers and the replies that come back.
//
// All that is true of a case is in its record, which changes by compare-and-set. A message between
// firms is the whole state of one notice or one reply, with a number that rises, so it may be sent
// any number of times and in any order. What is due to be sent follows from the record.
package cases

import (
	"net/url"
	"slices"
	"time"

	"pets/internal/query/report/events"
	"pets/internal/rdf"
)

// Subject is what a recall is about. It passes from tier to tier.
type Subject struct {
	Reason   string `json:"reason"`
	Severity string `json:"severity,omitempty"`
	Mock     bool   `json:"mock"`
	// First is the firm that began the recall, if that chose to be named.
	First string `json:"first,omitempty"`
}

// record is a case as it is stored.
type record struct {
	ID string
	// Nonce ties its other records to it. A restore into a store that has cases brings those of another case with the same ID.
	Nonce string
	// Recall is the same at every firm that the recall reaches.
	Recall string
	Subject
	// Contact is whom this firm's receivers should call, and Wording the reason that they are given, if that is another.
	Contact, Wording string
	OpenedBy         string
	Opened, Closed   time.Time

	// Asked is nil unless the recall began here.
	Asked *question
	// Received is in the order of arrival.
	Received []*received
	Lines    []*line

	Own  ownState
	Wide wideState
	// events are those that the webhook is yet to be given.
	events []event
}

// question is the recall that someone asked for.
type question struct {
	Parameters url.Values
	TTL        int
	Everywhere bool
	// Private is set if the asker might see what is private, and HasPrivate once the data has had any.
	Private, HasPrivate bool
	// Starts are the things that were found. Once all are, they are not looked for again, unless the report NeedsSearch.
	Starts                 []rdf.Term
	IsSettled, NeedsSearch bool
	// Arrivals are the goods that the report has coming to this firm, of which its own data may know only the pallet.
	Arrivals []Delivery
}

// ownState is what came of the last recall of this firm's own data.
type ownState struct {
	// Turn rises with each change, and Inputs is a digest of what was asked.
	Turn   int
	Inputs string
	Starts []rdf.Term
	Gaps   []string
}

// wideState tells of the last version of the report.
type wideState struct {
	Version            int
	Inputs, Digest     string
	Complete, HasFault bool
	Size               string
	Changed            time.Time
	Labels             []string
}

// received is a supplier's notice, and this firm's reply to it.
type received struct {
	From          string
	Notice        notice
	Time, Changed time.Time
	// Unmatched are the deliveries whose lots this firm has no receipt of, by ID.
	Unmatched []string
	Answers   []Answer
	// HeldElsewhere is set if the last answer went to several suppliers, and another adds up its quantity.
	HeldElsewhere bool
	Out           outgoing
}

// line is one direct receiver.
type line struct {
	Number int
	Party  events.Name
	// Partner is empty for a firm with no server.
	Partner, Email, Phone string
	// Due is what the data says that it got, and Given what its notice says.
	Due, Given []Delivery

	// Notified is when it was decided to tell it, and Told when the notice first arrived or was written as a letter.
	Notified, Told time.Time
	Out            outgoing
	// Written is the number of the last notice that was written as a letter. Grown is that of the last one with other deliveries, whose digest is Listed.
	Written, Grown int64
	Listed         string

	Answers []Answer
	// Covered are the deliveries that it had been told of when it last answered, by ID.
	Covered []string
	// Heard is the last reply of its server.
	Heard *reply
}

// outgoing is how it stands with a message.
type outgoing struct {
	// Number is that of the message as it is now, whose Digest is kept to see it change.
	Number, Arrived int64
	Digest          string
	Refusal         string
}

// The states of a case.
const (
	Open        = "open"
	Unconfirmed = "unconfirmed"
	Closed      = "closed"
)

func (c *record) isClosed() bool { return !c.Closed.IsZero() }

func (c *record) isUnconfirmed() bool {
	return slices.ContainsFunc(c.Received, func(r *received) bool { return len(r.Unmatched) > 0 })
}

func (c *record) state() string {
	switch {
	case c.isClosed():
		return Closed
	case c.isUnconfirmed():
		return Unconfirmed
	default:
		return Open
	}
}

// parent is the notice under which this firm is counted, so that it counts once however many ways lead to it.
func (c *record) parent() *received {
	if c.Asked != nil {
		return nil
	}
	return c.Received[0]
}

func (c *record) receivedFrom(partner string) *received {
	return find(c.Received, func(r *received) bool { return r.From == partner })
}

func (c *record) lineOf(partner string) *line {
	return find(c.Lines, func(l *line) bool { return l.Partner == partner && l.isNotified() })
}

func (l *line) isNotified() bool { return !l.Notified.IsZero() }

func find[T any](list []*T, fits func(*T) bool) *T {
	if at := slices.IndexFunc(list, fits); at >= 0 {
		return list[at]
	}
	return nil
}

func now() time.Time { return time.Now().UTC().Truncate(time.Millisecond) }
