package timing

import (
	"strings"

	"github.com/cespare/xxhash/v2"
	"github.com/shopspring/decimal"

	"pets/internal/rdf"
)

// Record is one thing that a server knows to have happened to a container or a vessel.
type Record struct {
	Kind         RecordKind
	At           Span
	Event, Child Digest
	Quantity     Quantity
}

// RecordKind says what happened.
type RecordKind byte

// The kinds of record. Their letters are part of the wire format.
const (
	Packed   RecordKind = 'a' // a child was added
	Seen     RecordKind = 'o' // or observed there
	Unpacked RecordKind = 'u' // or taken out
	Cleared  RecordKind = 'x' // all children were
	IsVessel RecordKind = 'v'
	Filled   RecordKind = 'f'
	Emptied  RecordKind = 'z'
)

// Digest stands for an event or a child, so that a timeline names no other trip's goods.
type Digest uint64

// AnyChild stands for all of an event's, at a container from which none is taken by name.
const AnyChild Digest = 0

// DigestOf differs from one container to the next.
func DigestOf(container, term rdf.Term) Digest {
	var hash xxhash.Digest
	hash.Reset()
	_, _ = hash.WriteString(string(container)) // it never fails
	_, _ = hash.WriteString(string(term))
	return Digest(hash.Sum64())
}

// Quantity is how much of a child, as it was written. The zero one is not known.
type Quantity struct{ Number, Unit string }

// SomeQuantity is not known either, but a DELETE of it may leave a rest.
var SomeQuantity = Quantity{Number: "?"}

// Plus adds up two entries of one event.
func (q Quantity) Plus(other Quantity) Quantity {
	a, aKnown := q.Value()
	b, bKnown := other.Value()
	if !aKnown || !bKnown || q.Unit != other.Unit {
		return SomeQuantity
	}
	return Quantity{a.Add(b).String(), q.Unit}
}

// longestNumber keeps exact sums cheap.
const longestNumber = 60

// Value reports false of a quantity that is not known.
func (q Quantity) Value() (decimal.Decimal, bool) {
	if !q.isKnown() {
		return decimal.Decimal{}, false
	}
	number, err := decimal.NewFromString(q.Number)
	return number, err == nil
}

func (q Quantity) isKnown() bool {
	digits, points := 0, 0
	for _, c := range []byte(q.Number) {
		switch {
		case '0' <= c && c <= '9':
			digits++
		case c == '.':
			points++
		default:
			return false
		}
	}
	return digits > 0 && points <= 1 && digits <= longestNumber
}

func (q Quantity) isZero() bool { return q.isKnown() && strings.Trim(q.Number, "0.") == "" }
