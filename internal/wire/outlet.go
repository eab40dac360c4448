package wire

import (
	"net/http"

	"pets/internal/base/flush"
	"pets/internal/base/spare"
)

// Outlet takes the frames of one answer, from one goroutine at a time.
type Outlet interface {
	// Put sends a frame within milliseconds, and returns its size. It fails only if the caller has left.
	Put(kind byte, fill Filler) (size int, err error)
	// Flush sends what waits now.
	Flush()
	// Close follows the last frame.
	Close()
	// IsShared reports whether other frames go the same way. Any goroutine may then call Flush, also after Close.
	IsShared() bool
}

// OverHTTP returns the outlet into a response, which writes nothing before its first frame.
func OverHTTP(w http.ResponseWriter) Outlet { return &response{w: w} }

type response struct {
	w   http.ResponseWriter
	out *flush.Writer
}

func (r *response) Put(kind byte, fill Filler) (int, error) {
	if r.out == nil {
		r.w.Header().Set("Content-Type", answerContentType)
		r.out = flush.NewWriter(r.w)
	}
	frame := AppendFrame(spare.Take[byte](4 << 10)[:0], kind, nil, fill)
	defer spare.Give(&frame)
	return r.out.Write(frame)
}

func (r *response) Flush()         { r.out.Flush() }
func (r *response) Close()         { r.out.Close() }
func (r *response) IsShared() bool { return false }
