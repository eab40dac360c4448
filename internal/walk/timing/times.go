// Package timing is the rule by which a walk keeps to time. Time matters at containers
// and at vessels, and nowhere else. When in doubt, the link is kept.
//
// A Timeline is what all servers have recorded of one such thing. It gives each link
// its stay, and a walk carries the Times in which its node holds the goods.
package timing

import (
	"cmp"
	"math"
	"slices"
	"time"

	"pets/internal/rdf"
)

// Moment is a time, with the zone in which it was recorded.
type Moment struct {
	Millis int64
	Zone   int32 // seconds east of UTC
}

// The ends of time.
var (
	Ever  = Moment{Millis: math.MinInt64}
	Never = Moment{Millis: math.MaxInt64}
)

// IsOpen reports whether the moment stands for an end that is not known.
func (m Moment) IsOpen() bool { return m == Ever || m == Never }

// Time returns the moment in its own zone.
func (m Moment) Time() time.Time { return time.UnixMilli(m.Millis).In(time.FixedZone("", int(m.Zone))) }

func momentOf(t time.Time) Moment {
	_, zone := t.Zone()
	return Moment{t.UnixMilli(), int32(zone)}
}

func (m Moment) compare(other Moment) int {
	return cmp.Or(cmp.Compare(m.Millis, other.Millis), cmp.Compare(m.Zone, other.Zone))
}

func earlier(a, b Moment) Moment {
	if b.compare(a) < 0 {
		return b
	}
	return a
}

func later(a, b Moment) Moment {
	if b.compare(a) > 0 {
		return b
	}
	return a
}

// Span has both its ends, so that equal times connect.
type Span struct{ From, Until Moment }

// Always is the span of an event that has no time.
var Always = Span{Ever, Never}

// SpanOf reads a time, or a date as that whole day. One without a zone is in UTC.
func SpanOf(text string) (span Span, ok bool) {
	if moment, err := time.Parse(time.RFC3339, text); err == nil {
		return Span{momentOf(moment), momentOf(moment)}, true
	} else if moment, err := time.Parse("2006-01-02T15:04:05", text); err == nil {
		return Span{momentOf(moment), momentOf(moment)}, true
	}
	for _, layout := range []string{time.DateOnly, time.DateOnly + "Z07:00"} {
		if day, err := time.Parse(layout, text); err == nil {
			return Span{momentOf(day), momentOf(day.Add(24*time.Hour - time.Millisecond))}, true
		}
	}
	return Always, false
}

// SpanOfTerm is SpanOf for a literal.
func SpanOfTerm(term rdf.Term) (Span, bool) {
	if !term.IsLiteral() {
		return Always, false
	}
	return SpanOf(term.Value())
}

func (s Span) compare(other Span) int {
	if s.From.Millis != other.From.Millis {
		return cmp.Compare(s.From.Millis, other.From.Millis)
	}
	return cmp.Or(s.From.compare(other.From), s.Until.compare(other.Until))
}

// Before reports whether a span is sure to be over when another begins.
func (s Span) Before(other Span) bool { return s.Until.Millis < other.From.Millis }

// Meets reports whether two spans share a moment.
func (s Span) Meets(other Span) bool { return !s.Before(other) && !other.Before(s) }

// Hull returns the least span that holds two.
func (s Span) Hull(other Span) Span {
	return Span{earlier(s.From, other.From), later(s.Until, other.Until)}
}

// Spans are in order, and no two meet.
type Spans []Span

// Union takes over some spans in any order.
func Union(spans ...Span) Spans {
	slices.SortFunc(spans, Span.compare)
	union := Spans(spans[:0])
	for _, span := range spans {
		if last := len(union) - 1; last >= 0 && union[last].Meets(span) {
			union[last] = union[last].Hull(span)
		} else {
			union = append(union, span)
		}
	}
	return union
}

// from drops the spans that are over before one.
func (s Spans) from(span Span) Spans {
	at, _ := slices.BinarySearchFunc(s, span.From.Millis, func(own Span, from int64) int { return cmp.Compare(own.Until.Millis, from) })
	return s[at:]
}

// Meets reports whether any of the spans does.
func (s Spans) Meets(span Span) bool {
	rest := s.from(span)
	return len(rest) > 0 && rest[0].Meets(span)
}

// Within returns the parts that lie in a span.
func (s Spans) Within(span Span) (parts Spans) {
	for _, own := range s.from(span) {
		if !own.Meets(span) {
			break
		}
		parts = append(parts, Span{later(own.From, span.From), earlier(own.Until, span.Until)})
	}
	return parts
}

func (s Spans) covers(others Spans) bool {
	return !slices.ContainsFunc(others, func(other Span) bool {
		rest := s.from(other)
		return len(rest) == 0 || rest[0].From.Millis > other.From.Millis || rest[0].Until.Millis < other.Until.Millis
	})
}

// Times says when a thing holds the goods.
type Times struct {
	Held Spans
	// Near are times at which the records have it empty, and so may be off: a shipment or a draw then counts too.
	Near     Spans
	Standing Standing
}

// Standing says how far some times bind their thing.
type Standing uint8

// The standings.
const (
	// Binding is for what is known to be a container or a vessel.
	Binding Standing = iota
	// Tentative is for a child, which its stay binds only if it is one of those itself.
	Tentative
	// Asked is for a start, whose Held are the days that someone asks about.
	Asked
)

// AllTimes is for a thing that holds the goods for good.
var AllTimes = Times{Held: Spans{Always}}

// IsAll reports whether time does not matter.
func (t Times) IsAll() bool { return len(t.Held) == 1 && t.Held[0] == Always }

// With returns the times of both.
func (t Times) With(other Times) Times {
	return Times{Held: Union(slices.Concat(t.Held, other.Held)...), Near: Union(slices.Concat(t.Near, other.Near)...), Standing: max(t.Standing, other.Standing)}
}

// Covers reports whether some other times add nothing.
func (t Times) Covers(other Times) bool {
	return t.Held.covers(other.Held) && t.Near.covers(other.Near) && (other.Standing != Asked || t.Standing == Asked)
}
