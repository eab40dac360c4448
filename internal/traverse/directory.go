package traverse

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"pets/internal/rdf"
	"pets/internal/result"
	"pets/internal/source"
)

// directory is what a run has learnt of other servers from this one's data.
type directory struct {
	links    []*link
	homeSets [][]*link         // from 1
	servers  map[rdf.ID]uint32 // from a server's record to its homeSets entry

	everyone       []*link
	everyoneLoaded bool
}

func (r *run) homesOf(node Ref) []*link {
	if homes := r.nodes.at(node).homes; homes != 0 {
		return r.homeSets[homes-1]
	}
	return nil
}

// noteHomes records where a node's pointers lead.
func (r *run) noteHomes(node Ref, arcs []source.Arc) {
	state := r.nodes.at(node)
	for _, arc := range arcs {
		if arc.Predicate != r.plan.pointsToServer {
			continue
		}
		switch homes := r.servers[arc.Other]; {
		case homes == 0:
		case r.terms.local(node).IsBlank():
			unnamed := r.deadLink(r.engine.config.Name, result.ProblemUnsupported, "a blank node points to another server, which has no name for it")
			state.homes = r.addHomeSet([]*link{unnamed})
		case state.homes == 0:
			state.homes = homes
		default:
			state.homes = r.addHomeSet(withLinks(slices.Clone(r.homesOf(node)), r.homeSets[homes-1]...))
		}
	}
}

func (r *run) addHomeSet(links []*link) uint32 {
	if len(links) == 0 {
		return 0
	}
	r.homeSets = append(r.homeSets, links)
	return uint32(len(r.homeSets))
}

// learnServers looks up the addresses of the servers that arcs newly point to.
func (r *run) learnServers(ctx context.Context, arcs []source.Arc) error {
	if r.engine.config.Network == nil {
		return nil
	}
	var unknown []rdf.ID
	for _, arc := range arcs {
		if arc.Predicate == r.plan.pointsToServer {
			if _, known := r.servers[arc.Other]; !known && !slices.Contains(unknown, arc.Other) {
				unknown = append(unknown, arc.Other)
			}
		}
	}
	if len(unknown) == 0 {
		return nil
	}
	addresses, err := r.terms.reader.Arcs(ctx, source.Frontier{Nodes: unknown, Predicates: r.terms.idsOf(rdf.HasIP)}, nil)
	if err != nil && !errors.As(err, new(*source.UnreadableError)) {
		return err
	}
	if r.servers == nil {
		r.servers = map[rdf.ID]uint32{}
	}
	for i, server := range unknown {
		var own []source.Arc
		own, addresses = cutArcs(addresses, i)
		r.servers[server] = r.addHomeSet(r.linksOfRecord(r.terms.ofID(server), own))
	}
	return nil
}

func (r *run) linksOfRecord(server Ref, addresses []source.Arc) (links []*link) {
	if len(addresses) == 0 && !r.veil.hides(server) {
		record := r.terms.shared(server)
		return []*link{r.deadLink(record.LocalName(), result.ProblemPeer, fmt.Sprintf("the server %s has no hasIP address", record))}
	}
	if r.veil.hides(server) {
		return []*link{r.deniedLink()}
	}
	for _, address := range addresses {
		links = withLinks(links, r.linkAt(r.terms.reader.Term(address.Other).Value()))
	}
	return links
}

func (r *run) mayKnowServers() bool {
	return r.engine.config.Network != nil && (!r.everyoneLoaded || len(r.everyone) > 0)
}

// loadEveryone lists every server that this one knows.
func (r *run) loadEveryone(ctx context.Context) error {
	if r.everyoneLoaded || r.engine.config.Network == nil {
		return nil
	}
	records, err := r.engine.config.Source.Match(ctx, rdf.Triple{P: rdf.HasIP}, 0)
	if err != nil {
		return err
	}
	servers := make([]Ref, len(records))
	for i, record := range records {
		servers[i] = r.terms.ofLocal(record.S)
	}
	if err := r.veil.classify(ctx, servers); err != nil {
		return err
	}
	for _, peer := range r.engine.config.Network.Configured() {
		r.everyone = withLinks(r.everyone, r.linkTo(peer))
	}
	for i, record := range records {
		if r.veil.hides(servers[i]) {
			r.everyone = withLinks(r.everyone, r.deniedLink())
		} else {
			r.everyone = withLinks(r.everyone, r.linkAt(record.O.Value()))
		}
	}
	r.everyoneLoaded = true
	return nil
}

func (r *run) linkAt(address string) *link {
	return r.linkTo(r.engine.config.Network.Peer(address))
}

// linkTo returns nil for this very server, which a shared list of servers names too.
func (r *run) linkTo(peer Peer) *link {
	if peer.Name() == r.engine.config.Name {
		return nil
	}
	return r.addLink(&link{peer: peer, name: peer.Name(), location: peer.Location()})
}

// deadLink stands for a server that cannot be asked.
func (r *run) deadLink(name string, kind result.ProblemKind, message string) *link {
	return r.addLink(&link{name: name, location: message, refusal: &PeerError{Kind: kind, Message: message}})
}

func (r *run) deniedLink() *link {
	return r.deadLink(r.engine.config.Name, result.ProblemDenied, "the walk would go on at a server that is private")
}

func (r *run) addLink(added *link) *link {
	if i := slices.IndexFunc(r.links, func(l *link) bool { return l.location == added.location }); i >= 0 {
		return r.links[i]
	}
	r.links = append(r.links, added)
	return added
}

func withLinks(links []*link, more ...*link) []*link {
	for _, l := range more {
		if l != nil && !slices.Contains(links, l) {
			links = append(links, l)
		}
	}
	return links
}
