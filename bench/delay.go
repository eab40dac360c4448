package main

import (
	"bytes"
	"net"
	"sync/atomic"
	"time"
)

// relay returns an address that leads to another, with a delay each way, and counts the bytes.
func (l *lab) relay(target string, delay time.Duration, carried *atomic.Int64) string {
	listener := must(net.Listen("tcp", "127.0.0.1:0"))
	l.cleanups = append(l.cleanups, func() { listener.Close() })
	go func() {
		for {
			near, err := listener.Accept()
			if err != nil {
				return
			}
			far, err := net.Dial("tcp", target)
			if err != nil {
				near.Close()
				continue
			}
			go carry(near, far, delay, carried)
			go carry(far, near, delay, carried)
		}
	}()
	return listener.Addr().String()
}

// carry delays each piece by the same time, as distance does, without slowing the flow.
func carry(from, to net.Conn, delay time.Duration, carried *atomic.Int64) {
	type piece struct {
		data []byte
		due  time.Time
	}
	underway := make(chan piece, 4096)
	go func() {
		defer to.Close()
		for p := range underway {
			time.Sleep(time.Until(p.due))
			_, _ = to.Write(p.data) // the other direction notices a closed connection
		}
	}()
	defer close(underway)
	for buffer := make([]byte, 256<<10); ; {
		size, err := from.Read(buffer)
		if err != nil {
			return
		}
		carried.Add(int64(size))
		underway <- piece{bytes.Clone(buffer[:size]), time.Now().Add(delay)}
	}
}
