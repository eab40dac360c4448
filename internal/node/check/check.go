// Package check finds the faults in one server's links to others: false nodes
// without an address, peers that do not answer, and nodes that their home does
// not know.
package check

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"golang.org/x/sync/errgroup"

	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/walk"
	"pets/internal/walk/peers"
	"pets/internal/walk/view"
)

// peersAtOnce bounds the peers that are being asked.
const peersAtOnce = 16

// Report is what a check found.
type Report struct {
	FalseNodes   int `json:"false_nodes"`
	Peers        int `json:"peers"` // that were asked
	PartnerCount int `json:"partners,omitempty"`
	// Private counts the false nodes that were not put to their home, since
	// they or their server are private.
	Private int      `json:"private"`
	Faults  []string `json:"faults"` // sorted
	// Unconfirmed are among those too.
	Unconfirmed []view.Unconfirmed `json:"unconfirmed,omitempty"`
	// Warnings are about partners, and about private data for a caller that may see it.
	Warnings []string `json:"warnings,omitempty"`
}

// Run checks a server, its private data too if the view has that.
// It asks peers only as a query would, so it tries their addresses, tokens and
// certificates too.
func Run(ctx context.Context, config walk.Config, shown *view.CallerView) (Report, error) {
	prefixes, _ := shown.Prefixes(ctx) // they only shorten names
	public := *shown
	public.Private = false
	c := checker{config: config, data: shown.Data, names: prefixes.Shortener(), homes: map[string]*home{}, report: Report{Faults: []string{}}}
	if err := c.survey(ctx, shown.Catalog(), public.Catalog()); err != nil {
		return Report{}, err
	}
	if shown.Private {
		var err error
		if c.report.Warnings, err = c.idleMarks(ctx); err != nil {
			return Report{}, err
		}
		leads, err := c.publicLeads(ctx)
		if c.report.Warnings = append(c.report.Warnings, leads...); err != nil {
			return Report{}, err
		}
	}
	var group errgroup.Group
	group.SetLimit(peersAtOnce)
	homes := slices.Collect(maps.Values(c.homes))
	faults := make([][]string, len(homes))
	for i, h := range homes {
		group.Go(func() (err error) {
			faults[i], err = c.ask(ctx, h)
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return Report{}, err
	}
	c.report.Peers = len(homes)
	c.report.Faults = append(c.report.Faults, slices.Concat(faults...)...)
	slices.Sort(c.report.Faults)
	c.report.Faults = slices.Compact(c.report.Faults)
	return c.report, ctx.Err()
}

type checker struct {
	config walk.Config
	data   source.Snapshot
	names  rdf.Shortener
	homes  map[string]*home // by location
	report Report
}

// home is a peer, with the nodes that it is said to describe.
type home struct {
	peer  peers.Peer
	nodes []rdf.Term
}

// links is the part of the data that ties a server to others.
type links struct {
	pointers  map[rdf.Triple]bool
	addresses map[rdf.Term][]string
}

func readLinks(ctx context.Context, catalog source.Catalog) (links, error) {
	found := links{pointers: map[rdf.Triple]bool{}, addresses: map[rdf.Term][]string{}}
	pointers, err := catalog.Match(ctx, rdf.Triple{P: rdf.PointsToServer}, 0)
	if err != nil {
		return found, err
	}
	for _, pointer := range pointers {
		found.pointers[pointer] = true
	}
	records, err := catalog.Match(ctx, rdf.Triple{P: rdf.HasIP}, 0)
	for _, record := range records {
		found.addresses[record.S] = append(found.addresses[record.S], record.O.Value())
	}
	return found, err
}

// survey notes the faults that the data shows by itself, and whom to ask
// about what. Only what is public may be sent to a peer.
func (c *checker) survey(ctx context.Context, visibleData, publicData source.Catalog) error {
	all, err := readLinks(ctx, visibleData)
	if err != nil {
		return err
	}
	public, err := readLinks(ctx, publicData)
	if err != nil {
		return err
	}
	for _, peer := range c.config.Network.Configured() {
		c.expect(peer)
	}
	for _, address := range slices.Concat(slices.Collect(maps.Values(public.addresses))...) {
		c.expect(c.config.Network.Peer(address))
	}
	nodes, private := map[rdf.Term]bool{}, map[rdf.Term]bool{}
	for pointer := range all.pointers {
		nodes[pointer.S] = true
		if fault := c.faultOf(pointer, all); fault != "" {
			c.report.Faults = append(c.report.Faults, fault)
		} else if addresses := public.addresses[pointer.O]; !public.pointers[pointer] || len(addresses) == 0 {
			private[pointer.S] = true
		} else {
			for _, address := range addresses {
				c.expect(c.config.Network.Peer(address), pointer.S)
			}
		}
	}
	c.report.FalseNodes, c.report.Private = len(nodes), len(private)
	return nil
}

func (c *checker) faultOf(pointer rdf.Triple, all links) string {
	node, server := c.names.Shorten(pointer.S), c.names.Shorten(pointer.O)
	switch {
	case pointer.O.IsLiteral():
		return fmt.Sprintf("no address: %s points to the text %s, and not to the name of a server", node, server)
	case len(all.addresses[pointer.O]) == 0:
		return fmt.Sprintf("no address: %s points to %s, which has no nodeOntology:hasIP", node, server)
	case pointer.S.IsBlank():
		return fmt.Sprintf("unknown node: %s points to %s, but no other server can know a blank node", node, server)
	default:
		return ""
	}
}

// expect notes a peer and some of its nodes. A shared list of servers names this
// one too, which is passed over.
func (c *checker) expect(peer peers.Peer, nodes ...rdf.Term) {
	if peer.Name() == c.config.Name {
		return
	}
	if c.homes[peer.Location()] == nil {
		c.homes[peer.Location()] = &home{peer: peer}
	}
	h := c.homes[peer.Location()]
	h.nodes = append(h.nodes, nodes...)
}
