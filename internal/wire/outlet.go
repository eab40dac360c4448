package wire

import (
	"net/http"

	"pets/internal/base/flush"
)

// Outlet takes the frames of one answer, from one goroutine at a time.
type Outlet interface {
	// Put sends a frame within milliseconds, and returns its size. It fails only if the caller has left.
	Put(kind byte, fill Filler) (size int, err error)
	// Flush sends what waits now.
	Flush()
	// Close follows the last frame.
	Close()
}

// OverHTTP returns the outlet into a response, which writes nothing before its first frame.
func OverHTTP(w http.ResponseWriter) Outlet { return &response{w: w} }

type response struct {
	w     http.ResponseWriter
	out   *flush.Writer
	frame []byte
}

func (r *response) Put(kind byte, fill Filler) (int, error) {
	if r.out == nil {
		r.w.Header().Set("Content-Type", answerContentType)
		r.out = flush.NewWriter(r.w)
	}
	r.frame = AppendFrame(r.frame[:0], kind, nil, fill)
	return r.out.Write(r.frame)
}

func (r *response) Flush() { r.out.Flush() }

func (r *response) Close() {
	if r.out != nil {
		r.out.Close()
	}
}
