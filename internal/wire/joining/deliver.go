package joining

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"

	"pets/internal/base/plaintext"
	"pets/internal/wire"
)

// Route is where a server takes the answers to its invitations.
const Route = "/api/join"

// Receipt is the reply to an answer that was taken.
type Receipt struct {
	Receipt string `json:"receipt"`
}

// ErrUnreachable means that no PETS server has replied. It may have got the answer all the same.
var ErrUnreachable = errors.New("it cannot be reached")

// Refused is the inviter's no.
type Refused struct{ Code, Message string }

func (r *Refused) Error() string { return r.Message }

// Deliver takes an answer to the inviter. A server that is not the inviter gives wire.ErrOtherKey, or a *Refused.
func Deliver(ctx context.Context, network *wire.Network, to Firm, answer Answer, pact Pact) error {
	ctx, cancel := context.WithTimeout(ctx, 2*network.Patience())
	defer cancel()
	base, err := wire.ParseAddress(to.URL)
	if err != nil {
		return err
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, base.String()+Route, strings.NewReader(answer.Code()))
	if err != nil {
		return err
	}
	request.Close = true
	response, err := network.Transport(to.Pin).RoundTrip(request)
	if errors.Is(err, wire.ErrOtherKey) {
		return wire.ErrOtherKey
	} else if err != nil {
		return fmt.Errorf("%w: %w", ErrUnreachable, err)
	}
	defer response.Body.Close()
	var said struct {
		Receipt
		Error Refused
	}
	switch {
	case wire.InstanceIn(response.Header) == 0 || json.NewDecoder(io.LimitReader(response.Body, MaxCodeBytes)).Decode(&said) != nil:
		return fmt.Errorf("%w: what answers there, with status %d, takes no invitations", ErrUnreachable, response.StatusCode)
	case response.StatusCode != http.StatusOK:
		return &Refused{Code: fmt.Sprintf("%.20s", said.Error.Code), Message: fmt.Sprintf("%.300s", plaintext.Printable(said.Error.Message))}
	case said.Receipt != pact.Receipt():
		return wire.ErrOtherKey
	default:
		return nil
	}
}
