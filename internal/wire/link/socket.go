package link

import (
	"context"
	"io"

	"pets/internal/wire/direct"

	"github.com/coder/websocket"
)

// socket is a stream of bytes each way. It has one reader and one writer at a time, and Close ends the wait of both.
type socket interface {
	io.Reader
	// Send writes what is left over, and a message, which may be empty.
	Send(message []byte) error
	// Offer is Send, but never waits. It reports false if something is left over.
	Offer(message []byte) (sent bool)
	TakesOffers() bool
	// Due tells when the socket has bytes of its own for Send to write.
	Due() <-chan struct{}
	Ping(ctx context.Context) error
	Close()
}

// webSocket reads across messages.
type webSocket struct {
	*websocket.Conn
	cork    *direct.Cork
	message io.Reader
}

func newWebSocket(connection *websocket.Conn, cork *direct.Cork) *webSocket {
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

func (s *webSocket) Send(message []byte) error {
	if err := s.stage(message); err != nil {
		return err
	}
	return s.cork.Send()
}

func (s *webSocket) Offer(message []byte) bool { return s.stage(message) == nil && s.cork.Offer() }

func (s *webSocket) stage(message []byte) error {
	if s.cork.Expect(); len(message) == 0 {
		return nil
	}
	return s.Write(context.Background(), websocket.MessageBinary, message)
}

func (s *webSocket) TakesOffers() bool    { return s.cork.TakesOffers() }
func (s *webSocket) Due() <-chan struct{} { return s.cork.Due() }
func (s *webSocket) Close()               { _ = s.CloseNow() }
