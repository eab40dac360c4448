package peers

import (
	"context"
	"time"

	"pets/internal/walk/names"
	"pets/internal/walk/refs"
	"pets/internal/walk/result"
)

// Partners returns what is known just now of the servers with which this one
// compares names, for a walk that has some tickets.
type Partners func(ctx context.Context, tickets []uint64) PartnerSet

// PartnerSet is a server's partners at one moment.
type PartnerSet struct {
	Partners []Partner
	// Public and Own are this server's own names, without and with the private ones.
	Public, Own names.Set
	// Tickets are those of the links to partners that hold no list of this server.
	Tickets []uint64
}

// Partner is a server, and what it last said that it has.
type Partner struct {
	Peer
	List names.List
	// Unlisted says why there is no list. Such a partner may have any node.
	Unlisted *Error
	// Closed is set if it refuses its list, and has a grant here: it is a customer that shares nothing.
	Closed bool
	// Stale is the age of a list that could not be renewed in time.
	Stale time.Duration
	// Late is set if it is stale although the partner is there, which may have acknowledged writes that it lacks.
	Late bool
	// Older is set if it cannot compare names, and so is asked as any peer is.
	Older bool
	// Linked is set if it can be asked just now.
	Linked bool
	// MayRead is set if it may read all of this server that is public.
	MayRead bool
	// HasRole is set if this server's own records tell which goods went to it, whatever its list says.
	HasRole bool
	// Guest is set if it is no partner but for this walk, which came through it. It may have any node.
	Guest bool
}

// partnerLookup finds the partners that have a node.
type partnerLookup struct {
	partnerSet PartnerSet
	homes      []*Home // of those that compare names
	// discreet keeps a caller under a grant from learning who the other partners are.
	discreet bool
	// forRows is set for the walk that gives a report its rows, to which a stale list may be a gap.
	forRows   bool
	self      string
	warn      func(result.Warning)
	fallShort func(result.Problem)
	warned    bool

	terms      *refs.Terms
	remembered *Holdings                // may be nil
	holdings   *refs.Cached[names.Mark] // once the walk has proved large
	asked      int
	holders    refs.Table[uint32] // of the names that this walk has asked about
}

// appendHaving adds the partners that have a name, or may have it.
func (s *partnerLookup) appendHaving(homes []*Home, node refs.Ref, purpose Purpose) []*Home {
	if len(s.homes) == 0 || !s.terms.Local(node).IsIRI() {
		return homes
	}
	s.warnOfStaleLists()
	var digest names.Digest
	if len(s.homes) > mostHolders {
		digest = names.Of(s.terms.Local(node))
	}
	first := s.holdersOf(node)
	for i, home := range s.homes {
		switch {
		case home.Partner.Closed && purpose == Forward:
			s.warnOfClosed(home)
		case home.Partner.Unlisted != nil:
			homes = append(homes, home.unlisted)
		case home.Partner.Guest || i < mostHolders && first&(1<<i) != 0 || i >= mostHolders && home.Partner.List.Has(digest):
			home.Concerned = true
			homes = with(homes, home)
		}
	}
	return homes
}

// worthRemembering is how many names a walk must ask about before it takes up the holdings.
const worthRemembering = 16

// Holdings remembers which partners' lists have each of this server's names. That
// spares a digest, and a search of each list.
type Holdings = refs.Cache[names.Mark]

// mostHolders is how many partners have a bit in what holdersOf returns.
const mostHolders = 31

func (s *partnerLookup) holdersOf(node refs.Ref) uint32 {
	known := s.holders.At(node)
	if *known == 0 {
		*known = s.findHolders(node)
	}
	return *known
}

func (s *partnerLookup) findHolders(node refs.Ref) uint32 {
	homes := s.homes[:min(len(s.homes), mostHolders)]
	if s.asked++; s.asked == worthRemembering && s.remembered != nil {
		lists := make([]names.Mark, len(homes))
		for i, home := range homes {
			lists[i] = home.Partner.List.Mark()
		}
		s.holdings = s.remembered.For(s.terms, lists)
	}
	return s.holdings.Of(s.terms, node, func() uint32 {
		found, digest := uint32(1)<<mostHolders, names.Of(s.terms.Local(node))
		for i, home := range homes {
			if home.Partner.List.Has(digest) {
				found |= 1 << i
			}
		}
		return found
	})
}

// appendTrusted adds the partners that have a term, or that may read it anyway. Were
// the others asked, a caller under a grant could have its view told to its rivals.
func (s *partnerLookup) appendTrusted(homes []*Home, node refs.Ref, purpose Purpose) []*Home {
	homes = s.appendHaving(homes, node, purpose)
	for _, home := range s.homes {
		if home.Partner.MayRead || home.Partner.Guest {
			homes = with(homes, home)
		} else if purpose != Search {
			s.warn(result.Warning{Code: result.NotPutToAll, Server: s.self})
		}
	}
	return homes
}

func (s *partnerLookup) warnOfClosed(home *Home) {
	if !home.warned {
		home.warned = true
		s.warn(result.Warning{Code: result.PartnerClosed, Server: s.self, Subject: s.nameOf(home)})
	}
}

func (s *partnerLookup) warnOfStaleLists() {
	if s.warned {
		return
	}
	s.warned = true
	for _, home := range s.homes {
		switch age := home.Partner.Stale; {
		case home.Partner.Late && s.discreet:
			s.fallShort(result.Problem{Kind: result.ProblemPeer, Code: result.BehindIt, Server: s.self})
		case home.Partner.Late:
			s.fallShort(result.Problem{Kind: result.ProblemPeer, Code: result.LateList, Server: home.Name})
		case age > 0 && (!s.forRows || !home.Partner.HasRole):
			s.warn(result.Warning{Code: result.StaleList, Server: s.self, Subject: s.nameOf(home), Detail: age.Round(time.Second).String()})
		}
	}
}

// warnOfWithheldNames is for a step back, which may lead from a name that a partner keeps private.
func (s *partnerLookup) warnOfWithheldNames() {
	for _, home := range s.homes {
		if home.Partner.List.Withholds && !home.warned {
			home.warned = true
			s.warn(result.Warning{Code: result.PartnerPrivate, Subject: s.nameOf(home)})
		}
	}
}

func (s *partnerLookup) nameOf(home *Home) string {
	if s.discreet {
		return ""
	}
	return home.Name
}
