package direct_test

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"net"
	"os"
	"syscall"
	"testing"
	"time"

	"pets/internal/wire/direct"
)

func connected(t *testing.T) (near, far net.Conn) {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	if near, err = net.Dial("tcp", listener.Addr().String()); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { near.Close() })
	if far, err = (direct.Listener{Listener: listener}).Accept(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { far.Close() })
	return direct.Wrap(near), far
}

func TestBytesArriveWholeThoughTheSystemTakesThemInParts(t *testing.T) {
	near, far := connected(t)
	sent := make([]byte, 32<<20)
	_, _ = rand.NewChaCha8([32]byte{}).Read(sent)
	tried := near.(direct.Trier).TryWrite(sent) // no one reads yet
	if tried == 0 || tried == len(sent) {
		t.Fatalf("a try took %d bytes", tried)
	}
	go func() {
		defer near.Close()
		if count, err := near.Write(sent[tried:]); err != nil || count != len(sent)-tried {
			t.Errorf("wrote %d bytes: %v", count, err)
		}
	}()
	if got, err := io.ReadAll(far); err != nil || !bytes.Equal(got, sent) {
		t.Errorf("read %d bytes of %d: %v", len(got), len(sent), err)
	}
}

func TestErrorsAreThoseOfPackageNet(t *testing.T) {
	for want, cause := range map[error]func(near, far net.Conn){
		os.ErrDeadlineExceeded: func(near, _ net.Conn) { _ = near.SetDeadline(time.Now()) },
		net.ErrClosed:          func(near, _ net.Conn) { near.Close() },
		syscall.ECONNRESET: func(_, far net.Conn) {
			_ = far.(interface{ SetLinger(int) error }).SetLinger(0)
			far.Close()
		},
	} {
		near, far := connected(t)
		time.AfterFunc(5*time.Millisecond, func() { cause(near, far) })
		count, err := near.Read(make([]byte, 1))
		failure, isWorded := errors.AsType[*net.OpError](err)
		if count != 0 || !errors.Is(err, want) || !isWorded || failure.Op != "read" || failure.Timeout() != errors.Is(want, os.ErrDeadlineExceeded) {
			t.Errorf("want %v, got %d bytes and %v", want, count, err)
		}
		if _, err := near.Write([]byte{1}); err == nil || near.(direct.Trier).TryWrite([]byte{1}) > 0 {
			t.Errorf("after %v a write went through", want)
		}
	}
}
