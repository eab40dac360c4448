// Package direct reads and writes TCP connections at less cost than package net, on Linux.
//
// Each system call that Go knows of wakes its monitor thread, which then polls
// every 20 microseconds. A server that wakes for one small message at a time spends
// a quarter of its time on that. These calls never block, so Go need not know of them.
package direct

import "net"

// Trier is a connection that can write without waiting.
type Trier interface {
	// TryWrite returns how many bytes the system took at once. A Write finds out why no more went.
	TryWrite(data []byte) int
}

// Listener wraps each connection that it accepts.
type Listener struct{ net.Listener }

// Accept implements net.Listener.
func (l Listener) Accept() (net.Conn, error) {
	connection, err := l.Listener.Accept()
	return Wrap(connection), err
}
