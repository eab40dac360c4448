package expand

import (
	"fmt"

	"pets/internal/walk/intime"
	"pets/internal/walk/protocol"
	"pets/internal/walk/refs"
)

// State is a place in the walk.
type State struct {
	Node    refs.Ref
	TTL     int32       // how many more edges may follow
	When    intime.When // its node holds the goods
	Leaf    int16       // just taken or, for a step, to take
	Pointed bool        // it came from a peer
	// From, unless 0, is the caller's number for the batch that it came in. It
	// comes back in the tasks whose work the sender has done too.
	From uint8
}

// taking returns the state of a step from here.
func (s State) taking(leaf int) State {
	return State{Node: s.Node, TTL: s.TTL, When: s.When, Leaf: int16(leaf), From: s.From}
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
// it comes again with other times, or with a better TTL and the job cares.
type visited struct {
	reached []records // by position
	pointed []records // by guarded position: arrivals that must be judged here
	taken   []records // by leaf
	sought  records

	exactTTL     bool
	count, limit int
	ledger       *Ledger
	keeper       *intime.Keeper
}

// records has the states that hold for good, which outdo all others.
type records struct {
	refs.Table[record]
	timed refs.Table[timedRecord]
}

func (r *records) bytes() int { return r.Bytes() + r.timed.Bytes() }

// timedRecord says that a node was met in all these times, with at least this TTL.
type timedRecord struct {
	when intime.When // 0 if it never was
	ttl  int32
}

// record holds one more than the best TTL so far, and the bit expanded.
type record uint32

const expanded record = 1 << 31

func (r record) ttl() int32 { return int32(r&^expanded) - 1 }

func newVisited(config Config) visited {
	leaves := len(config.Path.Steps)
	return visited{
		reached: make([]records, leaves), pointed: make([]records, leaves), taken: make([]records, leaves),
		exactTTL: config.Job.ExactTTL, limit: config.MaxStates, ledger: config.Ledger, keeper: config.Keeper,
	}
}

func (v *visited) forget() {
	clear(v.reached)
	clear(v.pointed)
	clear(v.taken)
	v.sought = records{}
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
	if s.When != 0 && v.covers(among.timed.Get(s.Node), s) {
		return false
	}
	if v.count++; v.count > v.limit {
		v.refuse(s.Node)
		return false
	}
	if s.When != 0 {
		v.widen(among.timed.At(s.Node), s)
	} else {
		*best = *best&expanded | record(s.TTL+1)
	}
	return true
}

func (v *visited) covers(known timedRecord, s State) bool {
	return known.when != 0 && (!v.exactTTL || known.ttl >= s.TTL) && (known.when == s.When || v.keeper.Times(known.when).Covers(v.keeper.Times(s.When)))
}

// widen never makes a state that holds for good, whose steps are taken in another way.
func (v *visited) widen(known *timedRecord, s State) {
	if known.when == 0 || v.exactTTL && known.ttl < s.TTL {
		*known = timedRecord{s.When, s.TTL}
	} else {
		*known = timedRecord{v.keeper.Union(known.when, s.When), min(known.ttl, s.TTL)}
	}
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
