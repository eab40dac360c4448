package collect

import (
	"iter"
	"math/bits"

	"pets/internal/base/budget"
	"pets/internal/evaltree"
	"pets/internal/walk/protocol"
	"pets/internal/walk/refs"
)

// pruner finds the edges that lie on a way to a match. It works back from the
// matches, through the edges and the verdicts of guards, and meets each state once.
type pruner struct {
	path  *evaltree.Path
	meter *budget.Meter
	edges takenEdges
	// verdicts holds the nodes at which a position's guards allow a leaf, or for 0 a match.
	verdicts map[turn]*nodeSet

	arrivals [][]leafBlock // by position: the leaves that lead to it
	before   [][]turn      // by leaf: the positions that it may be taken from
	good     []nodeSet     // by position: the nodes from which a match is reached
	useful   []nodeSet     // by leaf: the nodes from which it leads to those
	queue    []place
}

// place is a node at a position of the path, named by the position's leaf.
type place struct {
	node refs.Ref
	leaf uint32
}

// turn is a leaf that may follow a position.
type turn struct{ position, leaf uint32 }

// leafBlock is some of 64 leaves in a row.
type leafBlock struct {
	block  uint32
	leaves uint64
}

func (b leafBlock) all() iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		for left := b.leaves; left != 0; left &= left - 1 {
			if !yield(b.block*64 + uint32(bits.TrailingZeros64(left))) {
				return
			}
		}
	}
}

func newPruner(path *evaltree.Path, meter *budget.Meter) *pruner {
	return &pruner{path: path, meter: meter, edges: newTakenEdges(path, meter), verdicts: map[turn]*nodeSet{}}
}

func (p *pruner) addEdge(edge protocol.Event) { p.edges.add(edge) }

func (p *pruner) addVerdict(verdict protocol.Event) {
	at := turn{verdict.Leaf, verdict.Detail}
	if p.verdicts[at] == nil {
		p.verdicts[at] = new(nodeSet)
	}
	p.verdicts[at].add(verdict.Node, p.meter)
}

// eachKept passes the edges in the order of the walk, by the first leaf that keeps
// them or by every one. If the meter stops it, it passes only some.
func (p *pruner) eachKept(everyLeaf bool, each func(protocol.Event)) {
	p.plan()
	for i := 0; i < len(p.edges.list) && p.meter.Work(1); i++ {
		edge := &p.edges.list[i]
		for leaf := range edge.taken.all() {
			position := p.path.After(int(leaf))
			if at := (turn{uint32(position.Leaf), 0}); position.Plain.Match || len(position.Tests) > 0 && p.verdicts[at].has(edge.Other) {
				p.reach(place{edge.Other, at.position})
			}
		}
		p.workBack()
	}
	for i := 0; i < len(p.edges.list) && p.meter.Work(1); i++ {
		edge := &p.edges.list[i]
		for leaf := range (leafBlock{edge.taken.block, edge.kept}).all() {
			if each(edge.by(leaf)); !everyLeaf {
				break
			}
		}
	}
}

func (p *pruner) plan() {
	leaves := len(p.path.Steps)
	p.arrivals, p.before = make([][]leafBlock, leaves), make([][]turn, leaves)
	p.good, p.useful = make([]nodeSet, leaves), make([]nodeSet, leaves)
	for leaf := range uint32(leaves) {
		position := p.path.After(int(leaf))
		blocks := &p.arrivals[position.Leaf]
		if len(*blocks) == 0 || (*blocks)[len(*blocks)-1].block != leaf/64 {
			*blocks = append(*blocks, leafBlock{block: leaf / 64})
		}
		(*blocks)[len(*blocks)-1].leaves |= 1 << (leaf % 64)
		if position.Leaf == int(leaf) {
			p.meter.Keep(16 * len(position.Plain.Next))
			for _, next := range position.Plain.Next {
				p.before[next] = append(p.before[next], turn{position: leaf})
			}
		}
	}
	for at := range p.verdicts {
		p.before[at.leaf] = append(p.before[at.leaf], at)
	}
}

func (p *pruner) reach(at place) {
	if p.good[at.leaf].add(at.node, p.meter) {
		p.queue = append(p.queue, at)
	}
}

func (p *pruner) workBack() {
	for len(p.queue) > 0 && p.meter.Work(1) {
		at := p.queue[len(p.queue)-1]
		p.queue = p.queue[:len(p.queue)-1]
		for _, arrivals := range p.arrivals[at.leaf] {
			for edge := range p.edges.into(at.node, arrivals.block) {
				kept := leafBlock{arrivals.block, edge.taken.leaves & arrivals.leaves}
				edge.kept |= kept.leaves
				p.meter.Work(1)
				for leaf := range kept.all() {
					p.stepBack(edge.Node, edge.by(leaf).Leaf)
				}
			}
		}
	}
}

// stepBack goes on from each position that lets a node take a leaf. A turn with no leaf is unguarded.
func (p *pruner) stepBack(node refs.Ref, leaf uint32) {
	if !p.useful[leaf].add(node, p.meter) {
		return
	}
	p.meter.Work(len(p.before[leaf]))
	for _, from := range p.before[leaf] {
		if from.leaf == 0 || p.verdicts[from].has(node) {
			p.reach(place{node, from.position})
		}
	}
}

// nodeSet has a bit for each node.
type nodeSet struct{ bits refs.Table[uint8] }

func (s *nodeSet) has(node refs.Ref) bool { return s != nil && s.bits.Get(node/8)&(1<<(node%8)) != 0 }

// add reports whether the node is new.
func (s *nodeSet) add(node refs.Ref, meter *budget.Meter) bool {
	if s.has(node) {
		return false
	}
	before := s.bits.Bytes()
	*s.bits.At(node / 8) |= 1 << (node % 8)
	meter.Keep(s.bits.Bytes() - before)
	return true
}
