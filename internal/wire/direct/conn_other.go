//go:build !linux

package direct

import "net"

// Wrap returns the connection as it is.
func Wrap(connection net.Conn) net.Conn { return connection }
