package peers

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/walk/protocol"
	"pets/internal/walk/refs"
	"pets/internal/walk/result"
	"pets/internal/walk/view"
)

// Home is a server as one run knows it.
type Home struct {
	Peer           Peer
	Name, Location string
	Refusal        *Error   // set if there is no peer to ask
	Partner        *Partner // set if it compares names with this server
	// Concerned is set once a pointer or its list has shown that it has a node of the walk.
	Concerned bool
	// IsTrader is set if the records of deliveries say what it is asked, and not its list.
	IsTrader bool

	unlisted *Home // stands in for a partner that has given no list
	warned   bool
}

// Config is what a Directory is made from.
type Config struct {
	Self    string
	Network Network // without one, no node is false
	Job     protocol.Job
	Data    source.Catalog
	Terms   *refs.Terms
	Filter  view.PrivacyFilter
	Grant   *view.Grant // if Data is the view of one
	Trade   view.Trade  // if any partner has a role
	// Holdings, if set, is shared by the runs over this data.
	Holdings *Holdings
	Warn     func(result.Warning)
	// FallShort is told of a problem that is at no node.
	FallShort func(result.Problem)
}

// Directory is what one run has learnt of other servers: from this one's data,
// and from the lists of its partners.
type Directory struct {
	self     string
	network  Network
	job      protocol.Job
	data     source.Catalog
	terms    *refs.Terms
	filter   view.PrivacyFilter
	grant    *view.Grant
	trade    view.Trade
	vouching view.Vouching // the reader, if it is one
	pointsTo rdf.ID

	homes         []*Home
	byRecord      map[rdf.ID][]*Home
	byNode        refs.Table[uint32] // a place in lists, or 0
	lists         [][]*Home
	partnerLookup partnerLookup
	traders       []*Home

	everyone       []*Home // that gives no list of names
	everyoneLoaded bool
	hasPointers    *bool // once the source has been asked
}

// NewDirectory returns a directory that knows no partner yet.
func NewDirectory(config Config) *Directory {
	vouching, _ := config.Terms.Reader().(view.Vouching)
	return &Directory{
		self: config.Self, network: config.Network, job: config.Job, vouching: vouching,
		data: config.Data, terms: config.Terms, filter: config.Filter, grant: config.Grant, trade: config.Trade, pointsTo: config.Terms.Reader().ID(rdf.PointsToServer),
		partnerLookup: partnerLookup{self: config.Self, warn: config.Warn, fallShort: config.FallShort, discreet: config.Job.IsGranted(), forRows: config.Job.WantsAges, terms: config.Terms, remembered: config.Holdings},
	}
}

// Meet takes the partners' lists, by which a run goes throughout.
func (d *Directory) Meet(partnerSet PartnerSet) {
	d.partnerLookup.partnerSet = partnerSet
	// Under a role, the walk goes only where the goods did.
	isInScope := d.grant != nil && d.grant.IsRole
	d.everyoneLoaded = isInScope
	for i := range d.partnerLookup.partnerSet.Partners {
		partner := &d.partnerLookup.partnerSet.Partners[i]
		home := &Home{Peer: partner.Peer, Name: partner.Name(), Location: partner.Location()}
		if d.homes = append(d.homes, home); isInScope || d.trade != nil && !partner.Guest && d.trade.HasRole(home.Name) {
			home.Partner, home.IsTrader, home.Concerned, d.traders = partner, true, true, append(d.traders, home)
			continue
		} else if partner.Older {
			d.everyone = append(d.everyone, home)
			continue
		}
		home.Partner = partner
		if partner.Unlisted != nil {
			home.unlisted = &Home{Name: home.Name, Refusal: partner.Unlisted, Partner: partner}
		}
		d.partnerLookup.homes = append(d.partnerLookup.homes, home)
	}
}

// IsAlone reports whether there can be no other server.
func (d *Directory) IsAlone() bool { return d.network == nil }

// HasPointers reports whether any node may be false.
func (d *Directory) HasPointers(ctx context.Context) bool {
	if d.hasPointers == nil && len(d.byRecord) == 0 && !d.IsAlone() {
		has, err := source.Has(ctx, d.data, rdf.Triple{P: rdf.PointsToServer})
		d.hasPointers = new(has || err != nil)
	}
	return len(d.byRecord) > 0 || d.hasPointers != nil && *d.hasPointers
}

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
		homes = []*Home{d.unreachable(d.self, Error{Kind: result.ProblemUnsupported, Detail: "a blank node points to another server, which has no name for it"})}
	}
	for _, home := range homes {
		home.Concerned = true
	}
	// Most false nodes have the homes of one of a few before them.
	recent := max(len(d.lists)-8, 0)
	at := slices.IndexFunc(d.lists[recent:], func(list []*Home) bool { return slices.Equal(list, homes) })
	if at < 0 {
		at, d.lists = len(d.lists)-recent, append(d.lists, homes)
	}
	*d.byNode.At(node) = uint32(recent + at + 1)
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
	addresses, err := d.terms.Arcs(ctx, source.Frontier{Nodes: unknown, Predicates: d.terms.IDsOf(rdf.HasIP)}, nil)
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
	if d.filter.Hides(server) {
		return []*Home{d.private()}
	}
	if len(addresses) == 0 {
		record := d.terms.Shared(server)
		return []*Home{d.unreachable(record.LocalName(), Error{Kind: result.ProblemPeer, Code: result.NoAddress, Subject: string(record)})}
	}
	for _, address := range addresses {
		homes = with(homes, d.at(d.terms.Reader().Term(address.Other).Value()))
	}
	return homes
}

// unlisted returns the servers that this one knows by a record or as peers.
func (d *Directory) unlisted(ctx context.Context) ([]*Home, error) {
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
	if err := d.filter.Classify(ctx, servers); err != nil {
		return nil, err
	}
	for _, peer := range d.network.Configured() {
		d.everyone = with(d.everyone, d.ofPeer(peer))
	}
	for i, record := range records {
		if d.filter.Hides(servers[i]) {
			d.everyone = with(d.everyone, d.private())
		} else {
			d.everyone = with(d.everyone, d.at(record.O.Value()))
		}
	}
	d.everyoneLoaded = true
	return d.everyone, nil
}

func (d *Directory) at(address string) *Home {
	if partner := d.Partner(address); partner != nil {
		return partner
	}
	return d.ofPeer(d.network.Peer(address))
}

// Partner returns the partner of a name, if there is one.
func (d *Directory) Partner(name string) *Home {
	return cmp.Or(named(d.partnerLookup.homes, name), d.Trader(name))
}

// Trader is Partner, for one that IsTrader.
func (d *Directory) Trader(name string) *Home { return named(d.traders, name) }

func named(homes []*Home, name string) *Home {
	for _, home := range homes {
		if home.Name == name && !home.Partner.Guest {
			return home
		}
	}
	return nil
}

// ofPeer returns nil for this very server, which a shared list of servers names too.
func (d *Directory) ofPeer(peer Peer) *Home {
	if peer.Name() == d.self {
		return nil
	}
	return d.add(&Home{Peer: peer, Name: peer.Name(), Location: peer.Location()})
}

func (d *Directory) unreachable(name string, why Error) *Home {
	return d.add(&Home{Name: name, Location: why.Error(), Refusal: &why})
}

func (d *Directory) private() *Home {
	return d.unreachable(d.self, Error{Kind: result.ProblemDenied, Code: result.PrivateServer})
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
