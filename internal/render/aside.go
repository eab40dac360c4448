package render

import (
	"sync"

	"pets/internal/rdf"
	"pets/internal/result"
)

const (
	// worthAGoroutine is the count of edges from which a result is spelt beside its walk.
	worthAGoroutine = 512
	// mostLoads is how many may wait for the writer before the walk waits too.
	mostLoads = 4
)

// Aside is a Writer that spells a large result on a goroutine of its own, since
// that takes as long as finding it. It keeps the order of the parts.
type Aside struct {
	Writer
	edges   int
	filling *load // set while parts are gathered
	loads   chan *load
	written sync.WaitGroup
	failure any // a panic of the writer
}

// load is parts that were gathered: edges, then matches.
type load struct {
	edges   []result.Edge
	matches []rdf.Term
}

var loads = sync.Pool{New: func() any { return new(load) }}

// Gather implements result.Gatherer.
func (a *Aside) Gather(more bool) {
	switch {
	case a.filling != nil:
		if !more {
			a.pass()
		}
	case more && a.edges >= worthAGoroutine:
		a.filling = loads.Get().(*load)
	case a.loads == nil: // else the writer belongs to its goroutine
		result.Gather(a.Writer, more)
	}
}

func (a *Aside) pass() {
	filled := a.filling
	if a.filling = nil; len(filled.edges)+len(filled.matches) == 0 {
		loads.Put(filled)
		return
	}
	if a.loads == nil {
		a.loads = make(chan *load, mostLoads)
		a.written.Go(a.write)
	}
	a.loads <- filled
}

func (a *Aside) write() {
	defer func() {
		a.failure = recover()
		for range a.loads {
			continue // after a panic, the walk must not wait for room
		}
	}()
	for l := range a.loads {
		result.Gather(a.Writer, true)
		for _, edge := range l.edges {
			a.Writer.Edge(edge)
		}
		for _, match := range l.matches {
			a.Writer.Match(match)
		}
		result.Gather(a.Writer, false)
		clear(l.edges)
		clear(l.matches)
		l.edges, l.matches = l.edges[:0], l.matches[:0]
		loads.Put(l)
	}
}

// Wait returns when all the parts so far are written. It must be called at the end, if Close is not.
func (a *Aside) Wait() {
	gathering := a.filling != nil
	if gathering {
		a.pass()
	}
	if a.loads != nil {
		close(a.loads)
		a.written.Wait()
		if a.loads = nil; a.failure != nil {
			panic(a.failure)
		}
	}
	if gathering {
		result.Gather(a.Writer, true)
	}
}

// Edge implements Writer.
func (a *Aside) Edge(edge result.Edge) {
	if a.edges++; a.filling != nil && len(a.filling.matches) == 0 {
		a.filling.edges = append(a.filling.edges, edge)
		return
	}
	a.Wait()
	a.Writer.Edge(edge)
}

// Match implements Writer.
func (a *Aside) Match(node rdf.Term) {
	if a.filling != nil {
		a.filling.matches = append(a.filling.matches, node)
		return
	}
	a.Wait()
	a.Writer.Match(node)
}

// End implements Writer.
func (a *Aside) End(node rdf.Term, home string) { a.Wait(); a.Writer.End(node, home) }

// Problem implements Writer.
func (a *Aside) Problem(problem result.Problem) { a.Wait(); a.Writer.Problem(problem) }

// Warning implements Writer.
func (a *Aside) Warning(message string) { a.Wait(); a.Writer.Warning(message) }

// Route implements Writer.
func (a *Aside) Route(route result.Route) { a.Wait(); a.Writer.Route(route) }

// Close implements Writer.
func (a *Aside) Close(stats result.Stats) error { a.Wait(); return a.Writer.Close(stats) }
