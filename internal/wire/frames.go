package wire

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math/bits"
	"slices"
	"strings"
	"unsafe"

	"pets/internal/base/budget"
	"pets/internal/walk/protocol"
	"pets/internal/walk/refs"
)

// The kinds of frame in the answer to a batch.
const (
	frameReport    = 'R'
	frameHeartbeat = 'H'
	frameEnd       = 'E'
	frameRefusal   = 'X' // only on a link, where there is no status
)

// AnswerKinds lists them.
const AnswerKinds = "RHEX"

// A frame is its kind, its length in 4 bytes, and its body.
const (
	FrameHeadSize = 5
	MaxFrameSize  = 64 << 20
	// termBytesPerFrame keeps reports with long literals far below MaxFrameSize.
	termBytesPerFrame = 1 << 20
)

// Frame is one that has been read.
type Frame struct {
	Kind byte
	Body
}

// Body is some bytes, and the names that the numbers in them stand for.
type Body struct {
	Text      string
	NameTable NameTable
}

// Filler appends the body of a frame.
type Filler func(body []byte, names *NameEncoder) []byte

// Holding returns the filler of a body that is spelt already.
func Holding(spelt []byte) Filler {
	return func(body []byte, _ *NameEncoder) []byte { return append(body, spelt...) }
}

// AppendFrame adds a frame whose body is what fill appends.
func AppendFrame(buffer []byte, kind byte, names *NameEncoder, fill Filler) []byte {
	start := len(buffer) + FrameHeadSize
	buffer = fill(append(buffer, kind, 0, 0, 0, 0), names)
	binary.BigEndian.PutUint32(buffer[start-4:], uint32(len(buffer)-start))
	return buffer
}

func fillEnd(stats budget.Stats) Filler {
	return func(body []byte, _ *NameEncoder) []byte {
		return appendNumber(appendNumber(body, stats.PeerRequests), stats.StoreRequests)
	}
}

// cutReport splits off as much of a report as fits a frame.
func cutReport(report protocol.Report) (first, rest protocol.Report) {
	size := 0
	for i, term := range report.Terms[:max(len(report.Terms)-1, 0)] {
		if size += len(term); size > termBytesPerFrame {
			return protocol.Report{Terms: report.Terms[:i+1]}, protocol.Report{Terms: report.Terms[i+1:], Events: report.Events}
		}
	}
	return report, protocol.Report{}
}

func fillReport(report protocol.Report) Filler {
	return func(body []byte, names *NameEncoder) []byte {
		body = appendNumber(body, len(report.Terms))
		for i := range report.Terms {
			term, hint := report.Term(i)
			body = names.appendTerm(body, term, hint)
		}
		body = appendNumber(body, len(report.Events))
		var previous eventFields
		for i := range report.Events {
			body = appendEvent(body, &report.Events[i], &previous)
		}
		return body
	}
}

// eventFields are an event's numbers, in wire order.
type eventFields [6]uint32

// appendEvent writes only the fields that differ from the previous event's. One
// edge after another mostly differs in a single term.
func appendEvent(buffer []byte, e *protocol.Event, previous *eventFields) []byte {
	fields := eventFields{uint32(e.Node), uint32(e.Predicate), uint32(e.Other), uint32(e.Server), e.Leaf, e.Detail}
	var changed byte
	at := len(buffer) + 1
	buffer = append(buffer, byte(e.Kind), 0)
	for i := range fields {
		if fields[i] != previous[i] {
			changed, previous[i], buffer = changed|1<<i, fields[i], appendNumber(buffer, fields[i])
		}
	}
	buffer[at] = changed
	return buffer
}

// readReport fills a report, whose lists it uses again.
func readReport(body Body, report *protocol.Report) error {
	d := decoder{rest: body.Text, words: body.NameTable}
	count := d.countOfTerms(3)
	report.Terms, report.Hints = resized(report.Terms, count), resized(report.Hints, count)
	for i := range count {
		report.Terms[i], report.Hints[i] = d.term()
	}
	report.Events = resized(report.Events, d.count(2))
	var f eventFields
	for i := range report.Events {
		kind, changed := d.byte(), d.byte()
		for changed &= 1<<len(f) - 1; changed != 0; changed &= changed - 1 {
			f[bits.TrailingZeros8(changed)] = d.number()
		}
		report.Events[i] = protocol.Event{
			Kind: protocol.EventKind(kind),
			Node: refs.Ref(f[0]), Predicate: refs.Ref(f[1]), Other: refs.Ref(f[2]), Server: refs.Ref(f[3]),
			Leaf: f[4], Detail: f[5],
		}
	}
	return d.err
}

func resized[T any](list []T, length int) []T { return slices.Grow(list[:0], length)[:length] }

func decodeEnd(body string) (budget.Stats, error) {
	d := decoder{rest: body}
	return budget.Stats{PeerRequests: int(d.number()), StoreRequests: int(d.number())}, d.err
}

// ErrNonsense marks what breaks the format.
var ErrNonsense = errors.New("its answer makes no sense")

func readFrame(source io.Reader) (frame Frame, err error) {
	var head [FrameHeadSize]byte
	if _, err := io.ReadFull(source, head[:]); err != nil {
		return frame, err
	}
	frame.Kind = head[0]
	size := binary.BigEndian.Uint32(head[1:])
	if strings.IndexByte(AnswerKinds, frame.Kind) < 0 || size > MaxFrameSize {
		return frame, fmt.Errorf("%w: a frame begins with %q", ErrNonsense, head[:])
	}
	frame.Text, err = ReadBody(source, int64(size))
	return frame, err
}

// trustedSize is the most memory that is taken on a sender's word.
const trustedSize = 256 << 10

// ReadBody reads just so many bytes.
func ReadBody(source io.Reader, size int64) (string, error) {
	if size <= trustedSize {
		body := make([]byte, size)
		_, err := io.ReadFull(source, body)
		return unsafe.String(unsafe.SliceData(body), size), err // nothing else has the bytes
	}
	body, err := ReadString(io.LimitReader(source, size))
	if err == nil && int64(len(body)) < size {
		err = io.ErrUnexpectedEOF
	}
	return body, err
}
