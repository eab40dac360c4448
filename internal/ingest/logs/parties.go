package logs

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"pets/internal/ingest/format"
	"pets/internal/rdf"
	contract "pets/internal/source"
)

// Parties is how the parties of stored logs stand to a firm's partners.
type Parties struct {
	// Unmet says, for each partner whose records the stored names do not meet, why not.
	Unmet map[string]string

	data     storedLogs
	partners []format.Partner
	words    partnerWords
	all      []*storedParty
}

// storedParty is a party as the data has it.
type storedParty struct {
	local, gln rdf.Term
	texts      []string
	// bases are the partners' namespaces that it has, and wanted is the one that it should have, if any.
	bases  []string
	wanted string
	// feeds have it with no namespace of their own.
	feeds []string
	isDue bool
}

// storedLogs keeps its first error. Data that takes no writes is one feed.
type storedLogs struct {
	facts
	fed contract.Fed
}

func (s storedLogs) feedsOf(pattern rdf.Triple) []string {
	if s.fed == nil {
		if s.has(pattern) {
			return []string{"the data"}
		}
		return nil
	}
	feeds, err := s.fed.FeedsOf(s.ctx, pattern)
	if *s.err == nil {
		*s.err = err
	}
	return feeds
}

// FindParties holds until the snapshot is released.
func FindParties(ctx context.Context, data contract.Snapshot, partners []format.Partner) (*Parties, error) {
	p := &Parties{Unmet: map[string]string{}, partners: partners, words: wordsOf(partners)}
	p.data.facts = facts{ctx, data, new(error)}
	p.data.fed, _ = data.(contract.Fed)
	byName := map[rdf.Term]*storedParty{}
	for _, t := range p.data.all(rdf.Triple{P: rdf.PartyName}) {
		if byName[t.S] == nil {
			byName[t.S] = &storedParty{local: t.S, texts: []string{t.S.Value()}}
		}
		byName[t.S].texts = append(byName[t.S].texts, t.O.Value())
	}
	if len(byName) == 0 {
		return p, *p.data.err
	}
	for key := range p.words {
		if link := rdf.IRI(key); isGLN(link) {
			for _, t := range p.data.all(rdf.Triple{P: rdf.SameAs, O: link}) {
				if party := byName[t.S]; party != nil {
					party.texts = append(party.texts, key)
				}
			}
		}
	}
	for _, t := range p.data.all(rdf.Triple{P: rdf.PartnerBase}) {
		if party := byName[t.S]; party != nil {
			party.bases = append(party.bases, t.O.Value())
		}
	}
	for _, name := range slices.Sorted(maps.Keys(byName)) {
		p.all = append(p.all, byName[name])
	}
	for _, party := range p.all {
		if party.wanted = p.words.baseOf(party.texts); party.wanted != "" || party.bases != nil {
			p.examine(party)
		}
	}
	return p, *p.data.err
}

// examine lets a party keep the namespace of a firm that is a partner no more, which is still true.
func (p *Parties) examine(party *storedParty) {
	if party.wanted == "" && len(party.bases) == 1 && !slices.ContainsFunc(p.partners, func(partner format.Partner) bool { return partner.Base == party.bases[0] }) {
		party.wanted = party.bases[0]
	}
	party.feeds = p.data.feedsOf(rdf.Triple{S: party.local, P: rdf.PartyName})
	for _, tie := range p.typedNamespaces(party) {
		namespace, feeds := tie.O.Value(), p.data.feedsOf(tie)
		if isGLN(tie.O) {
			namespace = tie.S.Value()
		}
		party.feeds = slices.DeleteFunc(party.feeds, func(feed string) bool { return slices.Contains(feeds, feed) })
		hasLogsHere := slices.ContainsFunc(p.all, func(other *storedParty) bool { return strings.HasPrefix(other.local.Value(), namespace+"party/") })
		if base := p.words.baseOf(party.texts); base != "" && base != namespace && !hasLogsHere {
			p.tell(base, fmt.Sprintf("%s was read with another namespace for it than its own, %s: load that again", strings.Join(feeds, ", "), base))
		}
	}
	tied := p.data.feedsOf(rdf.Triple{S: party.local, P: rdf.PartnerBase})
	isLeftOut := func(feed string) bool { return !slices.Contains(tied, feed) }
	party.isDue = slices.ContainsFunc(party.bases, func(base string) bool { return base != party.wanted }) ||
		party.wanted != "" && (slices.ContainsFunc(party.feeds, isLeftOut) || p.hasRowsUnderOwnName(party))
	if party.isDue {
		for _, base := range append([]string{party.wanted}, party.bases...) {
			p.tell(base, "the logs do not have its namespace yet")
		}
	}
}

// typedNamespaces lists the ties to a namespace that no partner gave, and notes the party's GLN.
func (p *Parties) typedNamespaces(party *storedParty) (ties []rdf.Triple) {
	isTyped := func(name rdf.Term) bool {
		return IsNamespace(name.Value()) && !p.data.has(rdf.Triple{S: party.local, P: rdf.PartnerBase, O: name})
	}
	for _, t := range p.data.all(rdf.Triple{S: party.local, P: rdf.SameAs}) {
		if isGLN(t.O) {
			party.gln = t.O
			ties = append(ties, slices.DeleteFunc(p.data.all(rdf.Triple{P: rdf.SameAs, O: t.O}), func(t rdf.Triple) bool { return !isTyped(t.S) })...)
		} else if isTyped(t.O) {
			ties = append(ties, t)
		}
	}
	return ties
}

// hasRowsUnderOwnName finds those that were added to a feed by a reader that knew no partners.
func (p *Parties) hasRowsUnderOwnName(party *storedParty) bool {
	return p.data.fed != nil && slices.ContainsFunc([]rdf.Term{rdf.Sender, rdf.Receiver}, func(predicate rdf.Term) bool {
		return slices.ContainsFunc(p.data.feedsOf(rdf.Triple{P: predicate, O: party.local}), party.isIn)
	})
}

func (party *storedParty) isIn(feed string) bool { return slices.Contains(party.feeds, feed) }

func (p *Parties) tell(base, why string) {
	for _, partner := range p.partners {
		if base != "" && partner.Base == base && p.Unmet[partner.Name] == "" {
			p.Unmet[partner.Name] = why
		}
	}
}

// IsDue reports whether there are names to change.
func (p *Parties) IsDue() bool {
	return slices.ContainsFunc(p.all, func(party *storedParty) bool { return party.isDue })
}

// Notes says, by partner, what is amiss with its words. They quote records, private ones too.
func (p *Parties) Notes(bareNames string) (map[string][]string, error) {
	notes, used := map[string][]string{}, map[string]bool{}
	for _, party := range p.all {
		for _, text := range party.texts {
			used[folded(text)] = true
		}
		if rivals := p.words.partnersOf(party.texts); len(rivals) > 1 {
			for _, partner := range rivals {
				notes[partner.Name] = append(notes[partner.Name], fmt.Sprintf("the party %.60q is another partner's too, so it has neither's namespace", party.texts[1]))
			}
		}
	}
	hasTrade := p.data.has(rdf.Triple{P: rdf.Sender}) || p.data.has(rdf.Triple{P: rdf.Receiver})
	for _, partner := range p.partners {
		for _, word := range partner.Words {
			if !hasTrade || slices.ContainsFunc(wordKeys(word), func(key string) bool { return used[key] }) || p.isPartyOfOtherFiles(word, bareNames) {
				continue
			}
			note := fmt.Sprintf("no record has the party %.60q", word)
			if cells := p.data.some(rdf.Triple{O: rdf.Text(word)}, 1); len(cells) > 0 && strings.HasPrefix(cells[0].S.Value(), eventNames) {
				note += fmt.Sprintf(", but the column %.60q has that text: give it the role party in %s", lastSegment(cells[0].P.Value()), FileName)
			}
			notes[partner.Name] = append(notes[partner.Name], note)
		}
		if why := p.Unmet[partner.Name]; why != "" {
			notes[partner.Name] = append(notes[partner.Name], why)
		}
	}
	return notes, *p.data.err
}

func (p *Parties) isPartyOfOtherFiles(word, bareNames string) bool {
	names := []rdf.Term{rdf.IRI(word), rdf.NameIn(bareNames, word)}
	if keys := wordKeys(word); len(keys) > 1 {
		names = append(names, rdf.IRI(keys[1]), rdf.IRI(strings.Replace(keys[1], "/417/", "/414/", 1)))
	}
	for _, predicate := range []rdf.Term{rdf.Label, mda + "name>"} {
		for _, t := range p.data.all(rdf.Triple{P: predicate, O: rdf.Text(word)}) {
			names = append(names, t.S)
		}
	}
	return slices.ContainsFunc(names, func(name rdf.Term) bool {
		return rdf.Triple{S: name, P: rdf.Type, O: name}.Check() == nil && (p.data.has(rdf.Triple{P: rdf.Sender, O: name}) || p.data.has(rdf.Triple{P: rdf.Receiver, O: name}))
	})
}
