package expand

import (
	"pets/internal/base/budget"
	"pets/internal/walk/refs"
)

// privateGraph is the private part of a walk as a graph: its entrances and exits are
// public nodes, and all between are aliases. It tells which entrance leads to
// which exit without walking the shared parts once for each.
type privateGraph struct {
	numbers  map[spot]int32
	vertices []vertex
	links    int
	news     [][2]int32 // the links since newWays
	exits    bool       // there is one
	search   int32      // numbers each search
}

// gate is a public node, and the leaf by which a stretch leaves or reaches it.
type gate struct {
	node refs.Ref
	leaf int
}

type spot struct {
	gate // an alias has no leaf
	role role
}

type role uint8

const (
	inside role = iota
	entrance
	exit
)

type direction uint8

const (
	onward direction = iota
	back
)

// goal is the role of the vertices at which a search ends.
func (d direction) goal() role { return [...]role{exit, entrance}[d] }

type vertex struct {
	spot
	next      [2][]int32 // by direction
	origin    refs.Ref   // of the first stretch to come here
	component int32      // a vertex that it is joined to; all of a component lead to one
	search    int32      // the last to come here
}

func (m *privateGraph) bytes() int { return len(m.vertices)*256 + m.links*32 }

func (m *privateGraph) has(s spot) bool {
	_, known := m.numbers[s]
	return known
}

func (m *privateGraph) number(s spot, origin refs.Ref) int32 {
	number, known := m.numbers[s]
	if !known {
		if m.numbers == nil {
			m.numbers = map[spot]int32{}
		}
		number = int32(len(m.vertices))
		m.numbers[s], m.vertices = number, append(m.vertices, vertex{spot: s, origin: origin, component: number})
	}
	return number
}

func (m *privateGraph) link(from, to spot) {
	a := m.number(from, from.node)
	b := m.number(to, m.vertices[a].origin)
	m.vertices[a].next[onward] = append(m.vertices[a].next[onward], b)
	m.vertices[b].next[back] = append(m.vertices[b].next[back], a)
	m.vertices[m.componentOf(b)].component = m.componentOf(a)
	m.links++
	if m.exits = m.exits || to.role == exit; m.exits {
		m.news = append(m.news, [2]int32{a, b})
	}
}

func (m *privateGraph) componentOf(at int32) int32 {
	for m.vertices[at].component != at {
		m.vertices[at].component = m.vertices[m.vertices[at].component].component
		at = m.vertices[at].component
	}
	return at
}

func (m *privateGraph) hasNews() bool { return len(m.news) > 0 }

func (m *privateGraph) vertexOf(alias refs.Ref) int32 {
	return m.numbers[spot{gate: gate{node: alias}}]
}

// firstOrigin returns one public node that leads to an alias.
func (m *privateGraph) firstOrigin(alias refs.Ref) refs.Ref {
	return m.vertices[m.vertexOf(alias)].origin
}

// originsOf returns the public nodes that lead to any of some aliases. One may come twice.
func (m *privateGraph) originsOf(aliases []refs.Ref) (origins []refs.Ref) {
	starts := make([]int32, len(aliases))
	for i, alias := range aliases {
		starts[i] = m.vertexOf(alias)
	}
	entrances, _ := m.reach(back, starts...)
	for _, at := range entrances {
		origins = append(origins, m.vertices[at].node)
	}
	return origins
}

// reach returns the exits, or going back the entrances, that some vertices lead to, and the steps that this took.
func (m *privateGraph) reach(d direction, starts ...int32) (found []int32, steps int) {
	m.search++
	queue := append([]int32(nil), starts...)
	for ; steps < len(queue); steps++ {
		if r := &m.vertices[queue[steps]]; r.search != m.search {
			if r.search = m.search; r.role == d.goal() {
				found = append(found, queue[steps])
			}
			queue = append(queue, r.next[d]...)
		}
	}
	return found, steps
}

// newWays passes each entrance and exit that the links since its last call join,
// and perhaps others, some twice. If the meter stops it, it returns a node that has ways left.
func (m *privateGraph) newWays(meter *budget.Meter, each func(in, out gate)) (undone refs.Ref) {
	var components [][2][]int32 // the gates to search from, by direction
	places := map[int32]int{}
	for _, d := range []direction{onward, back} {
		ends := make([]int32, len(m.news))
		for i, link := range m.news {
			ends[i] = link[d]
		}
		gates, _ := m.reach(1-d, ends...)
		for _, at := range gates {
			component := m.componentOf(at)
			if _, known := places[component]; !known {
				places[component], components = len(components), append(components, [2][]int32{})
			}
			components[places[component]][d] = append(components[places[component]][d], at)
		}
	}
	m.news = nil
	for _, gates := range components {
		if undone = m.race(gates, meter, each); undone != 0 {
			break
		}
	}
	return undone
}

// race searches from a component's entrances and from its exits, always on the side that
// has cost less, until either side is through. Many lots that go into one tank
// are thus found from the few exits, and a recall from the few entrances.
func (m *privateGraph) race(gates [2][]int32, meter *budget.Meter, each func(in, out gate)) (undone refs.Ref) {
	var cost [2]int
	for len(gates[onward]) > 0 && len(gates[back]) > 0 {
		d := onward
		if cost[back] < cost[onward] {
			d = back
		}
		start := gates[d][0]
		found, steps := m.reach(d, start)
		if cost[d] += steps; !meter.Work(steps) {
			return m.vertices[gates[onward][0]].node
		}
		gates[d] = gates[d][1:]
		for _, at := range found {
			if d == onward {
				each(m.vertices[start].gate, m.vertices[at].gate)
			} else {
				each(m.vertices[at].gate, m.vertices[start].gate)
			}
		}
	}
	return 0
}
