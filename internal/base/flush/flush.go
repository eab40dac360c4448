// Package flush buffers a stream and sends it on by the clock. A reader sees
// each line within milliseconds, and a large result costs few system calls.
package flush

import (
	"io"
	"net/http"
	"sync"
	"time"
)

const (
	delay      = 5 * time.Millisecond
	bufferSize = 64 << 10
)

var buffers = sync.Pool{New: func() any { return new([bufferSize]byte) }}

// Writer is safe for concurrent use, and never splits what one Write gave it
// around another. It must be closed.
type Writer struct {
	destination io.Writer
	push        func() error

	mu      sync.Mutex
	array   *[bufferSize]byte
	pending []byte
	timer   *time.Timer // set while a flush is due
	err     error
}

// NewWriter buffers w. If w is an HTTP response, a flush reaches the client.
func NewWriter(w io.Writer) *Writer {
	f := &Writer{destination: w, push: func() error { return nil }, array: buffers.Get().(*[bufferSize]byte)}
	if response, isHTTP := w.(http.ResponseWriter); isHTTP {
		f.push = http.NewResponseController(response).Flush
	}
	f.pending = f.array[:0]
	return f
}

// Write returns the error of any earlier flush.
func (f *Writer) Write(data []byte) (int, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	isLarge := len(data) > bufferSize/2
	if isLarge || len(f.pending)+len(data) > bufferSize {
		f.drain()
	}
	if isLarge && f.err == nil {
		_, f.err = f.destination.Write(data)
	} else if f.err == nil {
		f.pending = append(f.pending, data...)
	}
	if f.err != nil {
		return 0, f.err
	}
	if f.timer == nil {
		f.timer = time.AfterFunc(delay, f.Flush)
	}
	return len(data), nil
}

// Flush sends what is buffered now. The next Write or Close reports a failure.
func (f *Writer) Flush() {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.stopTimer()
	if f.drain(); f.err == nil {
		f.err = f.push()
	}
}

// Close writes the rest. It leaves the last push to the HTTP server, which can
// then send a short response in one piece.
func (f *Writer) Close() error {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.array == nil {
		return nil
	}
	f.stopTimer()
	f.drain()
	err := f.err
	buffers.Put(f.array)
	f.array, f.pending, f.err = nil, nil, io.ErrClosedPipe
	return err
}

func (f *Writer) drain() {
	if f.err == nil && len(f.pending) > 0 {
		_, f.err = f.destination.Write(f.pending)
		f.pending = f.array[:0]
	}
}

func (f *Writer) stopTimer() {
	if f.timer != nil {
		f.timer.Stop()
		f.timer = nil
	}
}
