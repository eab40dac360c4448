package wire

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"strings"
	"unsafe"

	"pets/internal/protocol"
	"pets/internal/rdf"
	"pets/internal/refs"
	"pets/internal/result"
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

// AppendFrame adds a frame whose body is what fill appends.
func AppendFrame(buffer []byte, kind byte, fill func([]byte) []byte) []byte {
	start := len(buffer) + FrameHeadSize
	buffer = fill(append(buffer, kind, 0, 0, 0, 0))
	binary.BigEndian.PutUint32(buffer[start-4:], uint32(len(buffer)-start))
	return buffer
}

func appendHeartbeat(buffer []byte) []byte {
	return AppendFrame(buffer, frameHeartbeat, func(body []byte) []byte { return body })
}

func appendEnd(buffer []byte, stats result.Stats) []byte {
	return AppendFrame(buffer, frameEnd, func(body []byte) []byte {
		return appendNumber(appendNumber(body, stats.PeerRequests), stats.StoreRequests)
	})
}

func appendReport(buffer []byte, report protocol.Report) []byte {
	size := 0
	for i, term := range report.Terms[:max(len(report.Terms)-1, 0)] {
		if size += len(term); size > termBytesPerFrame {
			buffer = appendReport(buffer, protocol.Report{Terms: report.Terms[:i+1]})
			return appendReport(buffer, protocol.Report{Terms: report.Terms[i+1:], Events: report.Events})
		}
	}
	return AppendFrame(buffer, frameReport, func(body []byte) []byte {
		body = appendNumber(body, len(report.Terms))
		for _, term := range report.Terms {
			body = appendText(body, term)
		}
		body = appendNumber(body, len(report.Events))
		var previous eventFields
		for _, event := range report.Events {
			body, previous = appendEvent(body, event, previous)
		}
		return body
	})
}

// eventFields are an event's numbers, in wire order.
type eventFields [6]uint32

// appendEvent writes only the fields that differ from the previous event's. One
// edge after another mostly differs in a single term.
func appendEvent(buffer []byte, e protocol.Event, previous eventFields) ([]byte, eventFields) {
	fields := eventFields{uint32(e.Node), uint32(e.Predicate), uint32(e.Other), uint32(e.Server), e.Leaf, e.Detail}
	buffer = append(buffer, byte(e.Kind), 0)
	changed := len(buffer) - 1
	for i, field := range fields {
		if field != previous[i] {
			buffer[changed] |= 1 << i
			buffer = appendNumber(buffer, field)
		}
	}
	return buffer, fields
}

func decodeReport(body string) (protocol.Report, error) {
	d := decoder{rest: body}
	report := protocol.Report{Terms: make([]rdf.Term, d.count(3))}
	for i := range report.Terms {
		report.Terms[i] = d.term()
	}
	report.Events = make([]protocol.Event, d.count(2))
	var f eventFields
	for i := range report.Events {
		kind, changed := d.byte(), d.byte()
		for field := range f {
			if changed&(1<<field) != 0 {
				f[field] = d.number()
			}
		}
		report.Events[i] = protocol.Event{
			Kind: protocol.EventKind(kind),
			Node: refs.Ref(f[0]), Predicate: refs.Ref(f[1]), Other: refs.Ref(f[2]), Server: refs.Ref(f[3]),
			Leaf: f[4], Detail: f[5],
		}
	}
	return report, d.err
}

func decodeEnd(body string) (result.Stats, error) {
	d := decoder{rest: body}
	return result.Stats{PeerRequests: int(d.number()), StoreRequests: int(d.number())}, d.err
}

// ErrNonsense marks what breaks the format.
var ErrNonsense = errors.New("its answer makes no sense")

// Frames returns the next frame of an answer.
type Frames func() (kind byte, body string, err error)

func readFrame(source io.Reader) (kind byte, body string, err error) {
	var head [FrameHeadSize]byte
	if _, err := io.ReadFull(source, head[:]); err != nil {
		return 0, "", err
	}
	kind, size := head[0], binary.BigEndian.Uint32(head[1:])
	if strings.IndexByte(AnswerKinds, kind) < 0 || size > MaxFrameSize {
		return 0, "", fmt.Errorf("%w: a frame begins with %q", ErrNonsense, head[:])
	}
	body, err = ReadBody(source, int64(size))
	return kind, body, err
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
