package link

import (
	"bufio"
	"errors"
	"io"
	"net"
	"net/http"
	"net/http/httptrace"
	"sync"

	"pets/internal/base/direct"
)

// mostHeld is several messages. Only a side that pings and does not read gets there.
const mostHeld = 16 * messageSize

// cork lies under the WebSocket library, and holds what that writes until it is
// sent. So the library never waits, and a message is one system call, where the
// library would make one for each 4 kB that it masks.
type cork struct {
	connection io.ReadWriteCloser
	trier      direct.Trier // nil where a write cannot be tried, as under TLS
	due        chan struct{}

	mu       sync.Mutex
	held     []byte
	expected bool // whoever writes now will send

	unsent []byte // for one writer at a time
}

func newCork() *cork { return &cork{due: make(chan struct{}, 1)} }

func (c *cork) Read(buffer []byte) (int, error) { return c.connection.Read(buffer) }
func (c *cork) Close() error                    { return c.connection.Close() }

func (c *cork) Write(data []byte) (int, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if len(c.held) > mostHeld {
		return 0, errors.New("it does not read")
	}
	if c.held = append(c.held, data...); !c.expected {
		signal(c.due)
	}
	return len(data), nil
}

func (c *cork) expect() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.expected = true
}

func (c *cork) pull() {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.expected = false; len(c.unsent) == 0 {
		c.unsent, c.held = c.held, c.unsent
	} else {
		c.unsent, c.held = append(c.unsent, c.held...), c.held[:0]
	}
}

func (c *cork) send() (err error) {
	if c.pull(); len(c.unsent) > 0 {
		_, err = c.connection.Write(c.unsent)
		c.unsent = c.unsent[:0]
	}
	return err
}

// offer sends what the system takes at once, and reports whether that was all.
func (c *cork) offer() bool {
	c.pull()
	c.unsent = c.unsent[:copy(c.unsent, c.unsent[c.trier.TryWrite(c.unsent):])]
	return len(c.unsent) == 0
}

// dialling puts a cork on the connection that a handshake leaves.
type dialling struct {
	*cork
	transport http.RoundTripper
}

func (d dialling) RoundTrip(request *http.Request) (*http.Response, error) {
	trace := &httptrace.ClientTrace{GotConn: func(got httptrace.GotConnInfo) { d.trier, _ = got.Conn.(direct.Trier) }}
	response, err := d.transport.RoundTrip(request.WithContext(httptrace.WithClientTrace(request.Context(), trace)))
	if err == nil && response.StatusCode == http.StatusSwitchingProtocols {
		if connection, twoWay := response.Body.(io.ReadWriteCloser); twoWay {
			d.connection, response.Body = connection, d.cork
		}
	}
	return response, err
}

// accepting puts a cork on the connection of a request.
type accepting struct {
	http.ResponseWriter
	cork *cork
}

func (a accepting) Hijack() (net.Conn, *bufio.ReadWriter, error) {
	connection, buffers, err := http.NewResponseController(a.ResponseWriter).Hijack()
	if err == nil {
		a.cork.connection, buffers.Writer = connection, bufio.NewWriter(a.cork)
		a.cork.trier, _ = connection.(direct.Trier)
	}
	return connection, buffers, err
}
