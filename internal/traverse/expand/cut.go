package expand

import (
	"math/rand/v2"

	"pets/internal/protocol"
	"pets/internal/refs"
)

// cut is a step that exists but for which no TTL was left. A shorter way to the
// same node may yet make it good, here or on a replica, so the entry server
// pairs each EventCut with an EventTook before it reports an error.
type cut struct {
	node refs.Ref
	leaf int
}

// cuts reports the steps that the TTL stopped, and those that make them good.
type cuts struct {
	taken   []records // by leaf
	ledger  *Ledger
	pending []cut
	// tags are random, so that a cut in a hidden stretch can be made good later
	// without saying where in the stretch it was.
	tags map[cut]uint32
}

func (c *cuts) note(node refs.Ref, leaf int) {
	c.ledger.mark(c.ledger.visible(node), isLeft)
	c.pending = append(c.pending, cut{node, leaf})
}

// noteTaken reports whether this is the first time that the step is taken.
func (c *cuts) noteTaken(node refs.Ref, leaf int) bool {
	best := c.taken[leaf].At(node)
	if *best&expanded != 0 {
		return false
	}
	*best |= expanded
	c.ledger.mark(node, isLeft)
	if c.ledger.has(node, isHidden) {
		if tag, reported := c.tags[cut{node, leaf}]; reported {
			c.ledger.Emit(protocol.Event{Kind: protocol.EventTook, Node: c.ledger.visible(node), Detail: tag})
		}
	} else if c.ledger.job.ExactTTL {
		c.ledger.Emit(protocol.Event{Kind: protocol.EventTook, Node: node, Leaf: uint32(leaf)})
	}
	return true
}

func (c *cuts) report() {
	for _, at := range c.pending {
		event := protocol.Event{Kind: protocol.EventCut, Node: c.ledger.visible(at.node), Server: c.ledger.self}
		switch {
		case *c.taken[at.leaf].At(at.node)&expanded != 0:
			continue
		case c.ledger.has(at.node, isHidden):
			if c.tags == nil {
				c.tags = map[cut]uint32{}
			}
			event.Detail = rand.Uint32() | 1
			c.tags[at] = event.Detail
		default:
			event.Leaf = uint32(at.leaf)
		}
		c.ledger.Emit(event)
	}
	c.pending = c.pending[:0]
}
