package expand

import (
	"fmt"

	"pets/internal/walk/protocol"
	"pets/internal/walk/refs"
)

// State is a place in the walk.
type State struct {
	Node    refs.Ref
	TTL     int32 // how many more edges may follow
	Leaf    int16 // just taken or, for a step, to take
	Pointed bool  // it came from a peer
	// From, unless 0, is the caller's number for the batch that it came in. It
	// comes back in the tasks whose work the sender has done too.
	From uint8
}

// taking returns the state of a step from here.
func (s State) taking(leaf int) State {
	return State{Node: s.Node, TTL: s.TTL, Leaf: int16(leaf), From: s.From}
}

func (s State) place() refs.Ref { return s.Node }

// Task is a state that other servers must hear of.
type Task struct {
	State
	Kind protocol.TaskKind
}

// NodesOf lists the nodes of states or tasks.
func NodesOf[T interface{ place() refs.Ref }](items []T) []refs.Ref {
	nodes := make([]refs.Ref, len(items))
	for i, item := range items {
		nodes[i] = item.place()
	}
	return nodes
}

// visited is the set of states so far. A node is first reached at a position,
// and then takes the steps that the position allows; either happens once, unless
// it comes again with a better TTL and the job cares.
type visited struct {
	reached []records // by position
	pointed []records // by guarded position: arrivals that must be judged here
	taken   []records // by leaf
	sought  records

	exactTTL     bool
	count, limit int
	ledger       *Ledger
}

type records = refs.Table[record]

// record holds one more than the best TTL so far, and the bit expanded.
type record uint32

const expanded record = 1 << 31

func (r record) ttl() int32 { return int32(r&^expanded) - 1 }

func newVisited(config Config) visited {
	leaves := len(config.Path.Steps)
	return visited{
		reached: make([]records, leaves), pointed: make([]records, leaves), taken: make([]records, leaves),
		exactTTL: config.Job.ExactTTL, limit: config.MaxStates, ledger: config.Ledger,
	}
}

func (v *visited) at(position *positionPlan, s State) *records {
	if s.Pointed && position.Guarded() {
		return &v.pointed[position.Leaf]
	}
	return &v.reached[position.Leaf]
}

// improves records a state, and reports whether there is anything to do for it.
func (v *visited) improves(among *records, s State) bool {
	best := among.At(s.Node)
	if *best != 0 && (!v.exactTTL || best.ttl() >= s.TTL) {
		return false
	}
	if v.count++; v.count > v.limit {
		v.refuse(s.Node)
		return false
	}
	*best = *best&expanded | record(s.TTL+1)
	return true
}

func (v *visited) refuse(node refs.Ref) {
	v.ledger.LeaveUndone(node)
	if v.count == v.limit+1 {
		v.ledger.Limit(node, protocol.FlagVague, fmt.Sprintf("the query needs more than %d states on this server", v.limit))
	}
}

// isOutdone reports whether the state was queued again with a better TTL.
func (v *visited) isOutdone(among *records, s State) bool {
	return v.exactTTL && among.At(s.Node).ttl() > s.TTL
}
