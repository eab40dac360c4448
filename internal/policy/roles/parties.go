package roles

import (
	"context"
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"pets/internal/policy/access"
	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/walk/names"
)

// partner is one that has a role.
type partner struct {
	name string
	*access.Role
	// list is what it says has passed between it and this firm.
	list names.Set
}

func (p *partner) lists(name rdf.Term) bool { return p.list.Len() > 0 && p.list.Has(names.Of(name)) }

// partnerSet is the partners that have roles, in the order of their names.
type partnerSet struct {
	all    []*partner
	byWord map[string]*partner
}

func partnersOf(policy *access.Policy) *partnerSet {
	set := &partnerSet{byWord: map[string]*partner{}}
	for _, listed := range policy.Partners {
		if role := policy.RoleOf(listed.Name); role != nil {
			set.all = append(set.all, &partner{name: listed.Name, Role: role})
		}
	}
	return set.indexed()
}

func (s *partnerSet) indexed() *partnerSet {
	slices.SortFunc(s.all, func(a, b *partner) int { return strings.Compare(a.name, b.name) })
	for _, p := range s.all {
		for _, word := range append(slices.Clip(p.Parties), p.Base) {
			if key := folded(strings.Trim(word, "<>")); key != "" && s.byWord[key] == nil {
				s.byWord[key] = p
			}
		}
	}
	return s
}

// clone returns a set whose partners may be given lists.
func (s *partnerSet) clone() *partnerSet {
	set := &partnerSet{byWord: map[string]*partner{}}
	for _, p := range s.all {
		set.all = append(set.all, new(*p))
	}
	return set.indexed()
}

// key differs for any roles whose lists may.
func (s *partnerSet) key() string {
	sum := sha256.New()
	for _, p := range s.all {
		fmt.Fprintf(sum, "%q %t %t %q %q\n", p.name, p.Supplier, p.Customer, p.Parties, p.Base)
	}
	return fmt.Sprintf("roles %x", sum.Sum(nil))
}

func (s *partnerSet) named(name string) *partner {
	if at := slices.IndexFunc(s.all, func(p *partner) bool { return p.name == name }); at >= 0 {
		return s.all[at]
	}
	return nil
}

// folded is the same for texts that differ in case, spacing and a final dot, as in logs.
func folded(text string) string {
	return strings.ToLower(norm.NFC.String(strings.TrimSuffix(strings.Join(strings.Fields(text), " "), ".")))
}

var partySteps = setOf(label, partyName, sameAs, aliasOf)

// partnerOf finds a party by its IRI, the end of that (as a GLN is), its label, or any name or number that logs have for it.
func (b *books) partnerOf(party rdf.ID) *partner {
	found, isKnown := b.parties[party]
	if isKnown {
		return found
	}
	aliases := append([]rdf.ID{party}, b.closure(party, sameAs, aliasOf)...)
	words := b.names(b.ofAll(aliases, label, partyName))
	for _, name := range b.names(aliases) {
		if words = append(words, name); name.IsIRI() {
			words = append(words, rdf.Text(name.LocalName()))
		}
	}
	for _, word := range words {
		if found == nil {
			found = b.partners.byWord[folded(word.Value())]
		}
	}
	b.parties[party] = found
	return found
}

// PartnersOf says which partner each of some parties of this server's records is. It leaves out those that are none.
func PartnersOf(ctx context.Context, data source.Snapshot, policy *access.Policy, parties []rdf.Term) (map[rdf.Term]string, error) {
	b := newBooks(data, partnersOf(policy))
	b.open(ctx)
	nodes, found := b.ids(parties), map[rdf.Term]string{}
	b.read(nodes, partySteps)
	for i, node := range nodes {
		if p := b.partnerOf(node); p != nil {
			found[parties[i]] = p.name
		}
	}
	return found, b.err
}
