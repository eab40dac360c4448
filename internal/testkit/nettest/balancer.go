package nettest

import (
	"context"
	"io"
	"net"
	"sync"
	"testing"
)

// NewBalancer passes each connection to the next of some addresses that takes it, until the test ends. It returns its own.
func NewBalancer(t testing.TB, targets ...string) string {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	var work sync.WaitGroup
	pour := func(to, from net.Conn) {
		defer context.AfterFunc(t.Context(), func() { from.Close() })()
		_, _ = io.Copy(to, from) // either end may be killed
		to.Close()
	}
	work.Go(func() {
		turn := 0
		for near, err := listener.Accept(); err == nil; near, err = listener.Accept() {
			var far net.Conn
			for tries := 0; far == nil && tries < len(targets); tries, turn = tries+1, turn+1 {
				far, _ = net.Dial("tcp", targets[turn%len(targets)])
			}
			if far == nil {
				near.Close()
				continue
			}
			work.Go(func() { pour(near, far) })
			work.Go(func() { pour(far, near) })
		}
	})
	t.Cleanup(func() {
		listener.Close()
		work.Wait()
	})
	return listener.Addr().String()
}
