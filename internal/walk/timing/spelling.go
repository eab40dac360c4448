package timing

import (
	"encoding/base64"
	"encoding/binary"
)

// Between servers, times, links and records are texts: varints, in Base64. What cannot
// be read of them is taken so that the goods are held for longer.

// speller gives each moment as the difference from the one before, which is mostly small.
type speller struct {
	bytes []byte
	last  Moment
}

func (s *speller) number(n int64) { s.bytes = binary.AppendVarint(s.bytes, n) }

func (s *speller) span(span Span) {
	for _, m := range [...]Moment{span.From, span.Until} {
		s.number(m.Millis - s.last.Millis) // it may wrap round, and then does so again when it is read
		s.number(int64(m.Zone - s.last.Zone))
		s.last = m
	}
}

func (s *speller) quantity(q Quantity) {
	for _, text := range [...]string{q.Number, q.Unit} {
		s.number(int64(len(text)))
		s.bytes = append(s.bytes, text...)
	}
}

func (s *speller) times(t Times) {
	s.number(int64(t.Standing))
	for _, spans := range [...]Spans{t.Held, t.Near} {
		s.number(int64(len(spans)))
		for _, span := range spans {
			s.span(span)
		}
	}
}

func (s *speller) String() string { return base64.RawStdEncoding.EncodeToString(s.bytes) }

// scanner undoes a speller. After a mistake it has nothing left.
type scanner struct {
	bytes  []byte
	text   string // the same, for quantities to share
	last   Moment
	failed bool
}

func newScanner(text string) *scanner {
	bytes, err := base64.RawStdEncoding.DecodeString(text)
	s := &scanner{bytes: bytes, text: string(bytes)}
	s.require(err == nil)
	return s
}

func (s *scanner) require(ok bool) bool {
	if !ok {
		s.bytes, s.failed = nil, true
	}
	return ok
}

func (s *scanner) number() int64 {
	n, size := binary.Varint(s.bytes)
	if !s.require(size > 0) {
		return 0
	}
	s.bytes = s.bytes[size:]
	return n
}

// count is that of things which take a byte at least.
func (s *scanner) count() int {
	n := s.number()
	if !s.require(0 <= n && n <= int64(len(s.bytes))) {
		return 0
	}
	return int(n)
}

func (s *scanner) digest() Digest {
	if !s.require(len(s.bytes) >= 8) {
		return 0
	}
	digest := Digest(binary.BigEndian.Uint64(s.bytes))
	s.bytes = s.bytes[8:]
	return digest
}

func (s *scanner) moment() Moment {
	s.last = Moment{s.last.Millis + s.number(), s.last.Zone + int32(s.number())}
	return s.last
}

func (s *scanner) span() Span {
	span := Span{s.moment(), s.moment()}
	s.require(span.From.Millis <= span.Until.Millis)
	return span
}

func (s *scanner) word() string {
	size := s.count()
	rest := s.text[len(s.text)-len(s.bytes):]
	s.bytes = s.bytes[size:]
	return rest[:size]
}

func (s *scanner) quantity() Quantity { return Quantity{s.word(), s.word()} }

func (s *scanner) spans() Spans {
	spans := make([]Span, s.count())
	for i := range spans {
		spans[i] = s.span()
	}
	return Union(spans...)
}

func (s *scanner) times() Times {
	standing := s.number()
	times := Times{Held: s.spans(), Near: s.spans(), Standing: Standing(standing)}
	if s.failed || len(times.Held) == 0 || standing < 0 || standing > int64(Asked) {
		return AllTimes
	}
	return times
}

// String spells the times for another server. All times are the empty text.
func (t Times) String() string {
	if t.IsAll() {
		return ""
	}
	var s speller
	s.times(t)
	return s.String()
}

// ReadTimes undoes String.
func ReadTimes(text string) Times { return newScanner(text).times() }

// String spells the link for another server.
func (l Link) String() string {
	var s speller
	s.times(l.Times)
	for _, level := range l.Levels {
		s.span(level.At)
		s.quantity(level.Quantity)
	}
	return s.String()
}

// ReadLink undoes String.
func ReadLink(text string) Link {
	s := newScanner(text)
	link := Link{Times: s.times()}
	for len(s.bytes) > 0 {
		link.Levels = append(link.Levels, Level{s.span(), s.quantity()})
	}
	if s.failed {
		link.Levels = nil
	}
	return link
}

// SpellRecords is for another server.
func SpellRecords(records []Record) string {
	s := speller{bytes: make([]byte, 0, 40*len(records))}
	for _, r := range records {
		s.number(int64(r.Kind))
		s.span(r.At)
		s.bytes = binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint64(s.bytes, uint64(r.Event)), uint64(r.Child))
		s.quantity(r.Quantity)
	}
	return s.String()
}

// AppendRecords undoes SpellRecords, for all of a text or none of it.
func AppendRecords(records []Record, text string) []Record {
	s, before := newScanner(text), len(records)
	for len(s.bytes) > 0 {
		records = append(records, Record{RecordKind(s.number()), s.span(), s.digest(), s.digest(), s.quantity()})
	}
	if s.failed {
		return records[:before]
	}
	return records
}
