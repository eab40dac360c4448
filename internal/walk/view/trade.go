package view

import (
	"context"

	"github.com/google/uuid"

	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/walk/names"
	"pets/internal/walk/result"
	"pets/internal/walk/timing"
)

// Trade is one walk's use of the server's records of who delivered what to whom. It stands in for the lists of the partners
// that have roles and, for a caller that has one, it is the view. It is for one goroutine.
type Trade interface {
	// Scope is what the caller's role shows of the things that were admitted. It is nil for any other caller.
	Scope() Scope
	// Meet comes before all that follows.
	Meet(query uuid.UUID, partners TradePartners, way Way)
	HasRole(partner string) bool
	// Admit takes the things that a partner has handed over or, with no name, the starts.
	// It reports whether the scope has gained something at a node that it had before.
	Admit(ctx context.Context, from string, things []Thing) (hasRegrown bool)
	// MayShare reports false if Route would give no partner.
	MayShare(node rdf.Term) bool
	// Route says which partners had some things, or for records, which may know what happened to them.
	Route(ctx context.Context, things []Thing, forRecords bool) []HandOver
	// Records returns those of a container that the caller's role shows, its own and those that it has heard.
	Records(ctx context.Context, container rdf.Term, heard []timing.Record) []timing.Record
	// Summarize works out what lies past the things at which a role has stopped the walk.
	Summarize(ctx context.Context)
	// Findings returns those since it was last called.
	Findings() ([]result.Problem, []result.Warning)
	// Answer is for a question that the caller's own Trade has asked.
	Answer(ctx context.Context, question string) string
	// Holders asks the suppliers which of their deliveries hold some goods.
	Holders(ctx context.Context, sought []Sought) []Holder
	// Unconfirmed checks every hand-over against the other side's records.
	Unconfirmed(ctx context.Context) []Unconfirmed
	// Delivered lists all that has passed between this firm and a caller that has a role.
	Delivered(ctx context.Context) []Goods
}

// Scope is a view that grows as things are admitted.
type Scope interface {
	source.Snapshot
	Holds(node rdf.Term) bool
}

// TradePartners are all of a server's partners, as one walk finds them.
type TradePartners interface {
	Names() []string
	// List is empty if the partner has given none.
	List(partner string) names.Set
	// Ask returns no text and no problem if the partner is of an earlier release.
	Ask(ctx context.Context, partner, question string) (answer string, problem *result.Problem)
}

// Way is where a path leads along links: to what things were made of, and to what they went into.
type Way struct{ Traces, Recalls bool }

// Thing is a node, and when it holds the goods.
type Thing struct {
	Node  rdf.Term
	Times timing.Times
}

// HandOver sends one of some things to a partner.
type HandOver struct {
	At      int
	Partner string
	// Times, unless nil, are all in which the partner may follow it.
	Times timing.Spans
}

// Sought is goods as someone has named them: by any of some names, or by a lot number.
type Sought struct {
	Names []rdf.Term `json:"names,omitempty"`
	Code  string     `json:"code,omitempty"`
}

// Holder says that some delivered things hold what was sought.
type Holder struct {
	At int `json:"at"` // among the sought
	// Goods is what was found, unless a role does not show its name.
	Goods rdf.Term `json:"goods,omitempty"`
	// Maybe are those to which only a record with no lot leads.
	Sure  []rdf.Term `json:"sure,omitempty"`
	Maybe []rdf.Term `json:"maybe,omitempty"`
}

// Summary is all that a role tells of what it withholds.
type Summary struct {
	Lots, Deliveries int
	// IsCut is set if that part is not complete, and IsUnheard if a server's silence is a cause.
	IsCut, IsUnheard bool
}

// Goods are a thing in one delivery, which this firm has sent or else received.
type Goods struct {
	Node   rdf.Term `json:"node"`
	Code   string   `json:"code"`
	Day    string   `json:"day,omitempty"`
	IsSent bool     `json:"sent"`
}

// Unconfirmed is a hand-over of which a partner has no record. Near are codes like it that the partner has.
type Unconfirmed struct {
	Partner string `json:"partner"`
	Goods
	Near []string `json:"near"`
}
