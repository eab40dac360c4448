package nettest

import (
	"bufio"
	"encoding/binary"
	"io"
	"net"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
)

// Proxy stands on the way to a server. It keeps what passes, and can fail as a network does.
type Proxy struct {
	// Up is what went to the server, with the masks of WebSockets taken off. Down is what came back.
	Up, Down Tap

	listener net.Listener
	carried  atomic.Int64
	work     sync.WaitGroup

	mu      sync.Mutex
	blocked bool
	open    map[*passage]bool
}

// passage is one connection through a proxy.
type passage struct {
	near, far net.Conn
	silent    atomic.Bool
}

// NewProxy leads to an address until the test ends.
func NewProxy(t testing.TB, target string) *Proxy {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	p := &Proxy{listener: listener, open: map[*passage]bool{}}
	p.work.Go(func() {
		for near, err := listener.Accept(); err == nil; near, err = listener.Accept() {
			p.work.Go(func() { p.carry(near, target) })
		}
	})
	t.Cleanup(func() {
		listener.Close()
		p.Block(true)
		p.work.Wait()
	})
	return p
}

// Address is where the proxy listens.
func (p *Proxy) Address() string { return p.listener.Addr().String() }

// Carried counts the bytes that have passed, both ways.
func (p *Proxy) Carried() int { return int(p.carried.Load()) }

// Take returns what has passed, both ways, since it was last called.
func (p *Proxy) Take() string { return p.Up.Take() + p.Down.Take() }

// Cut closes the connections that are open.
func (p *Proxy) Cut() {
	p.each(func(c *passage) {
		c.near.Close()
		c.far.Close()
	})
}

// Silence makes the connections that are open lose all that they carry, and tells neither end.
func (p *Proxy) Silence() { p.each(func(c *passage) { c.silent.Store(true) }) }

// Block cuts all connections and lets no new one pass, or ends that.
func (p *Proxy) Block(blocked bool) {
	p.mu.Lock()
	p.blocked = blocked
	p.mu.Unlock()
	if blocked {
		p.Cut()
	}
}

func (p *Proxy) each(do func(*passage)) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for c := range p.open {
		do(c)
	}
}

func (p *Proxy) admit(c *passage) bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.open[c] = true
	return !p.blocked
}

func (p *Proxy) carry(near net.Conn, target string) {
	defer near.Close()
	far, err := net.Dial("tcp", target)
	if err != nil {
		return
	}
	defer far.Close()
	c := &passage{near: near, far: far}
	if !p.admit(c) {
		return
	}
	var down sync.WaitGroup
	defer down.Wait()
	down.Go(func() {
		_, _ = io.Copy(io.MultiWriter(&p.Down, forwarder{p, c, near}), far)
		c.end(near)
	})
	up, tapped := io.Pipe()
	down.Go(func() { unmask(&p.Up, bufio.NewReader(up)) })
	_, _ = io.Copy(io.MultiWriter(tapped, forwarder{p, c, far}), near)
	tapped.Close()
	c.end(far)
}

func (c *passage) end(other net.Conn) {
	if !c.silent.Load() {
		other.Close()
	}
}

type forwarder struct {
	proxy   *Proxy
	passage *passage
	to      net.Conn
}

func (f forwarder) Write(data []byte) (int, error) {
	if f.passage.silent.Load() {
		return len(data), nil
	}
	f.proxy.carried.Add(int64(len(data)))
	return f.to.Write(data)
}

// unmask copies what a client sends. Of a WebSocket's frames it copies the plain contents.
func unmask(to io.Writer, from *bufio.Reader) {
	defer io.Copy(to, from) //nolint:errcheck // it ends with the connection
	for upgraded := false; ; {
		line, err := from.ReadString('\n')
		_, _ = io.WriteString(to, line)
		if upgraded = upgraded || strings.EqualFold(line, "Upgrade: websocket\r\n"); err != nil || line == "\r\n" && !upgraded {
			return
		} else if line == "\r\n" {
			break
		}
	}
	read := func(size uint64) []byte {
		data := make([]byte, size)
		_, _ = io.ReadFull(from, data) // the next Peek fails too
		return data
	}
	for _, err := from.Peek(2); err == nil; _, err = from.Peek(2) {
		size := uint64(read(2)[1] & 0x7f)
		switch size {
		case 126:
			size = uint64(binary.BigEndian.Uint16(read(2)))
		case 127:
			size = binary.BigEndian.Uint64(read(8))
		}
		mask, content := read(4), read(size)
		for i := range content {
			content[i] ^= mask[i%4]
		}
		_, _ = to.Write(content)
	}
}

// Proxies are those between the servers of a network, by who dials whom.
type Proxies map[[2]string]*Proxy

// Through is for Options.Through.
func (p Proxies) Through(t testing.TB, from, to, address string) string {
	p[[2]string{from, to}] = NewProxy(t, address)
	return p[[2]string{from, to}].Address()
}

// Of returns the proxies that lead to a server, or from it.
func (p Proxies) Of(server string) (found []*Proxy) {
	for ends, proxy := range p {
		if ends[0] == server || ends[1] == server {
			found = append(found, proxy)
		}
	}
	return found
}

// Take returns what a server has been sent and has sent, since it was last taken.
func (p Proxies) Take(server string) string {
	var all strings.Builder
	for _, proxy := range p.Of(server) {
		all.WriteString(proxy.Take())
	}
	return all.String()
}
