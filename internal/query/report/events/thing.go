package events

import (
	"pets/internal/rdf"
	"pets/internal/walk/timing"
)

// Lot is what goods are counted by: a lot, or failing that a product or a single thing.
type Lot struct {
	Name
	Code, Product string
	// Kin is the same for the lots that are one supplier's goods under the codes of several firms.
	Kin rdf.Term
	// UsedInTablesOf has the servers that link it to what was made of it with no event between.
	UsedInTablesOf []string
	// IsPartial is set if the report has only some of its serials, or only the records that name none.
	IsPartial bool
}

// Thing is a row of a report.
type Thing struct {
	Name
	Code string
	// Lot is nil for what only carries the goods.
	Lot *Lot
	// IsSerial is set for one piece of its Lot.
	IsSerial bool
	// SamePiece stands for all the rows of a serial that has a name at each firm.
	SamePiece *Thing
	IsVessel  bool
	// Doubt says why it only may hold the goods.
	Doubt    string
	Mentions []Mention
	// Loads are the things of the report that were packed in it.
	Loads []Load
}

// Echo marks some of the thing's mentions.
func (t *Thing) Echo(isEcho func(Mention) bool) {
	for i, m := range t.Mentions {
		t.Mentions[i].IsEcho = m.IsEcho || isEcho(m)
	}
}

// Role is the part that a thing plays in an event.
type Role uint8

// The roles.
const (
	Listed Role = iota // as an object, a parent or a child
	Input
	Output
)

// Mention is an entry for a thing in one of an event's lists. One with no Event.Node is a table's word on who has the thing.
type Mention struct {
	*Event
	Role     Role
	Quantity Quantity
	// IsPiece is set if the thing is named by itself, and not as a class.
	IsPiece bool
	// IsEcho is set if the event has the goods under another thing's name.
	IsEcho bool
	// Removed is when an input was taken out again, if it was.
	Removed string
}

// Load is a child in its container, by one event's account.
type Load struct {
	// Event is nil if a table says so.
	*Event
	Child *Thing
	Times timing.Times
	// NearAt, if set, is the one server whose records have the container empty in the Near times. A role hides the loads of others.
	NearAt string
	// Levels may be missing, and then Packed is all that is known.
	Levels  timing.Levels
	Packed  Quantity
	IsPiece bool
	// Reloaded is when the container was loaded again with no unpacking recorded, if it was.
	Reloaded *timing.Span
}

// HasLevels reports false if a grant, or an earlier release, keeps the walk from counting.
func (l Load) HasLevels() bool { return len(l.Levels) > 0 && l.Levels[0].Number != "" }

// QuantityAt returns how much of the child there is at some time.
func (l Load) QuantityAt(at timing.Span) Quantity {
	if l.IsPiece {
		return Piece
	}
	if !l.HasLevels() {
		return l.Packed
	}
	level := l.Levels.During(at)
	number, isKnown := level.Value()
	return Quantity{number, level.Unit, isKnown}
}
