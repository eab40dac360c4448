package partners

import (
	"context"
	"errors"

	"pets/internal/walk/protocol"
	"pets/internal/wire/link"
)

var errNotLinked = errors.New("it is not linked")

// Tell returns once a partner has stored a message. Its errors are those of link.Link.Tell.
func (r *Roster) Tell(ctx context.Context, partner string, message []byte) error {
	if r.IsEarlier(partner) {
		return link.ErrNoMessages
	}
	if p := r.named(partner); p != nil {
		if current := p.now().link; current != nil {
			return current.Tell(ctx, message)
		}
	}
	return errNotLinked
}

// IsEarlier reports whether a partner is known to be of a release that takes no messages.
func (r *Roster) IsEarlier(partner string) bool {
	p := r.named(partner)
	if p == nil {
		return false
	}
	known := p.now()
	return known.older || known.link != nil && !known.link.Capabilities.Has(protocol.Cases)
}

// InstanceOf returns that of a partner that is linked, and else 0.
func (r *Roster) InstanceOf(partner string) protocol.Instance {
	if p := r.named(partner); p != nil {
		if current := p.now().link; current != nil && current.Err() == nil {
			return current.Instance
		}
	}
	return 0
}

// Mark changes when a partner comes or goes, or its list of names changes. It is 0 without partners.
func (r *Roster) Mark() (mark uint64) {
	for _, p := range r.all() {
		known := p.now()
		if mark = 31*mark + 1 + known.list.Sum(); known.link != nil && known.fault == nil {
			mark += uint64(known.link.Instance)
		}
	}
	return mark
}
