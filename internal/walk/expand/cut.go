package expand

import (
	"hash/crc32"
	"math/rand/v2"
	"slices"

	"pets/internal/walk/intime"
	"pets/internal/walk/protocol"
	"pets/internal/walk/refs"
)

// cut is a step that exists but for which no TTL was left. A shorter way to the
// same node may yet make it good, here or on a replica, so the entry server
// pairs each EventCut with an EventTook before it reports an error.
type cut struct {
	node refs.Ref
	leaf int
	when intime.When
}

func (c cut) place() refs.Ref { return c.node }

// cuts reports the steps that the TTL stopped, and those that make them good.
type cuts struct {
	visited *visited
	ledger  *Ledger
	pending []cut
	// The cuts in hidden stretches go out as one for each public node that leads
	// to any, under a random tag, which can be made good without saying where they were.
	hidden []cut
	tags   map[refs.Ref]uint32
}

func (c *cuts) note(s State, leaf int) {
	node := s.Node
	c.ledger.mark(c.ledger.visible(node), isLeft)
	if c.ledger.has(node, isHidden) {
		c.hidden = append(c.hidden, cut{node, leaf, s.When})
	} else {
		c.pending = append(c.pending, cut{node, leaf, s.When})
	}
}

// noteTaken reports whether this is the first time that the step is taken.
func (c *cuts) noteTaken(node refs.Ref, leaf int) bool {
	best := c.visited.taken[leaf].At(node)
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

// noteTakenInTime makes good only a cut with the same times.
func (c *cuts) noteTakenInTime(s State, leaf int) {
	c.ledger.mark(s.Node, isLeft)
	if c.ledger.job.ExactTTL && !c.ledger.has(s.Node, isHidden) {
		c.ledger.Emit(protocol.Event{Kind: protocol.EventTook, Node: s.Node, Leaf: uint32(leaf), Detail: c.tagOf(s.When)})
	}
}

func (c *cuts) tagOf(when intime.When) uint32 {
	if when == 0 {
		return 0
	}
	return crc32.ChecksumIEEE([]byte(c.visited.keeper.Spell(when))) | 1
}

func (c *cuts) isMadeGood(at cut) bool {
	taken := &c.visited.taken[at.leaf]
	return taken.Get(at.node)&expanded != 0 || at.when != 0 && c.visited.exactTTL && c.visited.covers(taken.timed.Get(at.node), State{When: at.when, TTL: 1})
}

func (c *cuts) report() {
	for _, at := range slices.DeleteFunc(c.pending, c.isMadeGood) {
		c.ledger.Emit(protocol.Event{Kind: protocol.EventCut, Node: at.node, Server: c.ledger.self, Leaf: uint32(at.leaf), Detail: c.tagOf(at.when)})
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
