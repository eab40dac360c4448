package ingest

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"sync"

	"pets/internal/base/budget"
	"pets/internal/ingest/format"
	"pets/internal/rdf"
	"pets/internal/rdf/turtle"
)

// The refusals of an upload that takes too much.
var (
	ErrTooLarge = errors.New("the upload is too large")
	ErrSwells   = errors.New("the upload's names are far longer in full than as they are written: shorten its prefixes or its base")
	ErrNoMemory = fmt.Errorf("%w: split the file, send it later, or raise --max-memory", budget.ErrMemory)
)

// An upload's triples may be spelt in so many bytes at the outset, for each byte that is read, and for each triple.
const speltAtOutset, speltPerByte, speltPerTriple = 16 << 20, 16, 1 << 10

// Upload is one file, whose name serves only to find its entry in logs.yaml, and may be empty. It unpacks gzip itself, so that the limit holds for what comes out.
func Upload(body io.Reader, logsName string, limit int64) Files {
	return func(options Options, emit format.Emit) (rdf.Prefixes, error) {
		text, head, err := unpack(body)
		if err != nil {
			return nil, err
		} else if strings.HasPrefix(head, gzipMagic) {
			return nil, errors.New("the upload is packed with gzip twice: unpack it first")
		}
		name := "upload"
		if parsesAsTurtle(head) {
			name += ".trig"
		}
		limited, room := &limitedUpload{Reader: text, limit: limit, keep: options.Keep}, int64(speltAtOutset)
		return readOne(name, logsName, limited, options, func(t rdf.Triple) error {
			if room += speltPerTriple - int64(len(t.S)+len(t.P)+len(t.O)); room+speltPerByte*limited.read < 0 {
				return ErrSwells
			}
			return emit(t)
		})
	}
}

type limitedUpload struct {
	io.Reader
	read, limit int64
	keep        func(bytes int) error
}

func (u *limitedUpload) Read(buffer []byte) (int, error) {
	n, err := u.Reader.Read(buffer)
	if u.read += int64(n); u.read > u.limit {
		return 0, ErrTooLarge
	} else if u.keep == nil {
		return n, err
	} else if u.read <= paidInFull {
		return n, cmp.Or(u.keep(n), err)
	}
	return n, cmp.Or(u.keep(0), err)
}

// paidInFull is how much of a text, and of its triples, is paid for: enough to count among the
// large queries. A reader of a stream keeps little of the rest, and what it does keep shows in the heap.
const paidInFull = 2 * budget.Small

// allowance is a load's share in the memory of a server. It is safe for concurrent use.
type allowance struct {
	ctx   context.Context
	mu    sync.Mutex
	meter *budget.Meter

	unpaid, paid int // of the triples
}

func newAllowance(ctx context.Context) *allowance {
	return &allowance{ctx: ctx, meter: budget.NewMeter(ctx)}
}

// KeepIn is Options.Keep for a reader outside this package.
func KeepIn(ctx context.Context) func(bytes int) error {
	return newAllowance(ctx).keep
}

func (a *allowance) keep(bytes int) error {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.meter.Keep(bytes)
	if a.meter.HeedHeap(); budget.IsShort(a.ctx) {
		return ErrNoMemory
	}
	return nil
}

// emitting is for one goroutine.
func (a *allowance) emitting(t rdf.Triple) error {
	if a.unpaid += len(t.S) + len(t.P) + len(t.O); a.unpaid < 64<<10 {
		return nil
	}
	due := max(min(a.unpaid/2, paidInFull-a.paid), 0) // a term is kept once, however many triples have it
	a.unpaid, a.paid = 0, a.paid+due
	return a.keep(due)
}

// parsesAsTurtle keeps a comment such as "# id,parent,child" from passing for a table's header.
func parsesAsTurtle(head string) bool {
	triples := 0
	options := turtle.Options{Dialect: turtle.TriG, Base: "urn:any:"}
	_, err := turtle.Read(strings.NewReader(strings.TrimPrefix(head, byteOrderMark)), options, func(rdf.Triple) error { triples++; return nil })
	return err == nil || triples > 1 && len(head) == format.HeadSize
}
