//go:build unix

package link

import (
	"net"
	"syscall"
)

// direct writes to a connection without waiting for it.
type direct struct {
	raw     syscall.RawConn
	try     func(descriptor uintptr) bool
	data    []byte
	written int
}

// directTo returns nil unless the connection's bytes go to the system as they are.
func directTo(connection net.Conn) *direct {
	plain, isPlain := connection.(*net.TCPConn)
	if !isPlain {
		return nil
	}
	raw, err := plain.SyscallConn()
	if err != nil {
		return nil
	}
	d := &direct{raw: raw}
	d.try = func(descriptor uintptr) bool {
		d.written, _ = syscall.Write(int(descriptor), d.data)
		return true
	}
	return d
}

// write returns how many bytes went. A write that waits finds out why no more did.
func (d *direct) write(data []byte) int {
	d.data, d.written = data, 0
	_ = d.raw.Write(d.try)
	return max(d.written, 0)
}
