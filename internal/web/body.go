package web

import (
	"bytes"
	"context"
	"errors"
	"io"
	"net/http"
	"slices"
	"time"

	"pets/internal/api"
	"pets/internal/base/budget"
)

const (
	// A body may pause for bodyPatience, and must on the whole come at leastBodyRate.
	bodyPatience  = 5 * time.Second
	leastBodyRate = 16 << 10 // bytes a second

	// A body is held as it came, in a buffer that doubles, and as what it says.
	bytesPerBodyByte = 4
	// freeBodyBytes are within what every request is charged.
	freeBodyBytes = 4 << 10
)

// paceBodies gives a body a deadline from the start, since the HTTP server reads on where a handler has refused it.
func (a *admission) paceBodies(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.ContentLength != 0 {
			ctx, closeAccount := a.config.Engine.Memory.Open(r.Context())
			defer closeAccount()
			body := &pacedBody{ReadCloser: r.Body, connection: http.NewResponseController(w), ctx: ctx, meter: budget.NewMeter(ctx), credit: bodyPatience}
			body.allow(bodyPatience)
			r = r.WithContext(ctx)
			r.Body = body
		}
		next.ServeHTTP(w, r)
	})
}

// pacedBody is a body that must keep coming, and is paid for as it does.
type pacedBody struct {
	io.ReadCloser
	connection *http.ResponseController
	ctx        context.Context
	meter      *budget.Meter

	credit   time.Duration // how long the next read may wait
	received int
	ended    error
	streamed bool // its reader keeps none of it, and sets its own deadlines
	ahead    bytes.Buffer
}

func (b *pacedBody) allow(wait time.Duration) {
	_ = b.connection.SetReadDeadline(time.Now().Add(wait)) // only a connection that has no deadlines fails to set them
}

func (b *pacedBody) Read(buffer []byte) (int, error) {
	switch {
	case b.ahead.Len() > 0:
		return b.ahead.Read(buffer)
	case b.streamed && b.ended == nil:
		return b.ReadCloser.Read(buffer)
	default:
		return b.receive(buffer)
	}
}

func (b *pacedBody) receive(buffer []byte) (n int, err error) {
	if b.ended != nil {
		return 0, b.ended
	}
	began := time.Now()
	b.allow(b.credit)
	n, b.ended = b.ReadCloser.Read(buffer)
	b.credit = min(b.credit-time.Since(began)+time.Duration(n)*time.Second/leastBodyRate, bodyPatience)
	if b.received += n; b.received > freeBodyBytes {
		b.meter.Keep(n * bytesPerBodyByte)
	}
	if errors.Is(b.ended, io.EOF) {
		_ = b.connection.SetReadDeadline(time.Time{})
	} else if budget.IsShort(b.ctx) {
		b.ended = budget.ErrMemory
	}
	return n, b.ended
}

// await reads some bytes ahead, or to the end if that comes first.
func (b *pacedBody) await(count int64) error {
	buffer := make([]byte, min(count, freeBodyBytes))
	for int64(b.received) < count && b.ended == nil {
		n, _ := b.receive(buffer)
		b.ahead.Write(buffer[:n])
	}
	if errors.Is(b.ended, io.EOF) {
		return nil
	}
	return b.ended
}

// awaitBody returns when a request's text is there, or an upload has begun.
func (a *admission) awaitBody(r *http.Request) error {
	body, isPaced := r.Body.(*pacedBody)
	switch {
	case !isPaced:
		return nil
	case r.Method != http.MethodPost || !slices.Contains([]string{api.RouteTriples, routeCapture, routeEvents}, r.URL.Path) && !isFileUpload(r):
		return body.await(a.config.Limits.QueryBytes + 1)
	case r.ContentLength < 0: // the sender may still be reading its files
		body.credit = uploadPatience
	}
	body.streamed = true
	return body.await(1)
}
