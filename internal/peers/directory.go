package peers

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"pets/internal/protocol"
	"pets/internal/rdf"
	"pets/internal/refs"
	"pets/internal/result"
	"pets/internal/source"
	"pets/internal/view"
)

// Home is a server as one run knows it.
type Home struct {
	Peer           Peer
	Name, Location string
	Refusal        *Error // set if there is no peer to ask
}

// Directory is what one run has learnt of other servers from this one's data.
type Directory struct {
	self     string
	network  Network
	data     source.Catalog
	terms    *refs.Terms
	veil     *view.Veil
	pointsTo rdf.ID

	homes    []*Home
	byRecord map[rdf.ID][]*Home
	byNode   refs.Table[[]*Home]

	everyone       []*Home
	everyoneLoaded bool
}

// NewDirectory returns the directory of the server called self. Without a
// network, no node is false.
func NewDirectory(self string, network Network, data source.Catalog, terms *refs.Terms, veil *view.Veil) *Directory {
	return &Directory{self: self, network: network, data: data, terms: terms, veil: veil, pointsTo: terms.Reader().ID(rdf.PointsToServer)}
}

// IsAlone reports whether there can be no other server.
func (d *Directory) IsAlone() bool { return d.network == nil }

// Of returns the servers that a node's pointers lead to.
func (d *Directory) Of(node refs.Ref) []*Home { return *d.byNode.At(node) }

// Note records a node's pointers, and counts its homes. Learn has seen the arcs.
func (d *Directory) Note(node refs.Ref, arcs []source.Arc) int {
	var homes []*Home
	for _, arc := range arcs {
		if arc.Predicate != d.pointsTo {
			continue
		}
		if homes == nil {
			homes = d.byRecord[arc.Other]
		} else {
			homes = with(slices.Clone(homes), d.byRecord[arc.Other]...)
		}
	}
	if len(homes) == 0 {
		return 0
	}
	if d.terms.Local(node).IsBlank() {
		homes = []*Home{d.unreachable(d.self, result.ProblemUnsupported, "a blank node points to another server, which has no name for it")}
	}
	*d.byNode.At(node) = homes
	return len(homes)
}

// Learn looks up the addresses of the servers that arcs newly point to.
func (d *Directory) Learn(ctx context.Context, arcs []source.Arc) error {
	if d.IsAlone() {
		return nil
	}
	var unknown []rdf.ID
	for _, arc := range arcs {
		if arc.Predicate == d.pointsTo {
			if _, known := d.byRecord[arc.Other]; !known && !slices.Contains(unknown, arc.Other) {
				unknown = append(unknown, arc.Other)
			}
		}
	}
	if len(unknown) == 0 {
		return nil
	}
	addresses, err := d.terms.Reader().Arcs(ctx, source.Frontier{Nodes: unknown, Predicates: d.terms.IDsOf(rdf.HasIP)}, nil)
	if err != nil && !errors.As(err, new(*source.UnreadableError)) {
		return err
	}
	if d.byRecord == nil {
		d.byRecord = map[rdf.ID][]*Home{}
	}
	for i, server := range unknown {
		var own []source.Arc
		own, addresses = source.CutArcs(addresses, i)
		d.byRecord[server] = d.ofRecord(d.terms.OfID(server), own)
	}
	return nil
}

func (d *Directory) ofRecord(server refs.Ref, addresses []source.Arc) (homes []*Home) {
	if d.veil.Hides(server) {
		return []*Home{d.private()}
	}
	if len(addresses) == 0 {
		record := d.terms.Shared(server)
		return []*Home{d.unreachable(record.LocalName(), result.ProblemPeer, fmt.Sprintf("the server %s has no hasIP address", record))}
	}
	for _, address := range addresses {
		homes = with(homes, d.ofPeer(d.network.Peer(d.terms.Reader().Term(address.Other).Value())))
	}
	return homes
}

// MayKnowServers reports false once Everyone is known to be no one.
func (d *Directory) MayKnowServers() bool {
	return !d.IsAlone() && (!d.everyoneLoaded || len(d.everyone) > 0)
}

// Everyone lists every server that this one knows.
func (d *Directory) Everyone(ctx context.Context) ([]*Home, error) {
	if d.everyoneLoaded || d.IsAlone() {
		return d.everyone, nil
	}
	records, err := d.data.Match(ctx, rdf.Triple{P: rdf.HasIP}, 0)
	if err != nil {
		return nil, err
	}
	servers := make([]refs.Ref, len(records))
	for i, record := range records {
		servers[i] = d.terms.OfLocal(record.S)
	}
	if err := d.veil.Classify(ctx, servers); err != nil {
		return nil, err
	}
	for _, peer := range d.network.Configured() {
		d.everyone = with(d.everyone, d.ofPeer(peer))
	}
	for i, record := range records {
		if d.veil.Hides(servers[i]) {
			d.everyone = with(d.everyone, d.private())
		} else {
			d.everyone = with(d.everyone, d.ofPeer(d.network.Peer(record.O.Value())))
		}
	}
	d.everyoneLoaded = true
	return d.everyone, nil
}

// Told lists the servers that get whatever this one sends to everyone.
func (d *Directory) Told() (told []protocol.Instance) {
	for _, home := range d.everyone {
		if home.Peer != nil && home.Peer.Instance() != 0 {
			told = append(told, home.Peer.Instance())
		}
	}
	return told
}

// ofPeer returns nil for this very server, which a shared list of servers names too.
func (d *Directory) ofPeer(peer Peer) *Home {
	if peer.Name() == d.self {
		return nil
	}
	return d.add(&Home{Peer: peer, Name: peer.Name(), Location: peer.Location()})
}

func (d *Directory) unreachable(name string, kind result.ProblemKind, message string) *Home {
	return d.add(&Home{Name: name, Location: message, Refusal: &Error{Kind: kind, Message: message}})
}

func (d *Directory) private() *Home {
	return d.unreachable(d.self, result.ProblemDenied, "the walk would go on at a server that is private")
}

func (d *Directory) add(added *Home) *Home {
	if i := slices.IndexFunc(d.homes, func(home *Home) bool { return home.Location == added.Location }); i >= 0 {
		return d.homes[i]
	}
	d.homes = append(d.homes, added)
	return added
}

func with(homes []*Home, more ...*Home) []*Home {
	for _, home := range more {
		if home != nil && !slices.Contains(homes, home) {
			homes = append(homes, home)
		}
	}
	return homes
}
