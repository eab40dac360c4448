package postgres

import (
	"syscall"

	"golang.org/x/sys/unix"
)

// limitSilence ends a connection whose host takes nothing for 20 s. Keep-alives do not, while something sent is unacknowledged.
func limitSilence(_, _ string, socket syscall.RawConn) error {
	return socket.Control(func(fd uintptr) {
		_ = unix.SetsockoptInt(int(fd), unix.IPPROTO_TCP, unix.TCP_USER_TIMEOUT, 20_000) // a Unix socket has no such option
	})
}
