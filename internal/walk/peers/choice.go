package peers

import (
	"context"
	"slices"

	"pets/internal/rdf"
	"pets/internal/walk/names"
	"pets/internal/walk/protocol"
	"pets/internal/walk/refs"
)

// Purpose is why other servers must hear of a node.
type Purpose uint8

// The purposes.
const (
	// Forward is a step out of a node, or a question about its edges.
	Forward Purpose = iota
	// Backward is a step into a node that the walk found here.
	Backward
	// BackwardForOthers is a step into a node that this server may not have. If
	// it has not, the step came to it as it does to all, and goes on to all.
	BackwardForOthers
	// SeekHome looks for the edges out of a start that is only an object here.
	SeekHome
	// Search looks for a start that is not here, or for names like it.
	Search
	// Records asks what happened to a container or a vessel, which any server may know.
	Records
)

// Choose appends the servers that must hear of a node: those that it points to,
// the partners that have it, and for some purposes all that give no list, or all.
// Under a grant, no one hears of a node that is outside the view.
func (d *Directory) Choose(ctx context.Context, homes []*Home, node refs.Ref, purpose Purpose) ([]*Home, error) {
	if purpose == Forward || purpose == Records {
		if at := d.byNode.Get(node); at > 0 {
			homes = append(homes, d.lists[at-1]...)
		}
		if purpose == Forward && !d.MayShare() {
			return homes, nil
		}
	}
	term := d.terms.Local(node)
	if term.IsBlank() || purpose == Forward && term.IsLiteral() || !d.isInView(node) {
		return homes, nil
	}
	toAll := d.job.Everywhere || purpose == Search || term.IsLiteral() || purpose == BackwardForOthers && d.grant == nil && !d.Has(term)
	if toAll || purpose != Forward {
		unlisted, err := d.unlisted(ctx)
		if err != nil {
			return nil, err
		}
		homes = with(homes, unlisted...)
	}
	if purpose == Backward || purpose == BackwardForOthers {
		d.partnerLookup.warnOfWithheldNames()
	}
	switch {
	case toAll && d.job.IsGranted():
		return d.partnerLookup.appendTrusted(homes, node, purpose), nil
	case toAll:
		return with(homes, d.partnerLookup.homes...), nil
	case purpose == SeekHome: // the walk itself goes to the partners that have it
		return homes, nil
	default:
		return d.partnerLookup.appendHaving(homes, node, purpose), nil
	}
}

func (d *Directory) isInView(node refs.Ref) bool {
	return d.grant == nil || d.vouching != nil && d.vouching.Vouches(d.terms.ID(node)) || d.grant.Holds(d.terms.Local(node))
}

// IsFalse reports whether a node is known to point to a server.
func (d *Directory) IsFalse(node refs.Ref) bool { return d.byNode.Get(node) > 0 }

// Candidates returns all that Choose may give for a node that is not false: for a plain step forward, or else.
func (d *Directory) Candidates(ctx context.Context, forward bool) ([]*Home, error) {
	if forward {
		return d.partnerLookup.homes, nil
	}
	unlisted, err := d.unlisted(ctx)
	return slices.Concat(unlisted, d.partnerLookup.homes), err
}

// Has reports whether this server's own list of names has one. Without partners it keeps none.
func (d *Directory) Has(name rdf.Term) bool {
	switch {
	case d.grant != nil:
		return d.grant.Holds(name)
	case d.partnerLookup.partnerSet.Own.Len() == 0:
		return false
	case d.job.Private:
		return d.partnerLookup.partnerSet.Own.Has(names.Of(name))
	default:
		return d.partnerLookup.partnerSet.Public.Has(names.Of(name))
	}
}

// MayShare reports whether a node may be elsewhere without a pointer to say so.
func (d *Directory) MayShare() bool {
	return len(d.partnerLookup.homes) > 0 || d.trade != nil || d.job.Everywhere && !d.IsAlone()
}

// IsShared reports whether a node is, or may be, elsewhere without a pointer.
func (d *Directory) IsShared(node refs.Ref) bool {
	if !d.MayShare() {
		return false
	}
	if !d.isInView(node) && d.terms.Original(node) == node {
		return false
	}
	return d.job.Everywhere && d.terms.Local(node).IsIRI() || d.trade != nil && d.trade.MayShare(d.terms.Local(node)) ||
		len(d.partnerLookup.appendHaving(nil, node, Forward)) > 0
}

// GoesByLists reports whether IsShared tells of every other server that may have a node.
func (d *Directory) GoesByLists(ctx context.Context) bool {
	unlisted, err := d.unlisted(ctx)
	return err == nil && len(unlisted) == 0 && !d.HasPointers(ctx)
}

// MayKnowServers reports false once it is known that there is no other server.
func (d *Directory) MayKnowServers() bool {
	return d.trade != nil || !d.IsAlone() && (!d.everyoneLoaded || len(d.everyone)+len(d.partnerLookup.homes) > 0)
}

// Told lists the servers that get whatever this one sends to all that give no list.
func (d *Directory) Told() (told []protocol.Instance) {
	for _, home := range d.everyone {
		if home.Peer != nil && home.Peer.Instance() != 0 {
			told = append(told, home.Peer.Instance())
		}
	}
	return told
}

// HasPartner reports whether any partner's instance fits.
func (d *Directory) HasPartner(fits func(protocol.Instance) bool) bool {
	return slices.ContainsFunc(d.partnerLookup.homes, func(home *Home) bool { return fits(home.Partner.Instance()) })
}

// Linked lists the partners that are sure to get from this server each task that concerns them.
func (d *Directory) Linked() (linked []protocol.Instance) {
	for _, home := range d.partnerLookup.homes {
		if partner := home.Partner; partner.Linked && partner.Unlisted == nil && partner.Stale == 0 {
			linked = append(linked, partner.Instance())
		}
	}
	return linked
}
