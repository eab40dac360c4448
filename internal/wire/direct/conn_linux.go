package direct

import (
	"errors"
	"io"
	"net"
	"os"
	"syscall"
)

// Wrap makes a TCP connection direct, and a Trier. It returns any other as it is.
func Wrap(connection net.Conn) net.Conn {
	if tcp, isTCP := connection.(*net.TCPConn); isTCP {
		if raw, err := tcp.SyscallConn(); err == nil {
			return &conn{tcp, raw}
		}
	}
	return connection
}

type conn struct {
	*net.TCPConn
	raw syscall.RawConn
}

// transfer is a read or a write under way.
type transfer struct {
	data  []byte
	count int
	errno syscall.Errno
}

func (t *transfer) read(descriptor uintptr) (done bool) {
	t.count, t.errno = call(syscall.SYS_READ, descriptor, t.data)
	return t.errno != syscall.EAGAIN
}

func (t *transfer) write(descriptor uintptr) (done bool) {
	for t.errno = 0; t.errno == 0 && t.count < len(t.data); {
		var count int
		count, t.errno = call(syscall.SYS_WRITE, descriptor, t.data[t.count:])
		t.count += count
	}
	return t.errno != syscall.EAGAIN
}

func (c *conn) Read(buffer []byte) (int, error) {
	if len(buffer) == 0 {
		return 0, nil
	}
	t := transfer{data: buffer}
	err := c.raw.Read(t.read)
	if err == nil && t.errno == 0 && t.count == 0 {
		return 0, io.EOF
	}
	return t.count, c.failure("read", err, t.errno)
}

func (c *conn) Write(data []byte) (int, error) {
	t := transfer{data: data}
	err := c.raw.Write(t.write)
	return t.count, c.failure("write", err, t.errno)
}

func (c *conn) TryWrite(data []byte) int {
	t := transfer{data: data}
	_ = c.raw.Write(func(descriptor uintptr) bool {
		t.write(descriptor)
		return true
	})
	return t.count
}

// failure words an error as package net does, which net/http goes by.
func (c *conn) failure(operation string, waiting error, errno syscall.Errno) error {
	switch {
	case waiting != nil:
		waiting = errors.Unwrap(waiting)
	case errno != 0:
		waiting = os.NewSyscallError(operation, errno)
	default:
		return nil
	}
	return &net.OpError{Op: operation, Net: "tcp", Source: c.LocalAddr(), Addr: c.RemoteAddr(), Err: waiting}
}
