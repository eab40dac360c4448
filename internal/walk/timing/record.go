package timing

import (
	"strconv"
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
	return Digest(xxhash.Sum64String(string(container) + string(term)))
}

// Quantity is how much of a child, as it was written. The zero one is not known.
type Quantity struct{ Number, Unit string }

// SomeQuantity is not known either, but a DELETE of it may leave a rest.
var SomeQuantity = Quantity{Number: "?"}

// Plus adds up two entries of one event.
func (q Quantity) Plus(other Quantity) Quantity {
	a, aKnown := q.value()
	b, bKnown := other.value()
	if !aKnown || !bKnown || q.Unit != other.Unit {
		return SomeQuantity
	}
	return Quantity{a.Add(b).String(), q.Unit}
}

// longestNumber keeps exact sums cheap.
const longestNumber = 60

func (q Quantity) value() (decimal.Decimal, bool) {
	if q.Number == "" || len(q.Number) > longestNumber || strings.ContainsAny(q.Number, "eE") {
		return decimal.Decimal{}, false
	}
	number, err := decimal.NewFromString(q.Number)
	return number, err == nil && !number.IsNegative()
}

var separators = strings.NewReplacer(" ", "_", ";", "_", "|", "_")

func (q Quantity) appendTo(text []byte) []byte {
	return append(text, " "+separators.Replace(q.Number)+" "+separators.Replace(q.Unit)+";"...)
}

// SpellRecords is for another server.
func SpellRecords(records []Record) string {
	var text []byte
	for _, r := range records {
		text = append(r.At.appendTo(append(text, byte(r.Kind), ' ')), ' ')
		text = append(strconv.AppendUint(text, uint64(r.Event), 36), ' ')
		text = r.Quantity.appendTo(strconv.AppendUint(text, uint64(r.Child), 36))
	}
	return string(text)
}

// ReadRecords undoes SpellRecords. It passes over what it cannot read, and the stays are then the longer.
func ReadRecords(text string) (records []Record) {
	for line := range strings.SplitSeq(text, ";") {
		fields := strings.Split(line, " ")
		if len(fields) != 9 || len(fields[0]) != 1 {
			continue
		}
		at, ok := readSpan(fields[1:])
		event, eventErr := strconv.ParseUint(fields[5], 36, 64)
		child, childErr := strconv.ParseUint(fields[6], 36, 64)
		if ok && eventErr == nil && childErr == nil {
			records = append(records, Record{RecordKind(fields[0][0]), at, Digest(event), Digest(child), Quantity{fields[7], fields[8]}})
		}
	}
	return records
}
