package link

import (
	"context"
	"errors"
	"fmt"

	"pets/internal/walk/protocol"
	"pets/internal/wire"
)

// frameMessage holds a notice or a reply of a case. An empty frameCurrent says that it is stored.
const frameMessage = 'T'

// MaxMessage is the size of the largest.
const MaxMessage = 4 << 20

// ErrNoMessages is for a server of an earlier release, which would end the link.
var ErrNoMessages = errors.New("it runs an earlier release, which takes no notices")

// Recipient is a Host that takes messages.
type Recipient interface {
	// Receive returns once a message is stored. Its errors are *wire.Refusal.
	Receive(ctx context.Context, message string) error
}

// Tell returns once the other side has stored a message. After any error but a *wire.Refusal, it may or may not have.
func (l *Link) Tell(ctx context.Context, message []byte) error {
	if !l.Capabilities.Has(protocol.Cases) {
		return ErrNoMessages
	} else if len(message) > MaxMessage {
		return &wire.Refusal{Status: wire.Malformed, Message: fmt.Sprintf("a message may have %d bytes, and this has %d", MaxMessage, len(message))}
	}
	ctx, cancel := context.WithTimeout(ctx, l.patience)
	defer cancel()
	return l.askForAssent(ctx, frameMessage, message)
}

func (s *server) receive(a *answer, message string) error {
	recipient, takes := s.service.Host.(Recipient)
	if !takes {
		return &wire.Refusal{Status: wire.Forbidden, Message: "it takes no messages"}
	}
	if err := recipient.Receive(a.ctx, message); err != nil {
		return err
	}
	a.assent()
	return nil
}
