package nettest

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"pets/internal/rdf"
	"pets/internal/wire/partners"
)

// Ties says which servers each one lists as its partners.
type Ties map[string][]string

// Join makes two servers list each other.
func (t Ties) Join(a, b string) {
	if a != b && !slices.Contains(t[a], b) {
		t[a], t[b] = append(t[a], b), append(t[b], a)
	}
}

// Mesh joins each of the servers of a dealt graph to every other.
func Mesh(servers int) Ties {
	ties := Ties{}
	for a := range servers {
		for b := range a {
			ties.Join(ServerName(a), ServerName(b))
		}
	}
	return ties
}

// Tree joins each server to one before it.
func Tree(servers int, random *rand.Rand) Ties {
	ties := Ties{}
	for server := 1; server < servers; server++ {
		ties.Join(ServerName(server), ServerName(max(server-1-random.IntN(2), 0)))
	}
	return ties
}

// Scatter gives each triple to any server, and some to two, with no pointer.
func Scatter(triples []rdf.Triple, servers int, random *rand.Rand) Data {
	data := Data{}
	for server := range servers {
		data[ServerName(server)] = nil
	}
	for _, triple := range triples {
		for range 1 + random.IntN(5)/4 {
			server := ServerName(random.IntN(servers))
			data[server] = append(data[server], triple)
		}
	}
	return data
}

// Mention makes a server name a node, by a triple that no path follows.
func Mention(node rdf.Term) rdf.Triple {
	return rdf.Triple{S: Name("Stock"), P: rdf.PointsToServer, O: node}
}

// Bridge makes the servers on the shortest ways between those that name a thing
// name it too, as a firm in the middle does that handles it.
func (d Data) Bridge(ties Ties) {
	naming := map[rdf.Term][]string{}
	for _, server := range slices.Sorted(maps.Keys(d)) {
		for _, triple := range d[server] {
			for _, term := range []rdf.Term{triple.S, triple.O} {
				if term.IsIRI() && triple.P != rdf.HasIP && !slices.Contains(naming[term], server) {
					naming[term] = append(naming[term], server)
				}
			}
		}
	}
	for node, servers := range naming {
		towards := ties.towards(servers[0])
		for _, server := range servers {
			for server = towards[server]; !slices.Contains(servers, server); server = towards[server] {
				d[server] = append(d[server], Mention(node))
			}
		}
	}
}

// towards returns for each server the next on a shortest way to one.
func (t Ties) towards(goal string) map[string]string {
	next := map[string]string{goal: goal}
	for queue := []string{goal}; len(queue) > 0; queue = queue[1:] {
		for _, partner := range t[queue[0]] {
			if next[partner] == "" {
				next[partner], queue = queue[0], append(queue, partner)
			}
		}
	}
	return next
}

// awaitLinks waits until each server has heard from its partners, and knows which of them list it.
func (n Network) awaitLinks(t testing.TB, ties Ties) {
	t.Helper()
	for name := range ties {
		Eventually(t, name+" is linked", func() bool {
			roster := n[name].Node.Partners
			return !slices.ContainsFunc(ties[name], func(partner string) bool { return n[name].StateOf(partner) == partners.Down }) &&
				len(roster.Waiting()) == 0 && !slices.ContainsFunc(roster.Statuses(true), func(status partners.Status) bool {
				return status.State == partners.OneSided && slices.Contains(ties[status.Name], name) && slices.Contains(ties[name], status.Name) &&
					n[status.Name].StateOf(name) != partners.Refused
			})
		})
	}
}

// StateOf returns how the server stands with a partner.
func (s *Server) StateOf(partner string) partners.State {
	for _, status := range s.Node.Partners.Statuses(true) {
		if status.Name == partner {
			return status.State
		}
	}
	return ""
}
