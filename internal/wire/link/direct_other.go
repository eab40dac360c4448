//go:build !unix

package link

import "net"

// direct would write to a connection without waiting for it, which this system does not offer.
type direct struct{}

func directTo(net.Conn) *direct { return nil }

func (*direct) write([]byte) int { return 0 }
