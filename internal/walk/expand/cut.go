package expand

import (
	"math/rand/v2"
	"slices"

	"pets/internal/walk/protocol"
	"pets/internal/walk/refs"
)

// cut is a step that exists but for which no TTL was left. A shorter way to the
// same node may yet make it good, here or on a replica, so the entry server
// pairs each EventCut with an EventTook before it reports an error.
type cut struct {
	node refs.Ref
	leaf int
}

func (c cut) place() refs.Ref { return c.node }

// cuts reports the steps that the TTL stopped, and those that make them good.
type cuts struct {
	taken   []records // by leaf
	ledger  *Ledger
	pending []cut
	// The cuts in hidden stretches go out as one for each public node that leads
	// to any, under a random tag, which can be made good without saying where they were.
	hidden []cut
	tags   map[refs.Ref]uint32
}

func (c *cuts) note(node refs.Ref, leaf int) {
	c.ledger.mark(c.ledger.visible(node), isLeft)
	if c.ledger.has(node, isHidden) {
		c.hidden = append(c.hidden, cut{node, leaf})
	} else {
		c.pending = append(c.pending, cut{node, leaf})
	}
}

// noteTaken reports whether this is the first time that the step is taken.
func (c *cuts) noteTaken(node refs.Ref, leaf int) bool {
	best := c.taken[leaf].At(node)
	if *best&expanded != 0 {
		return false
	}
	*best |= expanded
	c.ledger.mark(node, isLeft)
	if c.ledger.job.ExactTTL && !c.ledger.has(node, isHidden) {
		c.ledger.Emit(protocol.Event{Kind: protocol.EventTook, Node: node, Leaf: uint32(leaf)})
	}
	return true
}

func (c *cuts) isMadeGood(at cut) bool { return *c.taken[at.leaf].At(at.node)&expanded != 0 }

func (c *cuts) report() {
	for _, at := range slices.DeleteFunc(c.pending, c.isMadeGood) {
		c.ledger.Emit(protocol.Event{Kind: protocol.EventCut, Node: at.node, Server: c.ledger.self, Leaf: uint32(at.leaf)})
	}
	c.pending = c.pending[:0]
	if len(c.hidden) > 0 {
		c.reportHidden()
	}
}

func (c *cuts) reportHidden() {
	c.hidden = slices.DeleteFunc(c.hidden, c.isMadeGood)
	before := c.tags
	c.tags = map[refs.Ref]uint32{}
	for _, origin := range c.ledger.hidden.originsOf(NodesOf(c.hidden)) {
		if c.tags[origin] = before[origin]; before[origin] == 0 {
			c.tags[origin] = rand.Uint32() | 1
			c.ledger.Emit(protocol.Event{Kind: protocol.EventCut, Node: origin, Server: c.ledger.self, Detail: c.tags[origin]})
		}
	}
	for origin, tag := range before {
		if c.tags[origin] == 0 {
			c.ledger.Emit(protocol.Event{Kind: protocol.EventTook, Node: origin, Detail: tag})
		}
	}
}
