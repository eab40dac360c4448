package render

import (
	"sync"

	"pets/internal/base/budget"
	"pets/internal/rdf"
	"pets/internal/walk/result"
)

const (
	// fewestForBackground is the count of edges from which a result is written while its walk goes on.
	fewestForBackground = 512
	// mostParts is how many may wait for the writer before the walk waits too.
	mostParts = 8
)

// BackgroundWriter is a Writer that formats a large result on a goroutine of its own, since
// that takes as long as finding it. It keeps the order of the findings.
type BackgroundWriter struct {
	Writer
	sink    result.PartSink // the same writer
	edges   int
	waiting chan *result.Part // set while the writer belongs to its goroutine
	written sync.WaitGroup
	failure any // a panic of the writer
}

// InBackground wraps a writer.
func InBackground(writer Writer) *BackgroundWriter {
	return &BackgroundWriter{Writer: writer, sink: result.ByParts(writer)}
}

// Part implements result.PartSink.
func (b *BackgroundWriter) Part(part *result.Part) {
	if b.edges += len(part.Edges); b.edges < fewestForBackground {
		b.sink.Part(part)
		return
	}
	if b.waiting == nil {
		b.waiting = make(chan *result.Part, mostParts)
		b.written.Go(b.write)
	}
	b.waiting <- part
}

func (b *BackgroundWriter) write() {
	defer func() {
		b.failure = recover()
		for range b.waiting {
			continue // after a panic, the walk must not wait for room
		}
	}()
	for part := range b.waiting {
		b.sink.Part(part)
	}
}

// Wait returns when all the parts so far are written. It must be called at the end, if Close is not.
func (b *BackgroundWriter) Wait() {
	if b.waiting != nil {
		close(b.waiting)
		b.written.Wait()
		if b.waiting = nil; b.failure != nil {
			panic(b.failure)
		}
	}
}

// Edge implements Writer.
func (b *BackgroundWriter) Edge(edge result.Edge) { b.Wait(); b.Writer.Edge(edge) }

// Match implements Writer.
func (b *BackgroundWriter) Match(node rdf.Term) { b.Wait(); b.Writer.Match(node) }

// End implements Writer.
func (b *BackgroundWriter) End(node rdf.Term, home string) { b.Wait(); b.Writer.End(node, home) }

// Problem implements Writer.
func (b *BackgroundWriter) Problem(problem result.Problem) { b.Wait(); b.Writer.Problem(problem) }

// Warning implements Writer.
func (b *BackgroundWriter) Warning(warning result.Warning) { b.Wait(); b.Writer.Warning(warning) }

// Route implements Writer.
func (b *BackgroundWriter) Route(route result.Route) { b.Wait(); b.Writer.Route(route) }

// Close implements Writer.
func (b *BackgroundWriter) Close(stats budget.Stats) error { b.Wait(); return b.Writer.Close(stats) }
