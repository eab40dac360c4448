package logs

import (
	"slices"
	"strings"

	"pets/internal/ingest/epcis"
	"pets/internal/ingest/format"
	"pets/internal/rdf"
)

// partnerWords has partners by the keys of their words.
type partnerWords map[string][]format.Partner

// wordKeys gives a GLN one key, however it is spelt.
func wordKeys(word string) []string {
	if link, isGLN := gs1Number("417", word, 13); isGLN && len(word) >= 12 {
		return []string{folded(word), link}
	}
	return []string{folded(word)}
}

func wordsOf(partners []format.Partner) partnerWords {
	words := partnerWords{}
	for _, partner := range partners {
		for _, word := range partner.Words {
			for _, key := range wordKeys(word) {
				words[key] = append(words[key], partner)
			}
		}
	}
	return words
}

// partnersOf takes a party's names, numbers and IRIs.
func (w partnerWords) partnersOf(texts []string) (partners []format.Partner) {
	for _, text := range texts {
		for _, partner := range w[folded(text)] {
			if !slices.ContainsFunc(partners, func(met format.Partner) bool { return met.Name == partner.Name }) {
				partners = append(partners, partner)
			}
		}
	}
	return partners
}

// baseOf is empty for a party that several partners lay claim to.
func (w partnerWords) baseOf(texts []string) string {
	if partners := w.partnersOf(texts); len(partners) == 1 {
		return partners[0].Base
	}
	return ""
}

// takePartnersBase trusts a partner's own word over what was typed for it, unless its logs are in the load.
func (l *Load) takePartnersBase(party *record, words partnerWords) {
	base := words.baseOf(append([]string{party.local.Value(), party.soleLink()}, party.aliases...))
	if l.partners == nil && party.namespace == "" {
		if stored := l.stored(party.local, rdf.PartnerBase); len(stored) == 1 {
			base = stored[0].O.Value()
		}
	}
	if base != "" && base != party.namespace && !slices.ContainsFunc(l.firms, func(f *firm) bool { return f.base == party.namespace }) {
		party.namespace, party.isPartner = base, true
	}
}

// goesByPartnersBase is false of a party that events name by its GLN. It takes nil for none.
func (r *record) goesByPartnersBase() bool {
	return r != nil && r.isPartner && r.shared == rdf.IRI(r.namespace)
}

// tellPartners says which party an event's row has, since several may have one partner's namespace.
func (t *teller) tellPartners(event epcis.Event, b *booking) {
	for _, r := range []role{roleParty, roleLotSource, roleFirm} {
		if b.cells[r] == "" {
			continue
		}
		party := t.parties.find(b.cells[r])
		if party.goesByPartnersBase() && (r != roleParty || event.From.Party == party.shared || event.To.Party == party.shared) {
			t.emit(party.local, rdf.PartyOf, event.ID)
		}
	}
}

func isGLN(name rdf.Term) bool { return strings.HasPrefix(string(name), "<https://id.gs1.org/417/") }
