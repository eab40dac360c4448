package render

import (
	"sync"

	"pets/internal/base/budget"
	"pets/internal/rdf"
	"pets/internal/walk/result"
)

const (
	// worthAGoroutine is the count of edges from which a result is spelt beside its walk.
	worthAGoroutine = 512
	// mostParts is how many may wait for the writer before the walk waits too.
	mostParts = 8
)

// Aside is a Writer that spells a large result on a goroutine of its own, since
// that takes as long as finding it. It keeps the order of the findings.
type Aside struct {
	Writer
	sink    result.PartSink // the same writer
	edges   int
	waiting chan *result.Part // set while the writer belongs to its goroutine
	written sync.WaitGroup
	failure any // a panic of the writer
}

// NewAside wraps a writer.
func NewAside(writer Writer) *Aside { return &Aside{Writer: writer, sink: result.ByParts(writer)} }

// Part implements result.PartSink.
func (a *Aside) Part(part *result.Part) {
	if a.edges += len(part.Edges); a.edges < worthAGoroutine {
		a.sink.Part(part)
		return
	}
	if a.waiting == nil {
		a.waiting = make(chan *result.Part, mostParts)
		a.written.Go(a.write)
	}
	a.waiting <- part
}

func (a *Aside) write() {
	defer func() {
		a.failure = recover()
		for range a.waiting {
			continue // after a panic, the walk must not wait for room
		}
	}()
	for part := range a.waiting {
		a.sink.Part(part)
	}
}

// Wait returns when all the parts so far are written. It must be called at the end, if Close is not.
func (a *Aside) Wait() {
	if a.waiting != nil {
		close(a.waiting)
		a.written.Wait()
		if a.waiting = nil; a.failure != nil {
			panic(a.failure)
		}
	}
}

// Edge implements Writer.
func (a *Aside) Edge(edge result.Edge) { a.Wait(); a.Writer.Edge(edge) }

// Match implements Writer.
func (a *Aside) Match(node rdf.Term) { a.Wait(); a.Writer.Match(node) }

// End implements Writer.
func (a *Aside) End(node rdf.Term, home string) { a.Wait(); a.Writer.End(node, home) }

// Problem implements Writer.
func (a *Aside) Problem(problem result.Problem) { a.Wait(); a.Writer.Problem(problem) }

// Warning implements Writer.
func (a *Aside) Warning(message string) { a.Wait(); a.Writer.Warning(message) }

// Route implements Writer.
func (a *Aside) Route(route result.Route) { a.Wait(); a.Writer.Route(route) }

// Close implements Writer.
func (a *Aside) Close(stats budget.Stats) error { a.Wait(); return a.Writer.Close(stats) }
