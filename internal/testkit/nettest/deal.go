package nettest

import (
	"fmt"
	"hash/fnv"
	"math/rand/v2"

	"pets/internal/rdf"
)

// ServerName names the servers of a dealt graph: s0, s1 and so on.
func ServerName(number int) string { return fmt.Sprint("s", number) }

// dealer spreads a graph over servers.
type dealer struct {
	data    Data
	servers int
	has     map[placed]bool
}

type placed struct {
	rdf.Triple
	server int
}

// Deal gives each subject's edges to one server by hash, with a false node for
// each object that lives elsewhere. Each server also knows the next, so that a
// backward step reaches all. The graph must have no blank nodes.
func Deal(triples []rdf.Triple, servers int) Data {
	d := newDealer(servers)
	d.deal(triples, d.point)
	return d.data
}

// DealTangled is Deal with some pointers that lead home by a chain, some with a
// second home beside them, and some that go round in a ring.
func DealTangled(triples []rdf.Triple, servers int, random *rand.Rand) Data {
	d := newDealer(servers)
	d.deal(triples, func(node rdf.Term, from, home int) {
		switch other := random.IntN(servers); random.IntN(6) {
		case 0:
			d.point(node, from, other)
			d.point(node, other, home)
		case 1:
			d.point(node, from, home)
			d.point(node, from, other)
		case 2:
			d.point(node, from, home)
			d.point(node, home, from)
		default:
			d.point(node, from, home)
		}
	})
	return d.data
}

func newDealer(servers int) *dealer {
	d := &dealer{data: Data{}, servers: servers, has: map[placed]bool{}}
	for server := range servers {
		d.data[ServerName(server)] = nil
		if servers > 1 {
			d.introduce(server, (server+1)%servers)
		}
	}
	return d
}

func (d *dealer) deal(triples []rdf.Triple, point func(node rdf.Term, from, home int)) {
	for _, triple := range triples {
		server := Home(triple.S, d.servers)
		d.add(server, triple)
		if home := Home(triple.O, d.servers); triple.O.IsIRI() && home != server {
			point(triple.O, server, home)
		}
	}
}

// Home returns the number of the server that Deal gives a node to.
func Home(node rdf.Term, servers int) int {
	hash := fnv.New64a()
	hash.Write([]byte(node))
	return int(hash.Sum64() * 0x9E3779B97F4A7C15 >> 32 % uint64(servers))
}

func (d *dealer) point(node rdf.Term, from, to int) {
	if from != to {
		d.add(from, rdf.Triple{S: node, P: rdf.PointsToServer, O: d.introduce(from, to)})
		d.add(to, Mention(node)) // a home must know its node, though it may have no edge of it
	}
}

func (d *dealer) introduce(server, other int) (record rdf.Term) {
	record = Name("Server_" + ServerName(other))
	d.add(server, rdf.Triple{S: record, P: rdf.HasIP, O: rdf.Text(ServerName(other))})
	return record
}

func (d *dealer) add(server int, triple rdf.Triple) {
	if key := (placed{triple, server}); !d.has[key] {
		d.has[key] = true
		d.data[ServerName(server)] = append(d.data[ServerName(server)], triple)
	}
}

// Ladder has two nodes a level, L0_0 and L0_1 first, each joined by "next" to
// both of the level below.
func Ladder(levels int) (triples []rdf.Triple) {
	for level := range levels {
		for pair := range 4 {
			from, to := fmt.Sprintf("L%d_%d", level, pair/2), fmt.Sprintf("L%d_%d", level+1, pair%2)
			triples = append(triples, rdf.Triple{S: Name(from), P: Name("next"), O: Name(to)})
		}
	}
	return triples
}
