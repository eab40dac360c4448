package direct

import (
	"bufio"
	"errors"
	"io"
	"net"
	"net/http"
	"net/http/httptrace"
	"sync"
)

// mostHeld is several messages. Only a side that pings and does not read gets there.
const mostHeld = 1 << 20

// Cork lies under the WebSocket library, and holds what that writes until it is
// sent. So the library never waits, and a message is one system call, where the
// library would make one for each 4 kB that it masks.
type Cork struct {
	connection io.ReadWriteCloser
	trier      Trier // nil where a write cannot be tried, as under TLS
	due        chan struct{}

	mu       sync.Mutex
	held     []byte
	expected bool // whoever writes now will send

	unsent []byte // for one writer at a time
}

// NewCork returns one that Dialling or Accepting will put on a connection.
func NewCork() *Cork { return &Cork{due: make(chan struct{}, 1)} }

func (c *Cork) Read(buffer []byte) (int, error) { return c.connection.Read(buffer) }

// Close closes the connection.
func (c *Cork) Close() error { return c.connection.Close() }

func (c *Cork) Write(data []byte) (int, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if len(c.held) > mostHeld {
		return 0, errors.New("it does not read")
	}
	if c.held = append(c.held, data...); !c.expected {
		select {
		case c.due <- struct{}{}:
		default:
		}
	}
	return len(data), nil
}

// Due tells when bytes are held that no one was expected to send.
func (c *Cork) Due() <-chan struct{} { return c.due }

// TakesOffers reports whether Offer may be called.
func (c *Cork) TakesOffers() bool { return c.trier != nil }

// Expect says that whoever writes next will send or offer it.
func (c *Cork) Expect() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.expected = true
}

func (c *Cork) pull() {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.expected = false; len(c.unsent) == 0 {
		c.unsent, c.held = c.held, c.unsent
	} else {
		c.unsent, c.held = append(c.unsent, c.held...), c.held[:0]
	}
}

// Send writes all that is held.
func (c *Cork) Send() (err error) {
	if c.pull(); len(c.unsent) > 0 {
		_, err = c.connection.Write(c.unsent)
		c.unsent = c.unsent[:0]
	}
	return err
}

// Offer sends what the system takes at once, and reports whether that was all.
func (c *Cork) Offer() bool {
	c.pull()
	c.unsent = c.unsent[:copy(c.unsent, c.unsent[c.trier.TryWrite(c.unsent):])]
	return len(c.unsent) == 0
}

// Dialling puts the cork on the connection that a handshake leaves.
func (c *Cork) Dialling(transport http.RoundTripper) http.RoundTripper { return dialling{c, transport} }

type dialling struct {
	*Cork
	transport http.RoundTripper
}

func (d dialling) RoundTrip(request *http.Request) (*http.Response, error) {
	trace := &httptrace.ClientTrace{GotConn: func(got httptrace.GotConnInfo) { d.trier, _ = got.Conn.(Trier) }}
	response, err := d.transport.RoundTrip(request.WithContext(httptrace.WithClientTrace(request.Context(), trace)))
	if err == nil && response.StatusCode == http.StatusSwitchingProtocols {
		if connection, twoWay := response.Body.(io.ReadWriteCloser); twoWay {
			d.connection, response.Body = connection, d.Cork
		}
	}
	return response, err
}

// Accepting puts the cork on the connection of a request.
func (c *Cork) Accepting(w http.ResponseWriter) http.ResponseWriter { return accepting{w, c} }

type accepting struct {
	http.ResponseWriter
	cork *Cork
}

func (a accepting) Hijack() (net.Conn, *bufio.ReadWriter, error) {
	connection, buffers, err := http.NewResponseController(a.ResponseWriter).Hijack()
	if err == nil {
		a.cork.connection, buffers.Writer = connection, bufio.NewWriter(a.cork)
		a.cork.trier, _ = connection.(Trier)
	}
	return connection, buffers, err
}
