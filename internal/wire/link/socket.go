package link

import (
	"context"
	"errors"
	"io"
	"net/http"
	"sync"

	"github.com/coder/websocket"
)

// socket is a stream of bytes each way. It has one reader and one writer, and Close ends the wait of both.
type socket interface {
	io.ReadWriter
	Ping(ctx context.Context) error
	Close()
}

// webSocket sends each write as a message, and reads across messages.
type webSocket struct {
	*websocket.Conn
	cork    *cork // nil on the side that accepted
	message io.Reader
}

func newWebSocket(connection *websocket.Conn, cork *cork) *webSocket {
	connection.SetReadLimit(-1) // frames have limits of their own
	return &webSocket{Conn: connection, cork: cork}
}

func (s *webSocket) Read(buffer []byte) (count int, err error) {
	for count == 0 && err == nil {
		if s.message == nil {
			if _, s.message, err = s.Reader(context.Background()); err != nil {
				return 0, err
			}
		}
		if count, err = s.message.Read(buffer); err == io.EOF { //nolint:errorlint // a wrapped one is the end of the connection
			s.message, err = nil, nil
		}
	}
	return count, err
}

func (s *webSocket) Write(message []byte) (int, error) {
	write := func() error { return s.Conn.Write(context.Background(), websocket.MessageBinary, message) }
	if s.cork != nil {
		return len(message), s.cork.around(write)
	}
	return len(message), write()
}

func (s *webSocket) Close() { _ = s.CloseNow() }

// cork gathers a message into one system call. The library masks what a client
// sends through a buffer of 4 kB, and would make a call for each.
type cork struct {
	transport http.RoundTripper
	io.ReadWriteCloser

	mu      sync.Mutex
	holding bool
	held    []byte
}

// RoundTrip puts the cork on the connection that a handshake leaves.
func (c *cork) RoundTrip(request *http.Request) (*http.Response, error) {
	response, err := c.transport.RoundTrip(request)
	if err == nil && response.StatusCode == http.StatusSwitchingProtocols {
		if connection, twoWay := response.Body.(io.ReadWriteCloser); twoWay {
			c.ReadWriteCloser, response.Body = connection, c
		}
	}
	return response, err
}

func (c *cork) Write(data []byte) (int, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if !c.holding {
		return c.ReadWriteCloser.Write(data)
	}
	c.held = append(c.held, data...)
	return len(data), nil
}

func (c *cork) around(write func() error) error {
	c.mu.Lock()
	c.holding = true
	c.mu.Unlock()
	err := write()
	c.mu.Lock()
	defer c.mu.Unlock()
	_, sendErr := c.ReadWriteCloser.Write(c.held)
	c.holding, c.held = false, c.held[:0]
	return errors.Join(err, sendErr)
}
